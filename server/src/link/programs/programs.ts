/** Puts units into programs: as the build says where it does, and by inference where it does not. */
import type { BuildDescription, BuildOrigin, TargetDescription } from "../../project/description";
import { inferPrograms } from "../../project/infer/programs";
import { uniqueName } from "../../project/links/objects";
import { ENTRY_POINTS } from "../../sema/known/entry-points";
import type { Program, Unit } from "../../sema/model";
import { groupBy } from "../../workspace/collections";
import { isInside } from "../../workspace/paths";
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
  if (isInferred) {
    const inferred = yield* inferredPrograms(sources, loose, index, build);
    for (const program of programs) takeWhatIsNeeded(program, inferred, loose);
    const own = inferred.filter(({ root }) => loose.has(root));
    const unmatched = stated.filter((program) => !program.known && !programs.includes(program));
    const taken = new Set(programs.map(({ name }) => name));
    for (const { program } of matchedWith(unmatched, own, build))
      programs.push({ ...program, name: uniqueName(program.name, taken) });
  }
  for (const unit of index.units) unit.programs = [];
  for (const program of programs) for (const unit of program.units.keys()) unit.programs.push(program);
  return programs;
}

interface Inferred {
  root: Unit;
  program: Program;
}

/**
 * A program whose list of sources is open gets the loose units that its `main` leads to. They count as members of a
 * static library, so nothing rests on one unless it is shown to be needed.
 */
function takeWhatIsNeeded({ targets, units }: Program, inferred: readonly Inferred[], loose: ReadonlySet<Unit>): void {
  const open = targets.find(({ script }) => script?.unknowns.sources.length);
  if (!open) return;
  const files = new Set([...units].flatMap(([{ file }, archive]) => (archive === undefined ? file : [])));
  const alike = inferred.find(({ root, program }) => program.kind === "executable" && files.has(root.file));
  for (const unit of alike?.program.units.keys() ?? [])
    if (loose.has(unit) && !units.has(unit)) units.set(unit, open.name);
}

/** Where a script has one executable whose sources it does not name, and its folder has one `main`, they are one program. */
function matchedWith(
  unmatched: readonly Program[],
  inferred: readonly Inferred[],
  { scripts }: BuildDescription,
): Inferred[] {
  const folderOfTarget = ({ name }: Program): string | undefined => scripts.targets.get(name)?.build.folder;
  const byFolder = groupBy(
    unmatched.filter(({ kind }) => kind === "executable"),
    folderOfTarget,
  );
  const matches = new Map<Inferred, Program>();
  for (const [folder = "", targets] of byFolder) {
    const mains = inferred.filter(({ root, program }) => program.kind === "executable" && isInside(root.file, folder));
    if (targets.length === 1 && mains.length === 1) matches.set(mains[0], targets[0]);
  }
  return inferred.map((each) => {
    const stated = matches.get(each);
    if (!stated) return each;
    const { certain, evidence, units } = each.program;
    const program = {
      ...stated,
      certain: certain && stated.certain,
      evidence,
      units: new Map([...units, ...stated.units]),
    };
    return { ...each, program };
  });
}

/** They may draw on any unit, as on a library that has a script of its own. */
function* inferredPrograms(
  all: Unit[],
  loose: ReadonlySet<Unit>,
  index: LinkedIndex,
  build: BuildDescription,
): Generator<void, Inferred[]> {
  // A library that is built both static and shared would otherwise be its own rival.
  const files = new Set<string>();
  const sources = all.filter((unit) => loose.has(unit) || files.size < files.add(unit.file).size);
  const summaries = yield* summariseUnits(sources, index);
  // A file on which odrlint failed may need a unit, or be the one that is needed.
  const failed = [...index.failures.all.keys()];
  const isWhole = failed.length === 0;
  return inferPrograms(summaries).map(({ root, members, name, kind, certain, evidence }) => ({
    root: sources[root],
    program: {
      name,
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
    },
  }));
}
