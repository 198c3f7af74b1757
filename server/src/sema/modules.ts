/**
 * C++20 modules: which unit provides each, and what an importer gets to see. An imported unit's placements join the
 * importer's `visitOf`, so that lookup finds them as it does a header's. They do not become the importer's own code.
 */
import { addTo } from "../workspace/collections";
import { sharedDepth } from "../workspace/paths";
import type { Entity, Placement, Unit, Visibility, Visit } from "./model";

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

/** Without any partition. "" for a unit that is part of no module. */
export function moduleNameOf(unit: Unit): string {
  return moduleLineOf(unit)?.declaration.name.split(":")[0] ?? "";
}

/** Whether a unit is part of a module or imports one. */
export function usesModules(unit: Unit): boolean {
  return unit.visits.some(({ placement }) => moduleLinesOf(placement).length > 0);
}

/** Its `import` lines, and the `module m;` by which an implementation unit imports its interface unasked. */
export function importLinesOf(unit: Unit): Entity[] {
  const own = moduleLineOf(unit);
  return unit.visits
    .flatMap(({ placement }) => moduleLinesOf(placement))
    .filter((line) => line.declaration.kind === "import" || (line === own && !isImportable(line)));
}

/** An interface, or a partition. */
function isImportable({ exported, declaration }: Entity): boolean {
  return exported || declaration.name.includes(":");
}

/** The placements of a unit's own file and of those that it includes. */
export function includedPlacementsOf(unit: Unit): Placement[] {
  return [...unit.visitOf].flatMap(([placement, { imported }]) => (imported ? [] : placement));
}

/** Whether code may name a declaration that its unit has read. */
export function isVisibleTo(user: Placement, entity: Entity, unit: Unit): boolean {
  const imported = unit.visitOf.get(entity.placement)?.imported;
  // An imported template sees what its own unit saw.
  if (!imported || unit.visitOf.get(user)?.imported) return true;
  if (imported === "none") return false;
  // A namespace is exported by anything in it that is.
  return imported === "all" || entity.exported || entity.declaration.kind === "namespace";
}

/** Whether a unit's own declaration of the same name would declare it again, and not something else: [basic.link]. */
export function isRedeclarableIn(unit: Unit, { placement }: Entity): boolean {
  const visit = unit.visitOf.get(placement);
  return visit !== undefined && (visit.imported ?? "all") === "all";
}

export class ModuleUnits {
  private readonly byName = new Map<string, Unit[]>();

  constructor(units: readonly Unit[]) {
    for (const unit of units) {
      const line = moduleLineOf(unit);
      if (line && isImportable(line)) addTo(this.byName, line.declaration.name, unit);
    }
  }

  get isEmpty(): boolean {
    return this.byName.size === 0;
  }

  /** Where several files name one module, those that pass `isPreferred` come first, and then the nearest folder. */
  namedBy({ declaration: { name } }: Entity, importer: Unit, isPreferred: (unit: Unit) => boolean): Unit | undefined {
    const all = this.byName.get(name[0] === ":" ? moduleNameOf(importer) + name : name) ?? [];
    const preferred = all.filter(isPreferred);
    const candidates = preferred.length > 0 ? preferred : all;
    const depth = Math.max(...candidates.map(({ file }) => sharedDepth(file, importer.file)));
    const nearest = candidates.filter(({ file }) => sharedDepth(file, importer.file) === depth);
    return nearest.every(({ file }) => file === nearest[0].file) ? nearest[0] : undefined;
  }
}

/** For each unit that imports a module of the workspace, the visits that this adds. */
export function importsOf(units: readonly Unit[]): Map<Unit, Visit[]> {
  const modules = new ModuleUnits(units);
  const imports = (modules.isEmpty ? [] : units).map((unit) => [unit, importedVisitsOf(unit, modules)] as const);
  return new Map(imports.filter(([, visits]) => visits.length > 0));
}

function importedVisitsOf(importer: Unit, modules: ModuleUnits): Visit[] {
  const own = moduleNameOf(importer);
  const visits = new Map<Placement, Visit>();
  const reached = new Map<Unit, Visibility>([[importer, "all"]]);
  const add = ({ file, placement }: Visit, imported: Visibility, through: Entity): void => {
    const host = importer.visitOf.get(through.placement);
    if (!placement || !host || placement.units.has(importer)) return;
    const known = visits.get(placement);
    if (known) {
      if (imported !== "none") known.imported = imported;
      return;
    }
    const { start: at } = through.declaration;
    // It stands between the files that are included before the line and after it, behind earlier imports.
    const before = importer.visits.findLast((each) => isBefore(each, host, at)) ?? host;
    const order = before.order + 1 - 1 / (visits.size + 2);
    const depth = host.depth + 1;
    visits.set(placement, { file, placement, includer: host, offset: -1, host, at, depth, order, imported });
  };
  /** [module.import]: what is imported in turn is visible if it is exported, or within the importer's own module. */
  const follow = (line: Entity, from: Unit, isVisible: boolean, through: Entity): void => {
    // Programs are not known yet, since inferring them needs lookup.
    const unit = modules.namedBy(line, from, ({ target }) => target === from.target);
    if (!unit || (reached.has(unit) && (!isVisible || reached.get(unit) !== "none"))) return;
    const visibility = !isVisible ? "none" : moduleNameOf(unit) === own ? "all" : "exports";
    reached.set(unit, visibility);
    for (const header of unit.visits.slice(1)) add(header, visibilityOfHeader(header, unit, visibility), through);
    for (const next of importLinesOf(unit))
      follow(next, unit, visibility === "all" || (isVisible && next.exported), through);
    add(unit.visits[0], visibility, through);
  };
  for (const line of importLinesOf(importer)) follow(line, importer, true, line);
  return [...visits.values()];
}

/** Whether a file is included, at any depth, by `host` before one of its tokens. */
function isBefore(visit: Visit, host: Visit, at: number): boolean {
  return visit.host === host ? visit.at <= at : visit.host !== undefined && isBefore(visit.host, host, at);
}

/** One before the `module` line is no part of the module, and one inside `export { … }` is exported whole. */
function visibilityOfHeader(header: Visit, unit: Unit, ofUnit: Visibility): Visibility {
  const [root] = unit.visits;
  let outermost = header;
  while (outermost.host && outermost.host !== root) outermost = outermost.host;
  const { at } = outermost;
  if (ofUnit === "none" || at <= (moduleLineOf(unit)?.declaration.start ?? 0)) return "none";
  const isExported = root.placement?.entities.some(
    ({ exported, declaration: { body } }) => exported && body && body.start < at && at < body.end,
  );
  return isExported ? "all" : ofUnit;
}
