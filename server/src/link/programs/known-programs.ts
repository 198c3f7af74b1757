/** The programs that a build's targets make. */
import type { BuildDescription, TargetDescription, UnitDescription } from "../../project/description";
import type { Unknown } from "../../project/scripts/evaluation";
import type { Program, Unit } from "../../sema/model";
import { groupBy } from "../../workspace/collections";

function isLinked({ kind }: TargetDescription): boolean {
  return kind === "executable" || kind === "shared-library";
}

export function knownPrograms(sources: readonly Unit[], build: BuildDescription, evidence: string): Program[] {
  const { targets } = build;
  const byName = new Map(targets.map((target) => [target.name, target]));
  const unitsOf = groupBy(sources, ({ target }) => target);
  const firstUnits = new Map(sources.toReversed().map((unit) => [unit.file, unit]));
  for (const { name, borrowedSources } of targets)
    if (borrowedSources)
      unitsOf.set(
        name,
        borrowedSources.flatMap((file) => firstUnits.get(file) ?? []),
      );
  const listedIn = groupBy(build.units, ({ target }) => target);
  const unreadOf = new Map(
    targets.map((target): [TargetDescription, string[]] => {
      const units = unitsOf.get(target.name) ?? [];
      const read = new Set(units.map(({ file }) => file));
      const isRead = ({ file, isDroppedIfIncluded }: UnitDescription): boolean =>
        read.has(file) || (!!isDroppedIfIncluded && units.some(({ files }) => files.includes(file)));
      return [target, (listedIn.get(target.name) ?? []).flatMap((unit) => (isRead(unit) ? [] : unit.file))];
    }),
  );
  const librariesOf = (target: TargetDescription): TargetDescription[] => {
    const reached = new Set([target]);
    for (const { links } of reached) {
      for (const library of links.flatMap((name) => byName.get(name) ?? []))
        if (!isLinked(library)) reached.add(library);
    }
    return [...reached].slice(1);
  };
  /** Those of its own that rest on an unknown, and all of a library that it may or may not link. */
  const possibleSourcesOf = ({ script, link }: TargetDescription): [string, Unknown][] => [
    ...(script?.possibleSources ?? []).map(({ file, dependsOn }): [string, Unknown] => [file, dependsOn]),
    ...(link?.words ?? []).flatMap(({ target: name, dependsOn }) => {
      const library = dependsOn && name !== undefined ? byName.get(name) : undefined;
      if (!library || !dependsOn) return [];
      return [library, ...librariesOf(library)]
        .flatMap((part) => [...(listedIn.get(part.name) ?? []), ...(part.script?.possibleSources ?? [])])
        .map(({ file }): [string, Unknown] => [file, dependsOn]);
    }),
  ];
  const takenIn = new Set(targets.filter(isLinked).flatMap(librariesOf));

  const programs = new Map<string, Program>();
  for (const target of targets) {
    if (!isLinked(target) && takenIn.has(target)) continue;
    const parts = [target, ...librariesOf(target)];
    const archives = parts.filter(
      ({ kind, name }) => kind === "static-library" && !target.wholeArchives.includes(name),
    );
    // The objects of an object library are members of the archive that takes them, unless the target takes them too.
    const archiveOf = (part: TargetDescription): string | undefined =>
      archives.find(
        (archive) =>
          archive === part ||
          (part.kind === "object-library" && archive.links.includes(part.name) && !target.links.includes(part.name)),
      )?.name;
    const isTentative = target.script?.dependsOn !== undefined || target.borrowedSources !== undefined;
    programs.set(target.name, {
      name: target.name,
      kind: target.kind === "executable" || target.kind === "shared-library" ? target.kind : "library",
      known: parts.every(({ script }) => !script?.unknowns.sources.length),
      certain: isLinked(target) && !build.outOfDate && !target.allowsDuplicates && !isTentative,
      evidence: target.script ? `the ${target.script.system} scripts` : evidence,
      targets: parts,
      units: new Map(
        parts.flatMap((part) => {
          const archive = archiveOf(part);
          return unitsOf.get(part.name)?.map((unit) => [unit, archive] as const) ?? [];
        }),
      ),
      sharedLibraries: [],
      outsideLibraries: [...new Set(parts.flatMap((part) => part.outsideLibraries))],
      opaqueSources: parts.flatMap((part) => [...part.opaqueSources, ...(unreadOf.get(part) ?? [])]),
      possibleSources: new Map(parts.flatMap(possibleSourcesOf)),
    });
  }
  for (const [name, program] of programs) {
    const linked = [...new Set(byName.get(name)?.links)].flatMap((each) => programs.get(each) ?? []);
    program.sharedLibraries = linked.filter(({ kind }) => kind !== "library");
  }
  return [...programs.values()];
}
