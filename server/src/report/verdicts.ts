/** What the findings mean for each program. */
import type { Finding, ProgramSummary } from "../analysis/results";
import type { RuleId } from "../rules/rule-info";
import { compareText } from "../workspace/paths";
import { compareCounts, countBySeverity } from "./counts";
import type { ReportProgram, Verdict } from "./report-data";

const VERDICTS_WORST_FIRST: readonly Verdict[] = ["will-not-build", "will-not-link", "unsafe", "clean"];

/** Who rejects a rule's errors. The other rules describe code that builds. */
const VERDICT_OF_ERROR: Partial<Record<RuleId, Verdict>> = {
  "static-on-member-definition": "will-not-build",
  "module-conflict": "will-not-build",
  "missing-typename": "will-not-build",
  "missing-template": "will-not-build",
  "function-in-header": "will-not-link",
  "variable-in-header": "will-not-link",
  "source-included": "will-not-link",
  "duplicate-definition": "will-not-link",
  "extern-c-mismatch": "will-not-link",
  "undefined-symbol": "will-not-link",
  "definition-not-visible": "will-not-link",
};

/** Worst first. */
export function judgePrograms(programs: readonly ProgramSummary[], findings: readonly Finding[]): ReportProgram[] {
  const findingsIn = new Map(programs.map((program) => [program.name, [] as Finding[]]));
  for (const finding of findings) for (const name of finding.programs) findingsIn.get(name)?.push(finding);
  const unitsOf = unitsByProgram(programs);
  const inferred = new Set(programs.filter(({ known }) => !known).map(({ name }) => name));
  const mayNotLink = (name: string): boolean =>
    inferred.has(name) && (findingsIn.get(name) ?? []).some((finding) => isSoftenedLinkError(finding, unitsOf));
  const ownVerdicts = new Map(
    [...findingsIn].map(([name, own]) => [
      name,
      worstVerdict([...own.map(verdictOf), mayNotLink(name) ? "unsafe" : "clean"]),
    ]),
  );
  const librariesOf = new Map(programs.map((program) => [program.name, program.sharedLibraries]));

  return programs
    .map(({ name, kind, known, evidence, units }): ReportProgram => {
      // A program is no better than the shared libraries that it loads. A set's loop visits what is added to it.
      const loaded = new Set([name]);
      for (const next of loaded) for (const library of librariesOf.get(next) ?? []) loaded.add(library);
      const verdict = worstVerdict([...loaded].map((each) => ownVerdicts.get(each) ?? "clean"));
      const cause = [...loaded].find((each) => ownVerdicts.get(each) === verdict);
      return {
        name,
        kind,
        known,
        evidence,
        units: units.length,
        verdict,
        counts: countBySeverity(findingsIn.get(name) ?? []),
        inheritedFrom: cause === name ? undefined : cause,
        mayNotLink: verdict === "unsafe" && mayNotLink(name),
      };
    })
    .sort(
      (a, b) =>
        VERDICTS_WORST_FIRST.indexOf(a.verdict) - VERDICTS_WORST_FIRST.indexOf(b.verdict) ||
        compareCounts(a.counts, b.counts) ||
        compareText(a.name, b.name),
    );
}

export function unitsByProgram(programs: readonly ProgramSummary[]): Map<string, Set<string>> {
  return new Map(programs.map(({ name, units }) => [name, new Set(units.map(({ file }) => file))]));
}

/** The settings decide what counts as unsafe, but they cannot change what the compiler and the linker accept. */
function verdictOf({ rule, severity, originalSeverity }: Finding): Verdict {
  const failure = originalSeverity === "error" ? VERDICT_OF_ERROR[rule] : undefined;
  return failure ?? (severity === "info" ? "clean" : "unsafe");
}

/** In an inferred program, a linker's error is reported as a warning. */
function isSoftenedLinkError(finding: Finding, unitsOf: ReadonlyMap<string, Set<string>>): boolean {
  const { rule, originalSeverity, programs, includeChains } = finding;
  if (originalSeverity !== "warning" || VERDICT_OF_ERROR[rule] !== "will-not-link") return false;
  // These two also warn of a header that only one unit of each program includes, and that does link.
  const needsTwoUnits = rule === "function-in-header" || rule === "variable-in-header";
  return (
    !needsTwoUnits ||
    programs.some((name) => includeChains.filter(({ unit }) => unitsOf.get(name)?.has(unit)).length > 1)
  );
}

function worstVerdict(verdicts: readonly Verdict[]): Verdict {
  return VERDICTS_WORST_FIRST.find((verdict) => verdicts.includes(verdict)) ?? "clean";
}
