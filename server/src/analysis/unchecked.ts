/** Gathers, for each program, all that keeps odrlint from promising that it links. */
import type { PlacedDoubt } from "../link/doubt";
import type { LinkedIndex } from "../link/linked-index";
import { uncheckedIn } from "../link/programs/unchecked";
import type { Silenced } from "../link/undefined/passes";
import { UnresolvedSymbols } from "../link/undefined/unresolved";
import type { BuildDescription } from "../project/description";
import type { RuleId } from "../rules/rule-info";
import type { Program } from "../sema/model";
import { compareText, nameOf } from "../workspace/paths";
import type { Checker } from "./findings";
import { summariseProgram } from "./inspection";
import type { Locator } from "./locator";
import type { Finding, Silence, Unchecked } from "./results";
import { VERDICT_OF_ERROR } from "./verdicts";
import type { UnjudgedProgram } from "./verdicts";

/** Hundreds of programs may each lack hundreds of headers, and the first few tell the story. */
const MOST_REASONS = 24;

export interface FinishedCheck {
  index: LinkedIndex;
  build: BuildDescription;
  checker: Checker;
  findings: readonly Finding[];
  locator: Locator;
}

function silencedIn(index: LinkedIndex): Silenced[] {
  return index.instancesOf(UnresolvedSymbols).flatMap(({ silences }) => silences);
}

export function silencesOf({ index, locator }: FinishedCheck): Silence[] {
  const byPlace = new Map<string, Silence>();
  for (const { declared, doubt, programs } of silencedIn(index)) {
    const location = locator.locate(index.nameSpan(declared));
    const symbol = index.identity.spell(declared);
    const key = `${location.file}:${location.start} ${symbol}`;
    const known = byPlace.get(key);
    const names = [...new Set([...(known?.programs ?? []), ...programs.map(({ name }) => name)])].sort(compareText);
    const { reason, remedy } = known && compareText(known.reason, doubt.reason) < 0 ? known : doubt;
    byPlace.set(key, { location, symbol, reason, remedy, programs: names });
  }
  return [...byPlace.values()].sort(
    (a, b) =>
      compareText(a.location.file, b.location.file) ||
      a.location.start - b.location.start ||
      compareText(a.symbol, b.symbol),
  );
}

/** Yields after each program. */
export function* programsOf(check: FinishedCheck): Generator<void, UnjudgedProgram[]> {
  const { index, build, locator } = check;
  const ofChecking = doubtsOfChecking(check);
  const place = ({ reason, remedy, file, offset }: PlacedDoubt): Unchecked =>
    offset === undefined
      ? { reason, remedy, file }
      : { reason, remedy, file, line: locator.locate({ file, start: offset, end: offset }).line };
  const programs: UnjudgedProgram[] = [];
  for (const program of index.programs) {
    const doubts = [...uncheckedIn(program, build, index), ...(ofChecking.get(program) ?? [])];
    const unchecked = doubts.slice(0, MOST_REASONS).map(place);
    if (doubts.length > MOST_REASONS) {
      const reason = `There are ${doubts.length - MOST_REASONS} more reasons.`;
      unchecked.push({ ...place(doubts[MOST_REASONS]), reason, remedy: "Settle those above to see them." });
    }
    programs.push({ ...summariseProgram(program, index), unchecked });
    yield;
  }
  return programs;
}

/** Stands in for `programsOf` where that has failed. */
export function unprovenPrograms(index: LinkedIndex): UnjudgedProgram[] {
  const unchecked = [doubtOfFailure(index.files.root)];
  return index.programs.map((program) => ({ ...summariseProgram(program, index), unchecked }));
}

function doubtOfFailure(file: string): PlacedDoubt {
  return { reason: `${nameOf(file)} was not fully checked.`, remedy: "See the note on it.", file };
}

/** What the rules left open: silences, hidden findings, rules that are off, and files on which odrlint failed. */
function doubtsOfChecking({ index, checker, findings }: FinishedCheck): Map<Program, PlacedDoubt[]> {
  const doubts = new Map(index.programs.map((program): [Program, PlacedDoubt[]] => [program, []]));
  const add = (programs: Iterable<Program>, doubt: PlacedDoubt): void => {
    for (const program of programs) doubts.get(program)?.push(doubt);
  };
  for (const { declared, doubt, programs } of silencedIn(index)) {
    const { file, start } = index.nameSpan(declared);
    const reason = `No definition of \`${index.identity.spell(declared)}\` was found. ${doubt.reason}`;
    if (doubt.outcome !== "supplied") add(programs, { reason, remedy: doubt.remedy, file, offset: start });
  }
  const shown = new Set(findings.map(({ key }) => key));
  for (const [key, { rule, symbol, severity, at, programs = [] }] of checker.faults) {
    if (shown.has(key) || checker.folded.has(key) || severity === "info" || !VERDICT_OF_ERROR[rule]) continue;
    if (severity === "warning" && /-in-header$/.test(rule)) continue;
    const reason = `The ${rule} finding on \`${symbol}\` is suppressed or excluded.`;
    add(programs, { reason, remedy: "Fix that finding.", file: at.file, offset: at.start });
  }
  for (const rule of Object.keys(VERDICT_OF_ERROR) as RuleId[]) {
    if (checker.rules.some(({ info }) => info.id === rule)) continue;
    add(index.programs, { reason: `The rule ${rule} is off.`, remedy: "Turn it on.", file: index.files.root });
  }
  for (const file of checker.failures.keys()) {
    const readers = index.units.filter((unit) => unit.files.includes(file));
    add(file === index.files.root ? index.programs : index.programsOf(readers), doubtOfFailure(file));
  }
  for (const list of doubts.values())
    list.sort(
      (a, b) => compareText(a.file, b.file) || (a.offset ?? 0) - (b.offset ?? 0) || compareText(a.reason, b.reason),
    );
  return doubts;
}
