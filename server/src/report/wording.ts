/** The words that all kinds of output share. The page's script uses this, so it imports nothing of Node's. */
import { WORST_FIRST } from "../workspace/settings";
import { totalOf } from "./counts";
import type { Counts, Place, ReportData, ReportProgram, Verdict } from "./report-data";

export const VERDICT_NAMES: Record<Verdict, string> = {
  "will-not-build": "Will not build",
  "will-not-link": "Will not link",
  unproven: "Unproven",
  unsafe: "Links but is unsafe",
  clean: "Clean",
};

const KIND_NAMES: Record<ReportProgram["kind"], string> = {
  executable: "executable",
  "shared-library": "shared library",
  library: "library",
};

export const OUTSIDE_PROGRAMS = "Outside any program";
export const NOTES_TITLE = "What odrlint could not read, or had to assume";

export function formatNumber(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "2 errors, 1 info", or nothing. */
export function describeCounts(counts: Counts): string {
  return WORST_FIRST.filter((severity) => counts[severity] > 0)
    .map((severity) => (severity === "info" ? `${formatNumber(counts.info)} info` : plural(counts[severity], severity)))
    .join(", ");
}

export function describePlace({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`;
}

export function describeVerdict({ verdict }: ReportProgram): string {
  return VERDICT_NAMES[verdict];
}

export function describeProgram({ kind, units }: ReportProgram): string {
  return `${KIND_NAMES[kind]}, ${plural(units, "unit")}`;
}

/** Headers that no source includes are checked too, but they are not counted as units. */
export function describeUnits({ units, files }: { units: number; files: number }): string {
  return units === 0 && files > 0 ? "headers only" : plural(units, "unit");
}

export function describeCoverage({ coverage }: ReportData): string {
  return `Read ${plural(coverage.files, "file")} and ${plural(coverage.lines, "line")} in ${describeUnits(coverage)}`;
}

/** The worst news, in one line. */
export function headlineOf({ programs, counts, outsidePrograms, coverage }: ReportData): string {
  const share = (...verdicts: Verdict[]): number => programs.filter((each) => verdicts.includes(each.verdict)).length;
  const subject = (count: number): string =>
    programs.length === 1 ? "The program" : `${formatNumber(count)} of ${plural(programs.length, "program")}`;

  const broken = share("will-not-build", "will-not-link");
  if (broken > 0) return `${subject(broken)} will not ${share("will-not-build") > 0 ? "build" : "link"}`;
  if (outsidePrograms.error > 0) return `${plural(outsidePrograms.error, "error")} outside any program`;
  const doubtful = programs.filter((program) => program.mayNotLink).length;
  if (doubtful > 0) return `${subject(doubtful)} may not link`;
  const unsafe = share("unsafe");
  if (unsafe > 0) return `${subject(unsafe)} ${unsafe === 1 ? "links but is" : "link but are"} unsafe`;
  if (outsidePrograms.warning > 0) return `${plural(outsidePrograms.warning, "warning")} outside any program`;
  if (totalOf(counts) > 0) return "No errors or warnings";
  return coverage.files === 0 ? "Nothing was checked" : "No linkage or ODR faults found";
}

/** What to make of a report with no findings. */
export function emptyAdviceOf({ coverage, notes }: ReportData): string {
  if (coverage.files === 0) {
    return "No C or C++ file was read. Check the folder, and what `.gitignore` and `.odrlint.json` exclude.";
  }
  if (notes.length > 0) {
    return "odrlint is silent about code that it cannot read, so see the notes before you rely on this.";
  }
  return "odrlint has nothing to report on this code, and no notes on what it read.";
}

/** Splits a message at its backticks: the pieces at odd indexes are code. */
export function splitAtCode(message: string): string[] {
  return message.split(/`([^`]+)`/);
}
