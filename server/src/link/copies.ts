/** One piece of text in a header is one entity for each way that units read it. These put the copies together again. */
import { compareEntities, compareUnits, fileOf, isSameText } from "../sema/entities";
import type { Entity, Unit } from "../sema/model";
import { FEW_NAMESAKES } from "../sema/namesakes";
import type { LinkedIndex } from "./linked-index";

/** The entities that are this very declaration, itself among them. */
export function copiesOf(entity: Entity, { table, symbols }: LinkedIndex): Entity[] {
  const placements = entity.qualifiedName === "" ? [] : table.placementsOf(fileOf(entity));
  if (placements.length <= 1) return [entity];
  const namesakes = table.named(entity.qualifiedName);
  const candidates = namesakes.length > FEW_NAMESAKES ? symbols.namesakeIndex.within(placements, namesakes) : namesakes;
  return candidates
    .filter((other) => other.declaration.kind === entity.declaration.kind && isSameText(other, entity))
    .sort(compareEntities);
}

/** The units that hold some copy of the declaration which passes the test, sorted. */
export function unitsHolding(
  entity: Entity,
  index: LinkedIndex,
  test: (copy: Entity, unit: Unit) => boolean = () => true,
): Unit[] {
  const units = copiesOf(entity, index).flatMap((copy) => [...copy.placement.units].filter((unit) => test(copy, unit)));
  return [...new Set(units)].sort(compareUnits);
}

/** The units that give the linker this definition as one that allows no second. */
export function unitsEmitting(entity: Entity, index: LinkedIndex): Unit[] {
  const { symbols } = index;
  return unitsHolding(
    entity,
    index,
    (copy, unit) => symbols.isStrongDefinition(copy, unit) && symbols.compare(entity, copy) !== "different",
  );
}

/** Whether more than one unit includes a file. */
export function hasSeveralIncluders(file: string, { table }: LinkedIndex): boolean {
  const placements = table.placementsOf(file);
  return placements.some(({ units, home }) => units.size > 1 || home !== placements[0].home);
}

/** The units that include a file, however they read it. */
export function unitsIncluding(file: string, { table }: LinkedIndex): Unit[] {
  return [...new Set(table.placementsOf(file).flatMap((placement) => [...placement.units]))].sort(compareUnits);
}
