/** What stands between a program with no findings and the promise that it links. */
import type { Problem } from "../../preprocess/segment";
import type { BuildDescription } from "../../project/description";
import type { Unknown } from "../../project/scripts/evaluation";
import { isStandardHeader } from "../../project/standard-headers";
import { fileOf, offsetOf, positionOf } from "../../sema/entities";
import { MATH_HEADERS, SYSTEM_HEADER_FOLDER } from "../../sema/known/c-library";
import { MAIN_FUNCTIONS } from "../../sema/known/entry-points";
import type { Placement, Program, Unit } from "../../sema/model";
import { includedPlacementsOf } from "../../sema/modules";
import { has, Is } from "../../syntax/facts";
import { groupBy } from "../../workspace/collections";
import { isInside, nameOf } from "../../workspace/paths";
import { CONFIGURE, FIND_THE_HEADER, ONLY_A_BUILD } from "../doubt";
import type { PlacedDoubt } from "../doubt";
import type { LinkedIndex } from "../linked-index";
import { ArchiveOrder } from "./archive-order";
import { definitionsIn } from "./entries";
import { doubtOfUnknown } from "./script-places";

const INCLUDE_LINE = /^[ \t]*#[ \t]*include[ \t]*["<]([^">\r\n]+)/gm;

interface IncludeLine {
  name: string;
  /** The name without its folders. */
  last: string;
  offset: number;
}

/** A unit's list of visits is replaced whenever it is read again, and most edits leave most units alone. */
const doubtsByReading = new WeakMap<Unit["visits"], PlacedDoubt[]>();
const doubtsByPlacement = new WeakMap<Placement, PlacedDoubt[]>();
const includesByPlacement = new WeakMap<Placement, IncludeLine[]>();

/** Each reason once, at the first place where it arises. */
export function uncheckedIn(program: Program, build: BuildDescription, index: LinkedIndex): PlacedDoubt[] {
  const byReason = new Map<string, PlacedDoubt>();
  const add = (doubt: PlacedDoubt): void => {
    if (!byReason.has(doubt.reason)) byReason.set(doubt.reason, doubt);
  };
  for (const doubt of doubtsOfLink(program, build, index)) add(doubt);
  for (const unit of program.units.keys()) doubtsOfUnit(unit, index).forEach(add);
  return [...byReason.values()];
}

function* doubtsOfLink(program: Program, build: BuildDescription, index: LinkedIndex): Generator<PlacedDoubt> {
  const [first] = program.units.keys();
  const file = program.targets[0]?.script?.at.file ?? build.file ?? first?.file ?? index.files.root;
  const [target] = program.targets;
  if (!target) {
    yield { file: first?.file ?? file, reason: "Its sources and link line were inferred.", remedy: CONFIGURE };
    return;
  }
  if (build.origin === "settings")
    yield {
      file,
      reason: "The settings state its sources, but not its link line.",
      remedy: "Let odrlint read the build itself.",
    };
  yield* doubtsOfScripts(program, index);
  if (build.outOfDate)
    yield {
      file,
      reason: "The build description is out of date, or a part of it could not be read.",
      remedy: "Configure the project again.",
    };
  for (const source of program.opaqueSources)
    yield {
      file: source,
      reason: `It links ${nameOf(source)}, which is not C or C++ source that odrlint can read.`,
      remedy: index.files.isFile(source) ? ONLY_A_BUILD : "Build the project once, so that the file exists.",
    };
  if (program.kind === "library") return;
  for (const library of program.outsideLibraries)
    yield { file, reason: `It links \`${library}\`, which odrlint does not read.`, remedy: ONLY_A_BUILD };
  if (program.kind !== "executable") return;
  if (!target.script?.entryPoints && definitionsIn(program, MAIN_FUNCTIONS, index).length === 0)
    yield { file, reason: "No `main` was found in it.", remedy: "Add the source that defines `main` to the target." };
  yield* index.service(ArchiveOrder).doubtsOf(program);
  yield* doubtsOfMathLibrary(program);
}

function* doubtsOfScripts({ targets, possibleSources }: Program, index: LinkedIndex): Generator<PlacedDoubt> {
  const scripts = targets.flatMap(({ script }) => script ?? []);
  const unknowns: [string, Unknown | undefined][] = [
    ["Whether it is built depends", targets[0].script?.dependsOn],
    ["Its sources depend", scripts.flatMap((script) => script.unknowns.sources)[0] ?? [...possibleSources.values()][0]],
    ["Its flags depend", scripts.flatMap((script) => script.unknowns.flags)[0]],
    [
      "Its link line depends",
      targets[0].script?.unknowns.link[0] ?? targets[0].link?.words.find((word) => word.dependsOn)?.dependsOn,
    ],
  ];
  for (const [subject, unknown] of unknowns)
    if (unknown) yield { ...doubtOfUnknown(subject, unknown, index), file: unknown.at.file, offset: unknown.at.start };
  if (targets[0].borrowedSources && targets[0].script)
    yield {
      file: targets[0].script.at.file,
      reason: "Its sources were read with the flags of another build.",
      remedy: "Choose this build with the `buildScript` setting.",
    };
}

