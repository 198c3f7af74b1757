/** One statement can declare several things, and an edit to its specifiers changes them all. */
import type { Entity } from "../sema/model";
import { contains } from "../syntax/facts";

/** All that a statement outside any class declares: `struct A { … } a, *b;` has three. */
export function statementOf({ declaration, placement }: Entity): Entity[] {
  return placement.entities.filter((each) => !each.parent && contains(declaration, each.declaration.nameAt));
}

/** The functions and variables of its statement, itself among them. */
export function declaratorsOf({ declaration, placement }: Entity): Entity[] {
  return placement.symbols.filter((each) => each.declaration.start === declaration.start);
}

/** Its statement declares nothing else, as `int a, b;` and `struct A {} a;` do. */
export function isAloneInStatement(entity: Entity): boolean {
  const { start } = entity.declaration;
  return entity.placement.entities.every((other) => other === entity || other.declaration.start !== start);
}
