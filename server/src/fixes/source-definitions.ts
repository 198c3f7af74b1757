/** What the fixes for clashing definitions ask of a definition before they edit it. */
import { fileOf } from "../link/entities";
import type { Entity } from "../link/model";

/** It is written in a source file that is compiled, and that nothing includes. */
export function isInOwnSource(entity: Entity): boolean {
  return [...entity.placement.units].every((unit) => unit.file === fileOf(entity));
}

/** Its statement declares nothing else, as `int a, b;` and `struct A {} a;` do. */
export function isAloneInStatement(entity: Entity): boolean {
  const { start } = entity.declaration;
  return entity.placement.entities.every((other) => other === entity || other.declaration.start !== start);
}
