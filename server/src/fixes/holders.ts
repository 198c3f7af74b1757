/** The units that hold a declaration, and the programs that they are in. */
import { copiesOf, unitsHolding } from "../link/copies";
import type { LinkedIndex } from "../link/linked-index";
import { fileOf } from "../sema/entities";
import type { Entity, Placement, Program, Unit } from "../sema/model";

class KnownHolders {
  readonly byReadings = new Map<string, readonly Unit[]>();
}

/** Sorted. Most of a header's declarations get the very same list, so what follows from one can be remembered by it. */
export function holdersOf(entity: Entity, index: LinkedIndex): readonly Unit[] {
  const file = fileOf(entity);
  const readings = index.table.placementsOf(file);
  const own = copiesOf(entity, index).map(({ placement }) => readings.indexOf(placement));
  const key = `${own.join()} ${file}`;
  const { byReadings } = index.service(KnownHolders);
  let holders = byReadings.get(key);
  if (!holders) byReadings.set(key, (holders = unitsHolding(entity, index)));
  return holders;
}

/** It is written in a source file that is compiled, and that nothing includes. */
export function isInOwnSource(entity: Entity): boolean {
  return [...entity.placement.units].every((unit) => unit.file === fileOf(entity));
}

export function isLinkedInto({ units }: Placement, programs: ReadonlySet<Program>): boolean {
  for (const unit of units) if (unit.programs.some((program) => programs.has(program))) return true;
  return false;
}
