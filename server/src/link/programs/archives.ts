/** What the linker does with a static library: it takes a member only to supply a symbol that is still undefined. */
import { isExtra, isStandIn } from "../../project/infer/variants";
import { fileOf } from "../../sema/entities";
import type { Entity, Program, Unit } from "../../sema/model";
import { isSourceFile } from "../../workspace/file-kinds";
import { relativeTo } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";

/** A member that is surely left out: the program compiles the same file itself, or has a `main` of its own. */
export function isReplaced(unit: Unit, program: Program, { table }: LinkedIndex): boolean {
  if (program.units.get(unit) === undefined) return false;
  const isOwn = (other: Unit): boolean => program.units.has(other) && program.units.get(other) === undefined;
  if (table.placementsOf(unit.file).some(({ units }) => [...units].some(isOwn))) return true;
  const mains = table.named("main").filter(({ declaration }) => declaration.body);
  return (
    mains.some(({ placement }) => placement.units.has(unit)) &&
    mains.some(({ placement }) => [...placement.units].some(isOwn))
  );
}

/** Whether a unit's definition is a test's double for that of a library's member, and so is meant to be taken instead. */
export function standsInFor(definition: Entity, unit: Unit, member: Unit, { symbols, files }: LinkedIndex): boolean {
  // A test double implements the header of what it replaces: `fake_clock.cpp` includes `clock.h`.
  if (symbols.redeclarationsOf(definition, unit).every(({ entity }) => isSourceFile(fileOf(entity)))) return false;
  const path = relativeTo(files.root, unit.file);
  const hasDouble = (original: Entity): boolean =>
    !symbols.isStrongDefinition(original, member) ||
    symbols.candidatesFor(original).some((other) => unit.visitOf.has(other.placement) && symbols.isDefinition(other));
  return isStandIn(path) || (isExtra(path) && (member.visits[0].placement?.symbols ?? []).every(hasDouble));
}
