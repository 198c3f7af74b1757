/** Puts units into programs: as the build says where it does, and by inference where it does not. */
import type { BuildDescription, BuildOrigin, TargetDescription } from "../../project/description";
import { inferPrograms } from "../../project/infer/programs";
import { uniqueName } from "../../project/links/objects";
import { ENTRY_POINTS } from "../../sema/known/entry-points";
import type { Program, Unit } from "../../sema/model";
import { lineOf } from "../libraries/link-lines";
import type { LinkedIndex } from "../linked-index";
import { definitionsIn } from "./entries";
import { knownPrograms } from "./known-programs";
import { summariseUnits } from "./unit-summaries";

const EVIDENCE: Partial<Record<BuildOrigin, string>> = {
  settings: "stated in the settings",
  "cmake-file-api": "CMake's file API",
  "cmake-folder": "CMake's build folder",
  "dry-run": "the commands that make -n printed",
  meson: "Meson's introspection",
  "compile-commands": "compile_commands.json and the link lines beside it",
};

/** Whether an edit of the code, and not only of the build, can change the programs. */
export function restOnCode({ targets, looseUnits = [] }: BuildDescription): boolean {
  return targets.length === 0 || looseUnits.length > 0 || targets.some(mayBeNoProgram);
}

/** Without a `main` in view, such a target tells too little. */
function mayBeNoProgram({ kind, script }: TargetDescription): boolean {
  return kind === "executable" && (script?.isOnlyIfEntry === true || Boolean(script?.unknowns.sources.length));
}

/** Also tells each unit its programs. Inference is slow enough to yield along the way. */
export function* assignPrograms(index: LinkedIndex, build: BuildDescription): Generator<void, Program[]> {
  const sources = index.units.filter((unit) => unit.role === "source");
  const stated = knownPrograms(sources, build, EVIDENCE[build.origin] ?? build.origin);
  const isProgram = (program: Program): boolean => {
    const [target] = program.targets;
    const entries = target.script?.entryPoints ?? ENTRY_POINTS;
    if (!program.known && program.units.size === 0) return false;
    return !mayBeNoProgram(target) || definitionsIn(program, entries, index).length > 0;
  };
  const programs = stated.filter(isProgram);
  for (const program of programs)
    if (program.kind === "shared-library") program.forbidsUndefined = lineOf(program, index)?.allowsUndefined === false;
  const spokenFor = new Set(
    stated.flatMap((program) => (program.known || programs.includes(program) ? [...program.units.keys()] : [])),
  );
  const loose = new Set(sources.filter((unit) => !spokenFor.has(unit)));
  const isInferred = build.targets.length === 0 || (build.origin === "scripts" && loose.size > 0);
  if (isInferred) programs.push(...(yield* inferredPrograms(sources, loose, programs, index, build)));
  for (const unit of index.units) unit.programs = [];
  for (const program of programs) for (const unit of program.units.keys()) unit.programs.push(program);
  return programs;
}

/** Those that start in a loose unit. They may draw on any other, as on a library that has a script of its own. */
function* inferredPrograms(
  all: Unit[],
  loose: ReadonlySet<Unit>,
  stated: readonly Program[],
  index: LinkedIndex,
  build: BuildDescription,
): Generator<void, Program[]> {
  // A library that is built both static and shared would otherwise be its own rival.
  const files = new Set<string>();
  const sources = all.filter((unit) => loose.has(unit) || files.size < files.add(unit.file).size);
  const summaries = yield* summariseUnits(sources, index);
  // A file on which odrlint failed may need a unit, or be the one that is needed.
  const failed = [...index.failures.all.keys()];
  const isWhole = failed.length === 0;
  const taken = new Set(stated.map(({ name }) => name));
  return inferPrograms(summaries)
    .filter(({ root }) => loose.has(sources[root]))
    .map(({ members, name, kind, certain, evidence }) => ({
      name: uniqueName(name, taken),
      kind: build.partial ? "library" : kind,
      known: false,
      certain: certain && isWhole,
      evidence,
      targets: [],
      units: new Map(members.map((member) => [sources[member], undefined])),
      sharedLibraries: [],
      outsideLibraries: [],
      opaqueSources: [...(build.opaqueSources ?? []), ...failed],
      possibleSources: new Map(),
    }));
}