/** The C++ driver brings libm, and the C driver does not. */
function* doubtsOfMathLibrary({ units, linksMath }: Program): Generator<PlacedDoubt> {
  if (linksMath || [...units.keys()].some(({ request }) => request.flags.language === "c++")) return;
  const user = [...units.keys()].find(({ files }) => files.some((file) => MATH_HEADERS.includes(nameOf(file))));
  if (user)
    yield {
      file: user.file,
      reason: "It includes the mathematical functions of C, and its link line has no `-lm`.",
      remedy: "Link the library `m`.",
    };
}

function doubtsOfUnit(unit: Unit, index: LinkedIndex): PlacedDoubt[] {
  let doubts = doubtsByReading.get(unit.visits);
  if (doubts) return doubts;
  doubts = unit.problems.flatMap((problem) => doubtOfProblem(problem, index));
  for (const placement of includedPlacementsOf(unit)) doubts.push(...doubtsOfPlacement(placement));
  doubts.push(...doubtsOfOutsideHeaders(unit, index));
  doubtsByReading.set(unit.visits, doubts);
  return doubts;
}

function doubtOfProblem({ kind, file, offset, detail }: Problem, { files }: LinkedIndex): PlacedDoubt[] {
  const name = nameOf(file);
  const placed = (reason: string, remedy: string): PlacedDoubt[] => [{ file, offset, reason, remedy }];
  switch (kind) {
    case "missing-include":
    case "missing-standard-header":
      return placed(`The header \`${detail}\` was not found.`, FIND_THE_HEADER);
    case "error-directive":
      return placed(`An \`#error\` in ${name} was reached.`, "Give odrlint the flags of the real build.");
    case "unreadable":
      return placed(`${name} was not read, because ${detail}.`, "Mend that, or exclude the file.");
    case "bad-directive":
      return isInside(file, files.root)
        ? placed(`A directive in ${name} could not be evaluated.`, "Define the macros that it needs.")
        : [];
  }
}

function doubtsOfPlacement(placement: Placement): PlacedDoubt[] {
  let doubts = doubtsByPlacement.get(placement);
  if (doubts) return doubts;
  doubtsByPlacement.set(placement, (doubts = []));
  const { parsed, entities } = placement;
  if (parsed.imbalance) {
    const { file, offset } = positionOf(placement, parsed.imbalance.at);
    doubts.push({ file, offset, reason: `${nameOf(file)} was not read to its end.`, remedy: "See the note on it." });
  }
  const unread = entities.find(({ declaration }) => declaration.kind === "unknown" || has(declaration, Is.Uncertain));
  if (unread)
    doubts.push({
      file: fileOf(unread),
      offset: offsetOf(unread),
      reason: `A declaration in ${nameOf(fileOf(unread))} was not understood.`,
      remedy: "Make sure that the macros in it are defined.",
    });
  return doubts;
}

/** What a unit calls in an installed library is not among its needs, so that library could be missing unnoticed. */
function* doubtsOfOutsideHeaders({ visits, files: read }: Unit, index: LinkedIndex): Generator<PlacedDoubt> {
  const inWorkspace = new Set(visits.map((visit) => visit.file));
  const outsideByName = groupBy(
    read.filter((file) => !inWorkspace.has(file)),
    nameOf,
  );
  for (const { placement } of visits) {
    for (const { name, last, offset } of placement ? otherThanSystemIncludes(placement, index) : []) {
      const isIt = (file: string): boolean => file.endsWith(`/${name}`);
      if (!placement || !outsideByName.get(last)?.some(isIt) || visits.some(({ file }) => isIt(file))) continue;
      const reason = `It includes \`${name}\`, and odrlint does not check which library that needs.`;
      yield { file: placement.file, offset, reason, remedy: ONLY_A_BUILD };
    }
  }
}

function otherThanSystemIncludes(placement: Placement, { files }: LinkedIndex): IncludeLine[] {
  let lines = includesByPlacement.get(placement);
  lines ??= [...(files.read(placement.file) ?? "").matchAll(INCLUDE_LINE)]
    .map((match) => ({ name: match[1], last: nameOf(match[1]), offset: match.index }))
    .filter(({ name }) => !isStandardHeader(name) && !SYSTEM_HEADER_FOLDER.test(name));
  includesByPlacement.set(placement, lines);
  return lines;
}
