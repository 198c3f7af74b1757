/** What a unit is offered by the modules that it imports, once its programs are known. */
import type { Entity, Unit } from "../sema/model";
import { importLinesOf, moduleNameOf, ModuleUnits } from "../sema/modules";
import { contains, has, Is } from "../syntax/facts";
import type { LinkedIndex } from "./linked-index";

/** A function or variable that a module exports. */
export interface Export {
  entity: Entity;
  /** Without any partition. */
  module: string;
  /** The importer's own line that leads to it. */
  through: Entity;
}

export class Modules {
  private readonly units: ModuleUnits;

  constructor({ units }: LinkedIndex) {
    this.units = new ModuleUnits(units);
  }

  /** All that a unit imports, with partitions and re-exports followed. */
  exportsSeenBy(importer: Unit): Export[] {
    const reached = new Map<Unit, Entity>();
    const reach = (line: Entity, from: Unit, through: Entity): void => {
      const isLinked = ({ programs }: Unit): boolean => programs.some(({ known, units }) => known && units.has(from));
      const unit = this.units.namedBy(line, from, isLinked);
      if (unit && !reached.has(unit)) reached.set(unit, through);
    };
    for (const line of importLinesOf(importer)) reach(line, importer, line);
    for (const [unit, through] of reached)
      for (const line of importLinesOf(unit)) if (line.exported) reach(line, unit, through);
    return [...reached].flatMap(([unit, through]) =>
      ownExportsOf(unit).map((entity) => ({ entity, module: moduleNameOf(unit), through })),
    );
  }
}

/** What stands in `extern "C"` or `extern "C++"` belongs to no module, so any number may export it: [module.unit]. */
function ownExportsOf({ visits: [{ placement }] }: Unit): Entity[] {
  const global = placement?.entities.filter(({ declaration }) => declaration.language) ?? [];
  return (placement?.symbols ?? []).filter(
    ({ exported, parent, declaration }) =>
      exported &&
      !parent &&
      declaration.fullNameAt < 0 &&
      !has(declaration, Is.Uncertain) &&
      !global.some((each) => contains(each.declaration, declaration.nameAt)),
  );
}
