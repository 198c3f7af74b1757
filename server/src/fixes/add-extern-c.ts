import { copiesOf, unitsIncluding } from "../link/copies";
import type { LinkedIndex } from "../link/linked-index";
import { fileOf, hasQualifier, isLocal, isSameText, isTemplated } from "../sema/entities";
import type { Entity, Placement } from "../sema/model";
import { overlaps } from "../sema/overlap";
import { has, Is } from "../syntax/facts";
import { K } from "../syntax/keywords";
import { isSourceFile } from "../workspace/file-kinds";
import { indentAt, isFirstOnLine, isLastOnLine, startOfLine, withLineEndsOf } from "../workspace/lines";
import { isInside } from "../workspace/paths";
import { allOrNothing, changeToHeads, replaceToken, specifierAt } from "./editing";
import type { Edit } from "./editing";
import type { Fix } from "./fix";
import { isLinkedInto } from "./holders";
import { declaratorsOf } from "./statements";
import { holdsWholeConditionals } from "./text/conditions";
import { extentOf } from "./text/extent";
import type { Extent } from "./text/extent";

const OPEN_BLOCK = '#ifdef __cplusplus\nextern "C" {\n#endif\n';
const CLOSE_BLOCK = "\n#ifdef __cplusplus\n}\n#endif";

export const addExternC: Fix = {
  id: "add-extern-c",

  propose({ subject, others = [] }, index) {
    const definition = others.at(0);
    // With no definition in view, the other side is a prebuilt library, which cannot be changed.
    if (!subject || (!definition && index.symbols.hasCLinkage(subject))) return [];
    const [cSide, cppSide] =
      !definition || index.symbols.hasCLinkage(definition) ? [definition, subject] : [subject, definition];
    if (isLocal(cppSide) || yieldsToOverload(cppSide, cSide, index)) return [];
    const places = placesToMark(cppSide, index);
    const edits = allOrNothing(places.flatMap((each) => mark(each, cSide, index) ?? [undefined]));
    if (!edits || places.length === 0) return [];
    const where = [...new Set(places.map(fileOf))].filter((file) => file !== fileOf(subject));
    const title = `Add extern "C"${where.length > 0 ? ` in ${where.map((file) => index.fileLabel(file)).join(", ")}` : ""}`;
    return [{ title, safe: true, compute: () => changeToHeads(places, edits, index) }];
  },
};

/** Only one of a name's overloads can have C linkage: one that has it already, or else the one that is like the C side. */
function yieldsToOverload(entity: Entity, cSide: Entity | undefined, index: LinkedIndex): boolean {
  const { identity, symbols, table } = index;
  if (identity.kindOf(entity) !== "function") return false;
  const programs = new Set(index.programsOf(entity.placement.units));
  return table.named(entity.qualifiedName).some((other) => {
    if (other.declaration.kind !== "function" || other.placement.tokens.language === "c") return false;
    if (!isLinkedInto(other.placement, programs) || identity.compareSignatures(entity, other) !== "different")
      return false;
    if (symbols.hasCLinkage(other) && overlaps(other.placement.units, entity.placement.units)) return true;
    return !cSide || identity.compareSignatures(other, cSide) === "same";
  });
}

/** Every C++ declaration of the symbol in the programs concerned. A definition takes its linkage from one that it sees. */
function placesToMark(entity: Entity, index: LinkedIndex): Entity[] {
  const { symbols, table } = index;
  const programs = new Set(index.programsOf(entity.placement.units));
  const all = table
    .named(entity.qualifiedName)
    .filter(
      (each) => each.declaration.declarator && !symbols.hasCLinkage(each) && symbols.linkageOf(each) !== "internal",
    )
    .filter(
      (each) => each === entity || (isLinkedInto(each.placement, programs) && symbols.compare(entity, each) === "same"),
    );
  const isDeclaredElsewhere = (each: Entity): boolean =>
    all.some((other) => !symbols.isDefinition(other) && each.placement.home.visitOf.has(other.placement));
  return all
    .filter((each) => !symbols.isDefinition(each) || !isDeclaredElsewhere(each))
    .filter((each, i, kept) => kept.findIndex((other) => isSameText(other, each)) === i);
}

