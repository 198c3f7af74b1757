/** An executable that nothing starts. */
import { compareEntities, isReadWhole } from "../../sema/entities";
import { ENTRY_POINTS, MAIN_FUNCTIONS } from "../../sema/known/entry-points";
import type { Entity, Program, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import { RawText } from "../../sema/raw-text";
import { has, Is } from "../../syntax/facts";
import { isInside } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";
import { definitionsIn } from "./entries";

export interface MissingEntry {
  /** The function that is needed. */
  name: string;
  /** A function of the program that was most likely meant. */
  nearMiss: Entity | undefined;
}

/** Each lets a program start elsewhere, or brings start-up code of its own. */
const STARTS_ELSEWHERE =
  /^(-e|--entry(=.*)?|-nostartfiles|-nostdlib|-r|-T.*|--script.*|--defsym.*|--?specs.*|-fsanitize=.*fuzzer.*|[-/]entry:.*|[-/]noentry)$/i;

/** Undefined if it has an entry point, or if something out of view may be one. */
export function missingEntryOf(program: Program, index: LinkedIndex): MissingEntry | undefined {
  const [target] = program.targets;
  if (program.kind !== "executable" || !target?.link || target.borrowedSources) return undefined;
  const called = target.script?.entryPoints;
  const words = target.link.words.flatMap(({ text }) => text.replace(/^-Wl,/, "").split(","));
  const wanted = called ? called.map((name) => [name]) : [startersOf(words, target.link.driver)];
  const names = wanted.find((each) => definitionsIn(program, each, index).length === 0);
  // A sketch may replace the framework's `main`.
  if (!names || (called && definitionsIn(program, ["main"], index).length > 0)) return undefined;
  if (!program.known || words.some((word) => STARTS_ELSEWHERE.test(word))) return undefined;
  const others = MAIN_FUNCTIONS.filter((name) => !names.includes(name));
  const standIns = ENTRY_POINTS.filter((name) => !MAIN_FUNCTIONS.includes(name) && name !== "DllMain");
  if (!called && definitionsIn(program, standIns, index).length > 0) return undefined;
  const nearMiss =
    definitionsIn(program, called ? [] : others, index)[0] ?? misplacedIn(program.units, names[0], index);
  return mayComeUnseen(program, names, index) && !(called && isFrameworkAlone(program, index))
    ? undefined
    : { name: names[0], nearMiss };
}

/** MSVC's linker chooses by the subsystem. MinGW has a `main` that calls `WinMain`. */
function startersOf(words: readonly string[], driver: string): readonly string[] {
  const subsystem = words.map((word) => /^[-/]subsystem:(\w+)/i.exec(word)?.[1].toLowerCase()).findLast(Boolean);
  if (subsystem === "windows") return ["WinMain", "wWinMain"];
  if (subsystem === "console") return ["main", "wmain"];
  return /mingw|\.exe$|(^|[\\/-])(link|cl)$/i.test(driver) || process.platform === "win32" ? MAIN_FUNCTIONS : ["main"];
}

/** `app::main`, or `Main`. */
export function misplacedIn(
  units: ReadonlySet<Unit> | Program["units"],
  name: string,
  { table }: LinkedIndex,
): Entity | undefined {
  return [name, name[0].toUpperCase() + name.slice(1), name.toUpperCase(), name.toLowerCase()]
    .flatMap((spelling) => table.outsideClassesNamed(spelling))
    .filter(
      ({ declaration, placement }) =>
        declaration.kind === "function" && declaration.body && overlaps(placement.units, units),
    )
    .sort(compareEntities)[0];
}

/** With a framework, the libraries and headers that are out of view call the entry points, and do not define them. */
function isFrameworkAlone({ opaqueSources, possibleSources, units }: Program, index: LinkedIndex): boolean {
  return (
    opaqueSources.length === 0 &&
    possibleSources.size === 0 &&
    ![...units.keys()].some((unit) => hasUnreadCode(unit, index))
  );
}

function mayComeUnseen(program: Program, names: readonly string[], index: LinkedIndex): boolean {
  const linked = [program, ...program.sharedLibraries];
  const text = index.service(RawText);
  const spellsIt = (file: string): boolean =>
    names.some((name) => text.occurrencesOf(name, file).some(({ next, previous }) => next === "(" && previous !== "."));
  // A test framework's header may hold a `main`, and a flag that is not known may switch one on.
  const isUnseen = (unit: Unit, file: string): boolean =>
    unit.request.guessIncludes || !isInside(file, index.files.root);
  return linked.some(
    ({ known, targets, outsideLibraries, opaqueSources, possibleSources, units }) =>
      !known ||
      outsideLibraries.length + opaqueSources.length > 0 ||
      targets.some(({ script }) => script?.unknowns.link.length) ||
      [...possibleSources.keys()].some(spellsIt) ||
      [...units.keys()].some(
        (unit) =>
          !isReadWhole(unit) ||
          hasUnreadCode(unit, index) ||
          unit.files.some((file) => isUnseen(unit, file) && mayDefine(file)),
      ),
  );

  function mayDefine(file: string): boolean {
    return spellsIt(file) && !misplacedIn(program.units, names[0], index)?.placement.file.includes(file);
  }
}

/** A macro that was not found, such as `QTEST_MAIN(Test)`, leaves a declaration that was not understood. */
function hasUnreadCode({ visits, problems }: Unit, { files }: LinkedIndex): boolean {
  return (
    problems.some(
      ({ kind, file }) => (kind === "error-directive" || kind === "unreadable") && isInside(file, files.root),
    ) ||
    visits.some(
      ({ placement }) =>
        placement?.parsed.imbalance ??
        placement?.entities.some(
          ({ declaration, parent }) => !parent && (declaration.kind === "unknown" || has(declaration, Is.Uncertain)),
        ),
    )
  );
}
