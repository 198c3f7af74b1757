/** What other code takes from a variable's initialiser at compile time, and would lose if it saw only a declaration. */
import type { LinkedIndex } from "../link/linked-index";
import type { Entity } from "../sema/model";
import { mayMean } from "../sema/screens/internal-names";
import { cvOf } from "../sema/types/type";
import { WrittenUses } from "../sema/uses/written-uses";
import { contains, Cv, has, Is } from "../syntax/facts";
import { holdersOf } from "./holders";
import { mentionsOf } from "./moving/mentions";

export function isValueNeeded(variable: Entity, index: LinkedIndex): boolean {
  const type = index.identity.objectTypeOf(variable);
  const isConstant = (cvOf(type) & Cv.Const) !== 0 && type.kind !== "array" && type.kind !== "pointer";
  for (const { holder, at } of isConstant ? mentionsOf(variable, holdersOf(variable, index), index) : [])
    if (!holder || (mayMean(variable, { holder, at }, index) && mayNeedConstant(holder, at, index))) return true;
  return false;
}

/** Of an array whose declaration gives none. Only a subscript surely does without it. */
export function isLengthNeeded(array: Entity, index: LinkedIndex): boolean {
  for (const { placement, at } of mentionsOf(array, holdersOf(array, index), index))
    if (placement.tokens.text(at + 1) !== "[") return true;
  return false;
}

export function hasOpenBound({ declaration: { type } }: Entity): boolean {
  return type?.kind === "array" && type.bound.start === type.bound.end;
}

/**
 * A bound, a `case` label or a template argument makes no use at run time. Where there is one, it may still go into
 * another constant, or into a static that would no longer be initialised before any code runs.
 */
function mayNeedConstant(holder: Entity, at: number, index: LinkedIndex): boolean {
  if (has(holder.declaration, Is.Constexpr) || index.service(WrittenUses).at(holder, at).length === 0) return true;
  return [holder, ...index.lookup.locals.of(holder).all].some(
    (each) =>
      each.declaration.kind === "variable" &&
      contains(each.declaration.body, at) &&
      (has(each.declaration, Is.Static | Is.Constinit) || (cvOf(index.identity.objectTypeOf(each)) & Cv.Const) !== 0),
  );
}
