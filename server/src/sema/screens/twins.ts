/** A macro that registers a test or a plug-in writes the same variable thousands of times. One of them stands for the rest. */
import { P } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import type { FrontEnd } from "../front-end";
import type { Entity } from "../model";

/**
 * Whether the initialisers of two variables of one placement do the same. They may differ in their names and in
 * literal arguments; or, for static members, in the names of two classes that are otherwise written alike.
 * `followedVirtuals` names the virtual functions whose bodies have mattered so far.
 */
export function areTwins(a: Entity, b: Entity, followedVirtuals: ReadonlySet<string>, index: FrontEnd): boolean {
  if (a.namespace !== b.namespace || lengthOf(a.declaration) !== lengthOf(b.declaration)) return false;
  const classA = index.identity.classOf(a);
  const classB = index.identity.classOf(b);
  if (!classA || !classB) return classA === classB && areWrittenAlike(a, b, a, b);
  return (
    classA.placement === a.placement &&
    classB.placement === b.placement &&
    classA.parent === classB.parent &&
    areWrittenAlike(a, b, classA, classB) &&
    areWrittenAlike(classA, classB, classA, classB) &&
    isSelfContained(classB, b, followedVirtuals, index)
  );
}

function lengthOf({ start, end }: TokenRange): number {
  return end - start;
}

function areWrittenAlike(a: Entity, b: Entity, renamedInA: Entity, renamedInB: Entity): boolean {
  const { tokens } = a.placement;
  const { spellings } = tokens;
  const { start, end } = a.declaration;
  if (lengthOf(b.declaration) !== end - start) return false;
  const shift = b.declaration.start - start;
  const nameInA = spellings[renamedInA.declaration.nameAt];
  const nameInB = spellings[renamedInB.declaration.nameAt];
  for (let at = start, angles = 0; at < end; at++) {
    angles += Number(spellings[at] === P.less) - Number(spellings[at] === P.greater && angles > 0);
    const expected = spellings[at] === nameInA ? nameInB : spellings[at];
    if (spellings[at + shift] !== expected && (angles > 0 || !areLikeArguments(tokens, at, at + shift))) return false;
  }
  return true;
}

/** Two names of tests, or two line numbers: neither picks another overload, nor decides a condition another way. */
function areLikeArguments(tokens: Tokens, a: number, b: number): boolean {
  const both = (pattern: RegExp): boolean => pattern.test(tokens.text(a)) && pattern.test(tokens.text(b));
  if (both(/^".*"$/s)) return true;
  return both(/^[1-9]\d{0,8}$/) && /^[({,=]$/.test(tokens.text(a - 1)) && /^[)},;]$/.test(tokens.text(a + 1));
}

/** Nothing of the class is defined outside it, but this variable and virtual functions that nothing has called. */
function isSelfContained(
  { members }: Entity,
  variable: Entity,
  followedVirtuals: ReadonlySet<string>,
  { table }: FrontEnd,
): boolean {
  return members.every(
    ({ declaration, qualifiedName }) =>
      (declaration.kind === "function" && declaration.body !== undefined) ||
      (has(declaration, Is.Virtual) && !followedVirtuals.has(declaration.name)) ||
      qualifiedName === variable.qualifiedName ||
      (declaration.kind !== "class" && table.named(qualifiedName).every((each) => each.parent !== undefined)),
  );
}
