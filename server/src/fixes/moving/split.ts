/** A definition cut in two: what stays in the header, and what goes. */
import type { LinkedIndex } from "../../link/linked-index";
import { fileOf, hasQualifier, offsetOf } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import type { Scope } from "../../sema/names/found";
import { has, Is } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { indentAt } from "../../workspace/lines";
import { applyEdits } from "../edit";
import type { TextEdit } from "../edit";
import type { Edit } from "../editing";
import { isAloneInStatement } from "../statements";
import { extentOf } from "../text/extent";
import type { Extent, Piece } from "../text/extent";
import { reindent } from "../text/layout";
import { qualifierOf, qualifiersFor } from "../text/qualify";
import { writtenFile } from "../text/written-file";

export interface Split {
  /** Edits within the definition that leave a declaration; undefined if the header needs none there. */
  toDeclaration: TextEdit[] | undefined;
  /** The definition, not indented, for a place outside these namespaces; undefined if it cannot be spelled there. */
  definitionOutside(namespaces: readonly Scope[]): string | undefined;
}

/** A stretch of a file with edits made in it, moved to the margin. */
export function editedText(
  { file, start: anchor }: Extent,
  start: number,
  end: number,
  edits: readonly TextEdit[],
): string {
  const shifted = edits
    .map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  return reindent(applyEdits(file.text.slice(start, end), shifted), indentAt(file.text, anchor), "");
}

function wordsOf({ tokens: { start, end } }: Piece, tokens: Tokens): string[] {
  return Array.from({ length: end - start }, (_, i) => tokens.text(start + i));
}

/** Takes the space after it too. */
export function dropLeading({ start, end }: Pick<Piece, "start" | "end">, { file: { text } }: Extent): TextEdit {
  while (/\s/.test(text[end] ?? "")) end++;
  return { start, end, text: "" };
}

/** Takes the space before it too. */
export function dropTrailing({ start, end }: Pick<Piece, "start" | "end">, { file }: Extent): TextEdit {
  const from = file.endOfCodeBefore(start);
  const gap = file.text.slice(from, start);
  return { start: gap.includes("//") ? start : from + gap.trimEnd().length, end, text: "" };
}

const LINKAGE_WORD = /^(static|inline|__inline|__inline__)$/;

/** Removes `static` and `inline`, or only `inline` from a member. Undefined if a macro holds more than these. */
export function dropLinkageWords(entity: Entity, extent: Extent): TextEdit[] | undefined {
  const { declaration, placement, parent } = entity;
  const keepsStatic = parent !== undefined && !has(declaration, Is.Friend);
  const isDropped = (word: string): boolean => LINKAGE_WORD.test(word) && !(keepsStatic && word === "static");
  const edits: TextEdit[] = [];
  for (const piece of extent.pieces) {
    if (piece.tokens.end > declaration.nameAt) break;
    const words = wordsOf(piece, placement.tokens);
    if (words.length === 0 ? !/INLINE/i.test(piece.text) : !words.some(isDropped)) continue;
    if (!words.every(isDropped)) return undefined;
    edits.push(dropLeading(piece, extent));
  }
  return edits;
}

/** The other declarations of the symbol that a unit with the definition sees. */
function otherDeclarations(entity: Entity, { symbols }: LinkedIndex): Entity[] {
  return symbols
    .redeclarationsOf(entity)
    .filter((other) => other.match === "same" && !symbols.isDefinition(other.entity))
    .map((other) => other.entity);
}

/** An earlier declaration in the same header serves every reader of the definition. */
export function earlierDeclaration(entity: Entity, index: LinkedIndex): Entity | undefined {
  const file = writtenFile(fileOf(entity), index);
  const around = file.conditionsAt(offsetOf(entity));
  return otherDeclarations(entity, index).find(
    (other) =>
      !other.parent &&
      fileOf(other) === file.path &&
      offsetOf(other) < offsetOf(entity) &&
      file.conditionsAt(offsetOf(other)).every((section) => around.includes(section)),
  );
}

/** The other declarations must not say `static` or `inline` either. */
export function editsToOtherDeclarations(entity: Entity, index: LinkedIndex): Edit[] | undefined {
  const edits: Edit[] = [];
  for (const other of otherDeclarations(entity, index)) {
    if (other.namespace.internal) return undefined;
    if (!has(other.declaration, other.parent ? Is.Inline : Is.Inline | Is.Static)) continue;
    const extent =
      isAloneInStatement(other) && other.declaration.kind === "function" ? extentOf(other, index) : undefined;
    const drops = extent && dropLinkageWords(other, extent);
    if (!drops) return undefined;
    edits.push(...drops.map((edit) => ({ ...edit, file: fileOf(other) })));
  }
  return edits;
}

/** Qualifies a declared name, and the type before it from token `from` on, for a place outside some scopes. */
export function qualifyHead(
  entity: Entity,
  from: number,
  left: readonly Scope[],
  index: LinkedIndex,
): TextEdit[] | undefined {
  const { declaration, placement } = entity;
  if (left.length === 0) return [];
  if (hasQualifier(entity)) return qualifiersFor(entity, { start: from, end: declaration.nameAt }, left, index);
  const inType = qualifiersFor(entity, { start: from, end: declaration.nameAt }, left, index);
  const start = placement.tokens.offsetOf(declaration.nameAt);
  return inType && [...inType, { start, end: start, text: qualifierOf(left) }];
}
