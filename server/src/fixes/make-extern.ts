import type { LinkedIndex } from "../link/linked-index";
import { fileOf } from "../sema/entities";
import type { Entity } from "../sema/model";
import { compareTypes } from "../sema/types/type";
import { has, innermostType, Is, isAuto } from "../syntax/facts";
import { isSourceFile } from "../workspace/file-kinds";
import { hasOpenBound, isLengthNeeded, isValueNeeded } from "./compile-time";
import { allOrNothing, changeOf, insertBefore } from "./editing";
import type { Edit } from "./editing";
import type { Fix, Proposal } from "./fix";
import { isInOwnSource } from "./holders";
import { isAloneInStatement } from "./statements";
import { holdsWholeConditionals } from "./text/conditions";
import { extentOf } from "./text/extent";
import { removal } from "./text/layout";

export const makeExtern: Fix = {
  id: "make-extern",

  propose({ subject, others = [] }, index) {
    if (!subject || others.length === 0) return [];
    const definitions = [...others, subject];
    if (definitions.some((each) => index.identity.kindOf(each) !== "variable")) return [];
    // The definition that gives a value, or that a header declares, is the likelier one to be meant.
    const rankOf = (entity: Entity): number =>
      2 * Number(entity.declaration.body !== undefined) + Number(index.symbols.redeclarationsOf(entity).length > 0);
    return definitions
      .filter((kept) => isSourceFile(fileOf(kept)))
      .sort((a, b) => rankOf(b) - rankOf(a))
      .flatMap((kept): Proposal[] => {
        const dropped = definitions.filter((each) => each !== kept);
        if (!dropped.every((each) => canServe(kept, each, index))) return [];
        const edits = allOrNothing(dropped.flatMap((each) => asDeclaration(each, index)));
        if (!edits) return [];
        const label = index.fileLabel(fileOf(kept));
        const title = `Keep only the definition in ${label} (all files will share that variable)`;
        return [{ title, safe: false, choice: label, compute: () => changeOf(edits, index) }];
      });
  },
};

/** The one that stays must have the same type, and be in every program that the other is in. */
function canServe(kept: Entity, dropped: Entity, { identity }: LinkedIndex): boolean {
  const programs = new Set([...kept.placement.units].flatMap((unit) => unit.programs));
  return (
    compareTypes(identity.objectTypeOf(kept), identity.objectTypeOf(dropped)) === "same" &&
    has(kept.declaration, Is.ThreadLocal) === has(dropped.declaration, Is.ThreadLocal) &&
    [...dropped.placement.units].every((unit) => unit.programs.every((program) => programs.has(program)))
  );
}

function asDeclaration(entity: Entity, index: LinkedIndex): (Edit | undefined)[] {
  const { declaration, placement } = entity;
  const { tokens, file } = placement;
  const { type, body, end, nameAt, specifiersAt } = declaration;
  const isEditable =
    isInOwnSource(entity) && isAloneInStatement(entity) && [nameAt, end - 1].every((at) => tokens.isWritten(at));
  if (!type || !isEditable || needsInitialiser(entity, index)) return [undefined];
  // A member, or a name with its namespace, is declared already, and cannot be declared again out here.
  if (declaration.fullNameAt >= 0) {
    const extent = declaration.templates.length === 0 ? extentOf(entity, index) : undefined;
    const isWhole = extent && holdsWholeConditionals(extent.file, extent.start, extent.end);
    return [isWhole ? { file, ...removal(extent.file.text, extent.start, extent.end) } : undefined];
  }
  if (isAuto(innermostType(type))) return [undefined];
  const edits: (Edit | undefined)[] = [];
  if (!has(declaration, Is.Extern) && !declaration.language) edits.push(insertBefore(tokens, specifiersAt, "extern "));
  const initialiserAt = type.kind === "function" ? type.at : body?.start;
  if (initialiserAt === undefined) return edits;
  const from = index.tokenSpan(tokens, initialiserAt - 1).end;
  const to = tokens.offsetOf(end - 1);
  const isPlainText =
    tokens.isWritten(initialiserAt - 1) && !/^\s*#/m.test(index.files.read(file)?.slice(from, to) ?? "");
  return [...edits, isPlainText ? { file, start: from, end: to, text: "" } : undefined];
}

function needsInitialiser(variable: Entity, index: LinkedIndex): boolean {
  return (
    has(variable.declaration, Is.Constexpr) ||
    isValueNeeded(variable, index) ||
    (hasOpenBound(variable) && isLengthNeeded(variable, index))
  );
}
