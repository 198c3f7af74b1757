/** Who may be using a symbol, going by its name alone. */
import { unitsHolding } from "../../link/copies";
import { fileOf } from "../../link/entities";
import type { LinkedIndex } from "../../link/linked-index";
import type { Entity, Unit } from "../../link/model";
import { has, Is } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";

/** Where some units spell an entity's name, other than to declare something of that name. It may mean another thing. */
export function* mentionsOf(
  entity: Entity,
  units: readonly Unit[],
  { table }: LinkedIndex,
): Generator<{ tokens: Tokens; at: number }> {
  const name = entity.placement.tokens.at(entity.declaration.nameAt);
  const declarations = table.named(entity.qualifiedName);
  for (const placement of new Set(units.flatMap((unit) => [...unit.visitOf.keys()]))) {
    const { tokens } = placement;
    for (let at = tokens.spellings.indexOf(name); at >= 0; at = tokens.spellings.indexOf(name, at + 1)) {
      if (!declarations.some((each) => each.placement === placement && each.declaration.nameAt === at))
        yield { tokens, at };
    }
  }
}

/** False only if the unit surely does not use the symbol. */
export function mayUse(unit: Unit, entity: Entity, index: LinkedIndex): boolean {
  return isUsedUnnamed(entity, index) || !mentionsOf(entity, [unit], index).next().done;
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
  const programs = new Set([...holders].flatMap((unit) => unit.programs));
  return [...new Set(declarations.flatMap(({ placement }) => [...placement.units]))].filter(
    (unit) =>
      !holders.has(unit) &&
      unit.programs.some((program) => [program, ...program.sharedLibraries].some((each) => programs.has(each))),
  );
}
