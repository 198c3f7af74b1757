/** Which code actions there are at a place. Offering is cheap: each only carries the plan for computing it. */
import { type CodeAction, CodeActionKind, type Diagnostic, type Position, type Range } from "vscode-languageserver";
import type { Finding } from "../analysis/results";
import type { FixOffer } from "../fixes/edit";
import type { RuleId } from "../rules/rule-info";
import { nameOf } from "../workspace/paths";
import { diagnosticsOf, type UriOf } from "./diagnostics";

export const FIX_ALL_KIND = `${CodeActionKind.SourceFixAll}.odrlint`;
const MOVE_KIND = `${CodeActionKind.Refactor}.move`;
export const ACTION_KINDS = [CodeActionKind.QuickFix, MOVE_KIND, CodeActionKind.RefactorRewrite, FIX_ALL_KIND];

export type Plan =
  | { type: "fix"; findingKey: string; offer: FixOffer }
  | { type: "ignore"; findingKey: string; line: number; scope: "line" | "file" }
  | { type: "fix-rule"; rule: RuleId }
  | { type: "fix-all" }
  | { type: "refactor"; offset: number; offer: FixOffer };

export interface PlannedAction {
  action: CodeAction;
  plan: Plan;
}

export function safeOfferOf(finding: Finding): FixOffer | undefined {
  return finding.fixes.find((offer) => offer.safe);
}

/** The findings to change in this file that have a safe fix, of one rule or of all. */
export function safelyFixable(findings: readonly Finding[], file: string, rule?: RuleId): Finding[] {
  return findings.filter((each) => each.location.file === file && (!rule || each.rule === rule) && safeOfferOf(each));
}

/** The fixes come first, then those for a whole rule, and the ways to ignore a finding last. */
export function quickFixesAt(findings: readonly Finding[], file: string, range: Range, uriOf: UriOf): PlannedAction[] {
  const fixes: PlannedAction[] = [];
  const ruleFixes = new Map<RuleId, PlannedAction>();
  const ignores = new Map<string, PlannedAction>();
  for (const { finding, diagnostic } of squigglesAt(findings, file, range, uriOf)) {
    const { key: findingKey, rule, location } = finding;
    const quickFix = (title: string, plan: Plan, isPreferred = false): PlannedAction => ({
      action: { title, kind: CodeActionKind.QuickFix, diagnostics: [diagnostic], isPreferred },
      plan,
    });

    const preferred = location.file === file ? safeOfferOf(finding) : undefined;
    for (const offer of finding.fixes) {
      fixes.push(quickFix(titleIn(file, finding, offer), { type: "fix", findingKey, offer }, offer === preferred));
    }
    const count = preferred ? safelyFixable(findings, file, rule).length : 0;
    if (count > 1) {
      ruleFixes.set(rule, quickFix(`Fix all in this file: ${rule} (${count})`, { type: "fix-rule", rule }));
    }
    for (const scope of ["line", "file"] as const) {
      const line = diagnostic.range.start.line + 1;
      const ignore = quickFix(`Ignore ${rule} for this ${scope}`, { type: "ignore", findingKey, line, scope });
      if (!ignores.has(ignore.action.title)) ignores.set(ignore.action.title, ignore);
    }
  }
  return [...fixes, ...ruleFixes.values(), ...ignores.values()];
}

/** At the other side of a conflict, a fix must say which file it changes. */
function titleIn(file: string, { location, related }: Finding, { title }: FixOffer): string {
  const namesItsFile = [location, ...related].some((place) => title.includes(nameOf(place.file)));
  return location.file === file || namesItsFile ? title : `In ${nameOf(location.file)}: ${title}`;
}

export function refactoringOf(offer: FixOffer, offset: number): PlannedAction {
  const kind = offer.id.startsWith("move-") ? MOVE_KIND : CodeActionKind.RefactorRewrite;
  return { action: { title: offer.title, kind }, plan: { type: "refactor", offset, offer } };
}

export function fixAllIn(findings: readonly Finding[], file: string): PlannedAction[] {
  if (safelyFixable(findings, file).length === 0) return [];
  return [{ action: { title: "Apply all safe odrlint fixes", kind: FIX_ALL_KIND }, plan: { type: "fix-all" } }];
}

interface Squiggle {
  finding: Finding;
  diagnostic: Diagnostic;
}

/** The squiggles that the range touches, or failing that those on its lines. */
function squigglesAt(findings: readonly Finding[], file: string, { start, end }: Range, uriOf: UriOf): Squiggle[] {
  const onLines = findings.flatMap((finding) => {
    const diagnostics = diagnosticsOf(finding, file, uriOf);
    return diagnostics
      .filter(({ range }) => range.start.line <= end.line && start.line <= range.end.line)
      .map((diagnostic) => ({ finding, diagnostic }));
  });
  const touched = onLines.filter(
    ({ diagnostic: { range } }) => !precedes(range.end, start) && !precedes(end, range.start),
  );
  const chosen = touched.length > 0 ? touched : onLines;
  return chosen.filter(({ finding }, index) => finding !== chosen[index - 1]?.finding);
}

function precedes(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.character < b.character);
}
