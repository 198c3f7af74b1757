/** Puts units into programs: as the build says where it does, and by inference where it does not. */
import type { BuildDescription, BuildOrigin, TargetDescription } from "../../project/description";
import { inferPrograms } from "../../project/infer/programs";
import { ScriptedTargets } from "../../project/old-scripts/scripted-targets";
import type { Program, Unit } from "../../sema/model";
import type { LinkedIndex } from "../linked-index";
import { summariseUnits } from "./unit-summaries";

const EVIDENCE: Partial<Record<BuildOrigin, string>> = {
  settings: "stated in the settings",
  "cmake-file-api": "CMake's file API",
  "cmake-folder": "CMake's build folder",
  "dry-run": "the commands that make -n printed",
  meson: "Meson's introspection",
  "compile-commands": "compile_commands.json and the link lines beside it",
};

/** A change to a script brings a new description. */
const scriptsByBuild = new WeakMap<BuildDescription, ScriptedTargets>();

/** Also tells each unit its programs. Inference is slow enough to yield along the way. */
export function* assignPrograms(index: LinkedIndex, build: BuildDescription): Generator<void, Program[]> {
  const sources = index.units.filter((unit) => unit.role === "source");
  const programs =
    build.targets.length > 0 ? knownPrograms(sources, build) : yield* inferredPrograms(sources, index, build);
  for (const unit of index.units) unit.programs = [];
  for (const program of programs) for (const unit of program.units.keys()) unit.programs.push(program);
  return programs;
}

function knownPrograms(sources: Unit[], { targets, origin, outOfDate, units: listed }: BuildDescription): Program[] {
  const byName = new Map(targets.map((target) => [target.name, target]));
  const unitsOf = new Map(targets.map((target): [string | undefined, Unit[]] => [target.name, []]));
  for (const unit of sources) unitsOf.get(unit.target)?.push(unit);
  const read = new Set(sources.map((unit) => `${unit.target} ${unit.file}`));
  const unread = listed.filter(({ target, file }) => !read.has(`${target} ${file}`));
  const isLinked = ({ kind }: TargetDescription): boolean => kind === "executable" || kind === "shared-library";
  const librariesOf = (target: TargetDescription): TargetDescription[] => {
    const reached = new Set([target]);
    for (const { links } of reached) {
      for (const library of links.flatMap((name) => byName.get(name) ?? []))
        if (!isLinked(library)) reached.add(library);
    }
    return [...reached].slice(1);
  };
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
    programs.set(target.name, {
      name: target.name,
      kind: target.kind === "executable" || target.kind === "shared-library" ? target.kind : "library",
      known: true,
      certain: isLinked(target) && !outOfDate && !target.allowsDuplicates,
      evidence: EVIDENCE[origin] ?? origin,
      units: new Map(
        parts.flatMap((part) => unitsOf.get(part.name)?.map((unit) => [unit, archiveOf(part)] as const) ?? []),
      ),
      sharedLibraries: [],
      outsideLibraries: [...new Set(parts.flatMap((part) => part.outsideLibraries))],
      linksMath: target.linksMath,
      opaqueSources: parts.flatMap((part) => [
        ...part.opaqueSources,
        ...unread.filter((unit) => unit.target === part.name).map((unit) => unit.file),
      ]),
    });
  }
  for (const [name, program] of programs) {
    const linked = [...new Set(byName.get(name)?.links)].flatMap((each) => programs.get(each) ?? []);
    program.sharedLibraries = linked.filter(({ kind }) => kind !== "library");
  }
  return [...programs.values()];
}

function* inferredPrograms(sources: Unit[], index: LinkedIndex, build: BuildDescription): Generator<void, Program[]> {
  const scripts = scriptsByBuild.get(build) ?? new ScriptedTargets(index.files);
  scriptsByBuild.set(build, scripts);
  const summaries = yield* summariseUnits(sources, index);
  for (const [i, { file }] of sources.entries()) {
    if (!summaries[i].isListed && scripts.names(file))
      summaries[i].scriptedWith = (other) => scripts.relationOf(file, sources[other].file);
  }
  // A file on which odrlint failed may need a unit, or be the one that is needed.
  const failed = [...index.failures.all.keys()];
  const isWhole = failed.length === 0;
  return inferPrograms(summaries).map(({ members, ...program }) => ({
    ...program,
    certain: program.certain && isWhole,
    kind: build.partial ? "library" : program.kind,
    known: false,
    units: new Map(members.map((member) => [sources[member], undefined])),
    sharedLibraries: [],
    outsideLibraries: [],
    opaqueSources: [...(build.opaqueSources ?? []), ...failed],
  }));
}
