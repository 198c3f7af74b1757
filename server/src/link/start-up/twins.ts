/** A macro that registers a test or a plug-in writes the same variable thousands of times. One of them stands for the rest. */
import type { Entity } from "../../sema/model";
import { has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";

/**
 * Whether the initialisers of two variables of one placement do the same. They may differ in literals and in their
 * names; or, for static members, in the names of two classes that are otherwise written alike.
 */
export function areTwins(a: Entity, b: Entity, index: LinkedIndex): boolean {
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
    isSelfContained(classB, b, index)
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
  for (let at = start; at < end; at++) {
    const expected = spellings[at] === nameInA ? nameInB : spellings[at];
    if (spellings[at + shift] !== expected && !(tokens.isLiteral(at) && tokens.isLiteral(at + shift))) return false;
  }
  return true;
}

/** Nothing of the class is defined outside it, but this variable and virtual functions, into which no call is followed. */
function isSelfContained({ members }: Entity, variable: Entity, { table }: LinkedIndex): boolean {
  return members.every(
    ({ declaration, qualifiedName }) =>
      (declaration.kind === "function" && (declaration.body !== undefined || has(declaration, Is.Virtual))) ||
      qualifiedName === variable.qualifiedName ||
      (declaration.kind !== "class" && table.named(qualifiedName).every((each) => each.parent !== undefined)),
  );
}
