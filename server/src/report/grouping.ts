/** What text and the report show once, however often it occurs. */
import type { Finding, ProgramSummary, Unchecked } from "../analysis/results";
import { groupBy } from "../workspace/collections";
import { compareSeverities } from "../workspace/settings";

/** One entry for each cause, and for each finding that has none. An entry starts with its worst finding. */
export function entriesOf(findings: readonly Finding[]): Finding[][] {
  return [...groupBy(findings, (finding) => finding.cause ?? finding).values()].map((members) =>
    members.sort((a, b) => compareSeverities(a.severity, b.severity)),
  );
}

/** Reasons that hold for the same programs. */
export interface SharedReasons {
  programs: string[];
  reasons: Unchecked[];
}

/** Each reason comes once, as one missing header can leave hundreds of programs unproven. */
export function sharedReasonsOf(programs: readonly ProgramSummary[]): SharedReasons[] {
  const all = programs.flatMap(({ name, unchecked }) => unchecked.map((reason) => ({ name, reason })));
  const distinct = groupBy(all, ({ reason: { file, line, reason, remedy } }) =>
    [file, line, reason, remedy].join("\0"),
  );
  const reasons = [...distinct.values()].map((holders) => ({
    reason: holders[0].reason,
    names: [...new Set(holders.map(({ name }) => name))],
  }));
  return [...groupBy(reasons, ({ names }) => names.join("\0")).values()].map((group) => ({
    programs: group[0].names,
    reasons: group.map(({ reason }) => reason),
  }));
}
