/** What the reader has chosen to see. It names findings and programs in ways that outlast a new report. */
import type { RuleId } from "../../rules/rule-info";
import type { Severity } from "../../workspace/settings";
import type { ReportData, ReportFinding, SymbolGroup } from "../report-data";

/** Findings are drawn this many at a time, which is what keeps a report of thousands quick. */
export const BATCH = 50;
/** A longer report starts as a list to scan, with only its first findings open. */
const MOST_OPEN_AT_FIRST = 25;
const OPEN_IN_A_LONG_REPORT = 3;

export interface Filters {
  text: string;
  hiddenSeverities: Severity[];
  rule?: RuleId;
  /** Without a name: the findings that belong to no program. */
  program?: { name?: string };
}

export interface View {
  filters: Filters;
  /** How many of the matching findings are drawn. */
  limit: number;
  openByDefault: boolean;
  /** For a finding's id, a cause or a program's reasons, where it differs from the default. */
  open: Record<string, boolean>;
  notesOpen: boolean;
}

export type ChangeView = (change: Partial<View>) => void;

export const NO_FILTERS: Filters = { text: "", hiddenSeverities: [] };

export function firstViewOf(data: ReportData): View {
  const findings = foldCauses(data.groups, {}).flatMap((group) => group.findings);
  return {
    filters: NO_FILTERS,
    limit: BATCH,
    openByDefault: findings.length <= MOST_OPEN_AT_FIRST,
    open: Object.fromEntries(findings.slice(0, OPEN_IN_A_LONG_REPORT).map(({ id }) => [id, true])),
    notesOpen: findings.length === 0,
  };
}

export function withFilters(view: View, change: Partial<Filters>): Partial<View> {
  return { filters: { ...view.filters, ...change }, limit: BATCH };
}

export function isFiltering({ text, hiddenSeverities, rule, program }: Filters): boolean {
  return text !== "" || hiddenSeverities.length > 0 || rule !== undefined || program !== undefined;
}

export function matchingGroups(data: ReportData, filters: Filters): SymbolGroup[] {
  const words = filters.text.toLowerCase().split(/\s+/).filter(Boolean);
  const inProgram = programTest(data, filters.program);
  return data.groups
    .map((group) => ({
      ...group,
      findings: group.findings.filter(
        (finding) =>
          !filters.hiddenSeverities.includes(finding.severity) &&
          (filters.rule === undefined || filters.rule === finding.rule) &&
          inProgram(finding) &&
          words.every((word) => searchTextOf(group, finding).includes(word)),
      ),
    }))
    .filter((group) => group.findings.length > 0);
}

/** A group with only the findings that are to be drawn, of `total`. */
export type FoldedGroup = SymbolGroup & { total: number };

/** A cause shows its first finding alone, until the reader asks for the others. */
export function foldCauses(groups: readonly SymbolGroup[], open: View["open"]): FoldedGroup[] {
  return groups.map(({ symbol, cause, findings }) => ({
    symbol,
    cause,
    findings: cause === undefined || open[cause] ? findings : findings.slice(0, 1),
    total: findings.length,
  }));
}

export function firstFindings(groups: readonly FoldedGroup[], limit: number): FoldedGroup[] {
  const first: FoldedGroup[] = [];
  let room = limit;
  for (const group of groups) {
    if (room <= 0) break;
    first.push({ ...group, findings: group.findings.slice(0, room) });
    room -= group.findings.length;
  }
  return first;
}

function programTest({ programs }: ReportData, chosen: Filters["program"]): (finding: ReportFinding) => boolean {
  if (!chosen) return () => true;
  if (chosen.name === undefined) return (finding) => finding.programs.length === 0;
  // The findings that explain a program's verdict may be those of a shared library that it loads.
  const names = [chosen.name, programs.find(({ name }) => name === chosen.name)?.inheritedFrom];
  return (finding) => finding.programs.some((index) => names.includes(programs[index].name));
}

const searchTexts = new WeakMap<ReportFinding, string>();

function searchTextOf({ cause = "" }: SymbolGroup, finding: ReportFinding): string {
  let text = searchTexts.get(finding);
  if (text === undefined) {
    const files = [finding, ...finding.related.items, ...finding.sides.items].map(({ place }) => place.file);
    text = [cause, finding.symbol, finding.rule, finding.message, ...files].join("\n").toLowerCase();
    searchTexts.set(finding, text);
  }
  return text;
}
