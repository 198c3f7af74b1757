/** C++20 modules: which unit is each module's interface, and what an importer gets to see. */
import type { Entity, Placement, Unit } from "../sema/model";
import { contains, has, Is } from "../syntax/facts";
import { addTo } from "../workspace/collections";
import { sharedDepth } from "../workspace/paths";
import type { LinkedIndex } from "./linked-index";

/** A function or variable that a module exports. */
export interface Export {
  entity: Entity;
  /** Without any partition. */
  module: string;
  /** The importer's own line that leads to it. */
  through: Entity;
}

const linesByPlacement = new WeakMap<Placement, Entity[]>();

/** Its `module` and `import` lines. */
function moduleLinesOf(placement: Placement | undefined): Entity[] {
  if (!placement) return [];
  let lines = linesByPlacement.get(placement);
  lines ??= placement.entities.filter(({ declaration: { kind } }) => kind === "module" || kind === "import");
  linesByPlacement.set(placement, lines);
  return lines;
}

/** The line that names a unit's module; `module;` and `module :private;` do not. */
export function moduleLineOf(unit: Unit): Entity | undefined {
  return moduleLinesOf(unit.visits[0]?.placement).find(
    ({ declaration: { kind, name } }) => kind === "module" && name !== "" && name[0] !== ":",
  );
}

/** Whether a unit is part of a module or imports one. */
export function usesModules(unit: Unit): boolean {
  return [...unit.visitOf.keys()].some((placement) => moduleLinesOf(placement).length > 0);
}

function ownerOf(unit: Unit): string {
  return moduleLineOf(unit)?.declaration.name.split(":")[0] ?? "";
}

export class Modules {
  private readonly interfaces = new Map<string, Unit[]>();

  constructor({ units }: LinkedIndex) {
    for (const unit of units) {
      const line = moduleLineOf(unit)?.declaration;
      if (line && has(line, Is.Exported)) addTo(this.interfaces, line.name, unit);
    }
  }

  /** All that a unit imports, with partitions and re-exports followed. */
  exportsSeenBy(importer: Unit): Export[] {
    const reached = new Map<Unit, Entity>();
    const reach = (line: Entity, from: Unit, through: Entity): void => {
      const unit = this.interfaceNamedBy(line, from);
      if (unit && !reached.has(unit)) reached.set(unit, through);
    };
    // An implementation unit imports its own module unasked.
    for (const line of [...importer.visitOf.keys()].flatMap(moduleLinesOf))
      if (line.declaration.kind === "import" || !line.exported) reach(line, importer, line);
    for (const [unit, through] of reached) {
      for (const line of moduleLinesOf(unit.visits[0].placement))
        if (line.declaration.kind === "import" && line.exported) reach(line, unit, through);
    }
    return [...reached].flatMap(([unit, through]) =>
      ownExportsOf(unit).map((entity) => ({ entity, module: ownerOf(unit), through })),
    );
  }

  /** Where several files name one module, the importer's program decides, and then its folder. */
  private interfaceNamedBy({ declaration: { name } }: Entity, importer: Unit): Unit | undefined {
    const all = this.interfaces.get(name[0] === ":" ? ownerOf(importer) + name : name) ?? [];
    const linked = all.filter(({ programs }) =>
      programs.some((program) => program.known && program.units.has(importer)),
    );
    const candidates = linked.length > 0 ? linked : all;
    const depth = Math.max(...candidates.map(({ file }) => sharedDepth(file, importer.file)));
    const nearest = candidates.filter(({ file }) => sharedDepth(file, importer.file) === depth);
    return nearest.every(({ file }) => file === nearest[0].file) ? nearest[0] : undefined;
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
