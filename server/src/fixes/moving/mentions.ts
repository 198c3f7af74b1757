/** Who may be using a symbol, going by its name alone. */
import { unitsHolding } from "../../link/copies";
import { fileOf } from "../../link/entities";
import type { LinkedIndex } from "../../link/linked-index";
import type { Entity, Placement, Unit } from "../../link/model";
import { has, Is } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";

/** Where some units spell an entity's name, other than to declare something of that name. It may mean another thing. */
export function* mentionsOf(
  entity: Entity,
  units: readonly Unit[],
  { table }: LinkedIndex,
): Generator<{ placement: Placement; at: number }> {
  const name = entity.placement.tokens.at(entity.declaration.nameAt);
  const declarations = table.named(entity.qualifiedName);
  const wanted = new Set(units);
  const isWanted = (placement: Placement): boolean => {
    for (const unit of placement.units) if (wanted.has(unit)) return true;
    return false;
  };
  for (const placement of table.placements) {
    if (!isWanted(placement)) continue;
    const { tokens } = placement;
    for (let at = tokens.spellings.indexOf(name); at >= 0; at = tokens.spellings.indexOf(name, at + 1)) {
      if (!declarations.some((each) => each.placement === placement && each.declaration.nameAt === at))
        yield { placement, at };
    }
  }
}

/** Leaves out only the units that surely do not use the symbol. */
export function usersAmong(units: readonly Unit[], entity: Entity, index: LinkedIndex): readonly Unit[] {
  if (units.length === 0 || isUsedUnnamed(entity, index)) return units;
  const placements = new Set<Placement>();
  for (const { placement } of mentionsOf(entity, units, index)) placements.add(placement);
  return units.filter((unit) => [...placements].some((placement) => placement.units.has(unit)));
}

/** Operators, constructors, virtual functions and what a range-based `for` calls are used without being named. */
function isUsedUnnamed(entity: Entity, { identity, table }: LinkedIndex): boolean {
  const { name } = entity.declaration;
  if (isOperatorName(name) || /^(main|begin|end|get|swap)$/.test(name)) return true;
  const owner = identity.classOf(entity);
  if (!owner) return false;
  return (
    owner.declaration.bases.length > 0 ||
    name.replace("~", "") === owner.declaration.name ||
    table.named(entity.qualifiedName).some(({ declaration }) => has(declaration, Is.Virtual))
  );
}

/** The units that declare the symbol without seeing this definition, in the programs that have it. */
export function unitsOnlyDeclaring(entity: Entity, index: LinkedIndex): Unit[] {
  const { symbols } = index;
  const declarations = symbols
    .candidatesFor(entity)
    .filter(
      (other) =>
        fileOf(other) !== fileOf(entity) &&
        !symbols.isDefinition(other) &&
        symbols.compare(entity, other) !== "different",
    );
  if (declarations.length === 0) return [];
  const holders = new Set(unitsHolding(entity, index));
  const programs = new Set(index.programsOf(holders));
  return [...new Set(declarations.flatMap(({ placement }) => [...placement.units]))].filter(
    (unit) =>
      !holders.has(unit) &&
      unit.programs.some((program) => [program, ...program.sharedLibraries].some((each) => programs.has(each))),
  );
}
