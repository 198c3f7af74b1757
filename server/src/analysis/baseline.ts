/** A record of the findings that a project lives with, so that only new ones fail its checks. */
import { createHash } from "node:crypto";
import { groupBy } from "../workspace/collections";
import { compareText, relativeTo } from "../workspace/paths";
import { compareSeverities, WORST_FIRST } from "../workspace/settings";
import type { Severity } from "../workspace/settings";
import { causeOf, WorkspaceError } from "../workspace/workspace-error";
import type { Finding, Results } from "./results";

const BASELINE_VERSION = 1;

/** It holds no line number, so it still fits when lines move. */
export interface BaselineEntry {
  file: string;
  rule: string;
  symbol: string;
  severity: Severity;
  /** A hash of the finding's line without its spaces. It only tells apart findings that are otherwise alike. */
  code: string;
}

export interface BaselineOutcome {
  /** The findings that the baseline does not account for. */
  fresh: Finding[];
  /** How many findings it hid. */
  hidden: number;
  /** How many of its entries match no finding any more. */
  gone: number;
}

type TextOf = (file: string) => string | undefined;

/** One entry to a line, sorted, so that a change to the file is easy to review and to merge. */
export function renderBaseline(results: Results, textOf: TextOf): string {
  const rows = results.findings.map((finding) => `\n    ${JSON.stringify(entryOf(finding, results.root, textOf))}`);
  const list = rows.length > 0 ? `${rows.sort(compareText).join(",")}\n  ` : "";
  return `{\n  "tool": "odrlint",\n  "version": ${BASELINE_VERSION},\n  "findings": [${list}]\n}\n`;
}

/** Whether a text was written as a baseline, even if a merge has since damaged it. */
export function looksLikeBaseline(text: string): boolean {
  return /"tool"\s*:\s*"odrlint"/.test(text);
}

/** Throws a `WorkspaceError` whose message is the cause as a clause. */
export function parseBaseline(text: string): BaselineEntry[] {
  let data: { tool?: unknown; version?: unknown; findings?: unknown } | null;
  try {
    data = JSON.parse(text) as typeof data;
  } catch (error) {
    const cause = /^<{7} /m.test(text) ? "it has a merge conflict" : `it is not valid JSON (${causeOf(error)})`;
    throw new WorkspaceError(cause, { cause: error });
  }
  if (data?.tool !== "odrlint") throw new WorkspaceError("it is not an odrlint baseline");
  if (data.version !== BASELINE_VERSION) {
    const version = JSON.stringify(data.version) ?? "missing";
    throw new WorkspaceError(`its format version is ${version}, and this odrlint reads version ${BASELINE_VERSION}`);
  }
  if (!Array.isArray(data.findings)) throw new WorkspaceError("it has no list of findings");
  const broken = data.findings.findIndex((entry) => !isEntry(entry));
  if (broken >= 0) throw new WorkspaceError(`its entry ${broken + 1} lacks a file, rule, symbol, severity or code`);
  return data.findings as BaselineEntry[];
}

/** Each entry hides one finding of its file, rule and symbol, unless that finding has grown more severe. */
export function applyBaseline(results: Results, entries: readonly BaselineEntry[], textOf: TextOf): BaselineOutcome {
  const keyOf = ({ file, rule, symbol }: BaselineEntry): string => `${file}\0${rule}\0${symbol}`;
  const unused = groupBy(entries, keyOf);

  let fresh = results.findings.map((finding) => ({ finding, entry: entryOf(finding, results.root, textOf) }));
  // Unchanged lines claim their entries first, so that what is left over is the line that was added.
  for (const mustBeSameCode of [true, false]) {
    fresh = fresh.filter(({ entry }) => {
      const alike = unused.get(keyOf(entry)) ?? [];
      const at = alike.findIndex(
        (old) => compareSeverities(old.severity, entry.severity) <= 0 && (!mustBeSameCode || old.code === entry.code),
      );
      if (at >= 0) alike.splice(at, 1);
      return at < 0;
    });
  }
  const hidden = results.findings.length - fresh.length;
  return { fresh: fresh.map(({ finding }) => finding), hidden, gone: entries.length - hidden };
}

function entryOf({ location, rule, symbol, severity }: Finding, root: string, textOf: TextOf): BaselineEntry {
  const fromLineStart = (textOf(location.file) ?? "").slice(location.start - location.column + 1);
  const line = /^.*/.exec(fromLineStart)?.[0] ?? "";
  const code = createHash("sha256").update(line.replace(/\s/g, "")).digest("hex").slice(0, 8);
  return { file: relativeTo(root, location.file), rule, symbol, severity, code };
}

function isEntry(value: unknown): value is BaselineEntry {
  const { file, rule, symbol, severity, code } = (value ?? {}) as Record<string, unknown>;
  return (
    [file, rule, symbol, code].every((field) => typeof field === "string") && WORST_FIRST.includes(severity as Severity)
  );
}