function mark(entity: Entity, cSide: Entity | undefined, index: LinkedIndex): Edit[] | undefined {
  const { declaration, placement } = entity;
  const file = fileOf(entity);
  const extent = extentOf(entity, index);
  if (!extent || entity.parent || hasQualifier(entity) || declaration.language || !isInside(file, index.files.root))
    return undefined;
  // The other names of a statement would change their linkage too.
  if (declaratorsOf(entity).some((each) => each !== entity && !suitsCLinkage(each, index))) return undefined;

  const mayBeReadAsC =
    unitsIncluding(file, index).some((unit) => unit.request.flags.language === "c") ||
    (!isSourceFile(file) && cSide?.placement.tokens.language !== "c++" && !entity.namespace.parent);
  if (mayBeReadAsC) return guardAll(placement, index) ?? guard(extent, extent, "");

  const externAt = specifierAt(entity, K.extern);
  if (externAt === declaration.start) return allOrNothing([replaceToken(placement.tokens, externAt, 'extern "C"')]);
  const insert = (start: number, text: string): Edit => ({ file, start, end: start, text });
  // Without braces, `extern "C" int x;` would only declare.
  const needsBraces = externAt >= 0 || (index.identity.kindOf(entity) === "variable" && !declaration.body);
  return needsBraces
    ? [insert(extent.start, 'extern "C" { '), insert(extent.end, " }")]
    : [insert(extent.start, 'extern "C" ')];
}

/** A header that is all C gets one block around all of it, so that the next function to be used is right too. */
function guardAll(placement: Placement, index: LinkedIndex): Edit[] | undefined {
  const outermost = placement.entities.filter(({ parent }) => !parent);
  const isC = (entity: Entity): boolean =>
    !isTemplated(entity) &&
    !entity.declaration.language &&
    ["function", "variable", "class", "enum", "alias"].includes(entity.declaration.kind) &&
    (entity.declaration.kind !== "function" || suitsCLinkage(entity, index));
  if (!outermost.every(isC)) return undefined;
  const functions = outermost.filter(({ declaration }) => declaration.kind === "function");
  for (const span of [outermost, functions]) {
    const [first, last] = [span[0], span.at(-1)].map((each) => each && extentOf(each, index));
    const edits = first && last && first.file === last.file ? guard(first, last, "\n") : undefined;
    if (edits) return edits;
  }
  return undefined;
}

/** Not overloaded, and not defined anywhere with C++ linkage where the header is out of sight. */
function suitsCLinkage(entity: Entity, index: LinkedIndex): boolean {
  const { symbols, table, identity } = index;
  const copies = copiesOf(entity, index);
  return table.named(entity.qualifiedName).every((other) => {
    if (copies.includes(other) || other.placement.tokens.language === "c" || !other.declaration.declarator) return true;
    const seesIt = copies.some(({ placement }) => other.placement.home.visitOf.has(placement));
    const isSame = identity.compareSignatures(entity, other) !== "different";
    if (other.placement === entity.placement) return isSame;
    return (
      !isSame ||
      has(other.declaration, Is.Static) ||
      symbols.hasCLinkage(other) ||
      (seesIt && symbols.isDefinition(other))
    );
  });
}

/** Undefined if an `#include` or half of a conditional lies between. */
function guard(first: Extent, last: Extent, gap: string): Edit[] | undefined {
  const { file } = first;
  const { text } = file;
  const [from, end] = [first.commentStart, last.commentEnd];
  if (
    !holdsWholeConditionals(file, from, end) ||
    file.directivesIn(from, end).some(({ name }) => name.startsWith("include"))
  )
    return undefined;
  const start = isFirstOnLine(text, from) ? startOfLine(text, from) : from;
  const before = (start === startOfLine(text, start) ? "" : "\n") + OPEN_BLOCK + gap;
  const after = gap + CLOSE_BLOCK + (isLastOnLine(text, end) ? "" : `\n${indentAt(text, end)}`);
  return [
    { file: file.path, start, end: start, text: withLineEndsOf(text, before) },
    { file: file.path, start: end, end, text: withLineEndsOf(text, after) },
  ];
}
