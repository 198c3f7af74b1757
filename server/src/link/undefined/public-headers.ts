/** Which library of the build a header speaks for. */
import type { TargetDescription } from "../../project/description";
import type { Entity, Placement, Program, Unit } from "../../sema/model";
import { has, Is } from "../../syntax/facts";
import { groupBy } from "../../workspace/collections";
import { isSourceFile } from "../../workspace/file-kinds";
import { isInside } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";

/** A static or shared library of which the build names every source. */
export interface Library {
  target: TargetDescription;
  /** Its own, and those of the object libraries that it takes. */
  units: ReadonlySet<Unit>;
  /** The programs that hold it. */
  programs: Program[];
}

const librariesByPrograms = new WeakMap<readonly Program[], Library[]>();

export function librariesOf({ programs }: LinkedIndex): readonly Library[] {
  let libraries = librariesByPrograms.get(programs);
  if (libraries) return libraries;
  const parts = programs.flatMap((program) => program.targets.map((target) => ({ program, target })));
  libraries = [...groupBy(parts, ({ target }) => target)].flatMap(([target, holders]) => {
    if ((target.kind !== "static-library" && target.kind !== "shared-library") || target.borrowedSources) return [];
    const [{ program }] = holders;
    const own = program.targets.filter(
      (each) => each === target || (each.kind === "object-library" && target.links.includes(each.name)),
    );
    if (own.some(({ script }) => script?.unknowns.sources.length)) return [];
    const names = new Set<string | undefined>(own.map(({ name }) => name));
    const units = new Set([...program.units.keys()].filter((unit) => names.has(unit.target)));
    return { target, units, programs: holders.map((each) => each.program) };
  });
  librariesByPrograms.set(programs, libraries);
  return libraries;
}

/** Whether a source file of the library defines one of these. */
export function definesAnyOf(declarations: readonly Entity[], { units }: Library, index: LinkedIndex): boolean {
  const isOwn = (each: Entity): boolean =>
    isSourceFile(each.placement.file) &&
    [...each.placement.units].some((unit) => units.has(unit)) &&
    index.symbols.isStrongDefinition(each);
  return declarations.some(
    ({ declaration, qualifiedName }) => !declaration.body && index.table.named(qualifiedName).some(isOwn),
  );
}

/**
 * A header is public if it marks something for export, if code outside the library includes it, or if it lies in an
 * include folder that holds none of the library's sources. With no such folder and no user, any header may be.
 */
export function isPublic({ file, entities }: Placement, { target, units }: Library, index: LinkedIndex): boolean {
  if (entities.some(({ declaration }) => has(declaration, Is.Visible))) return true;
  const sources = new Set([...units].map((unit) => unit.file));
  const isUser = (unit: Unit): boolean => unit.role === "source" && !sources.has(unit.file);
  if (index.table.placementsOf(file).some((each) => [...each.units].some(isUser))) return true;
  const { root } = index.files;
  const folders = [...new Set([...units].flatMap(({ request }) => request.flags.includeDirs))].filter(
    (folder) => isInside(folder, root) && ![...sources].some((source) => isInside(source, folder)),
  );
  if (folders.length > 0) return folders.some((folder) => isInside(file, folder));
  return !index.build.targets.some(({ links }) => links.includes(target.name));
}
