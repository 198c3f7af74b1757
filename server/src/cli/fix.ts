import { fixAll, type AppliedFix, type FixOutcome, type RefusedFix } from "../analysis/fix-all";
import type { Finding } from "../analysis/results";
import { countBySeverity } from "../report/counts";
import { printable, type TerminalStyle } from "../report/terminal";
import { isEmpty, nothingToCheck, placeOf } from "../report/text";
import { describeCounts, formatNumber, plural } from "../report/wording";
import type { FixId } from "../rules/rule-info";
import { compareText } from "../workspace/paths";
import { encodeRewrites, whyUnwritable, WriteError, writeTogether, type Rewrite } from "../workspace/write-files";
import { statusOf, tellNotes, withAnalysis, type FailOn, type WorkspaceFlags } from "./analyze";
import { displayDiff, renderDiff } from "./diff";
import { EXIT, print, styleOf, tell, warn, withProgress } from "./output";

export interface FixFlags extends WorkspaceFlags {
  rule?: string[];
  prefer?: FixId;
  dryRun?: boolean;
  failOn: FailOn;
}

/** What reached the disk, or in a dry run would have. */
export interface Saved {
  applied: AppliedFix[];
  refused: RefusedFix[];
  rewrites: Rewrite<Buffer>[];
  /** The findings that stand. */
  left: Finding[];
}

export function fix(folder: string, flags: FixFlags): Promise<number> {
  return withAnalysis(folder, flags, async (analysis) => {
    const { root } = analysis;
    const outcome = await withProgress((onProgress) =>
      fixAll(analysis, {
        rules: flags.rule,
        prefer: flags.prefer,
        whyUnwritable: (file) => whyUnwritable(file, root),
        onProgress,
      }),
    );
    const saved = save(outcome, flags.dryRun ?? false);
    const left = saved.left.filter(({ rule }) => flags.rule?.includes(rule) ?? true);

    const style = styleOf(flags.dryRun ? process.stderr : process.stdout);
    const lines = isEmpty(outcome.results.coverage)
      ? [nothingToCheck(root, style)]
      : describe({ ...saved, left }, flags, style);
    tellNotes(outcome.results, flags);
    if (flags.dryRun) {
      const diff = renderDiff(saved.rewrites, root);
      print(process.stdout.isTTY ? displayDiff(diff, styleOf(process.stdout)) : diff);
    }
    tell(saved.refused.map((refusal) => refusalLine(refusal, styleOf(process.stderr))));
    if (flags.dryRun) tell(lines);
    else print(`${lines.join("\n")}\n`);
    if (!outcome.settled) warn("Some fixes kept overlapping. Run the command again to apply more.");
    return saved.refused.length > 0 ? EXIT.findings : statusOf(left, flags.failOn);
  });
}

/** Files that share a fix are written together or not at all, and one such set failing does not stop the others. */
export function save(outcome: FixOutcome, dryRun: boolean): Saved {
  const saved: Saved = {
    applied: [],
    refused: [...outcome.refused],
    rewrites: [],
    left: [...outcome.results.findings],
  };
  for (const fixes of groupBySharedFiles(outcome.applied)) {
    const texts = [...new Set(fixes.flatMap(({ files }) => files))].flatMap((file) => {
      const change = outcome.files.get(file);
      return change && change.before !== change.after ? [{ file, ...change }] : [];
    });
    try {
      const rewrites = encodeRewrites(texts);
      if (!dryRun) writeTogether(rewrites);
      saved.rewrites.push(...rewrites);
      saved.applied.push(...fixes);
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
      for (const { finding, offer } of fixes) {
        saved.refused.push({ finding, offer, file: error.file, cause: error.message });
        saved.left.push(finding);
      }
    }
  }
  saved.rewrites.sort((a, b) => compareText(a.file, b.file));
  return saved;
}

function groupBySharedFiles(fixes: readonly AppliedFix[]): AppliedFix[][] {
  const joinedTo = new Map<string, string>();
  const leaderOf = (file: string): string => {
    let leader = file;
    for (let next = joinedTo.get(leader); next !== undefined; next = joinedTo.get(leader)) leader = next;
    return leader;
  };
  for (const { files } of fixes) {
    const [first, ...others] = new Set(files.map(leaderOf));
    for (const other of others) joinedTo.set(other, first);
  }
  const groups = new Map<string, AppliedFix[]>();
  for (const applied of fixes) {
    const leader = leaderOf(applied.files[0]);
    const group = groups.get(leader) ?? [];
    group.push(applied);
    groups.set(leader, group);
  }
  return [...groups.values()];
}

function describe({ applied, rewrites, left }: Saved, flags: FixFlags, style: TerminalStyle): string[] {
  const { bold, dim, green, yellow } = style.colors;
  const lines = applied.map(({ finding: { location, symbol, rule }, offer }) => {
    const what = printable(`\`${symbol}\`: ${offer.title}`);
    return `${placeOf(location, style)} ${green(flags.dryRun ? "would fix" : "fixed")} ${what} ${dim(`[${rule}]`)}`;
  });
  for (const { file, before } of rewrites) {
    if (!before) lines.push(`${flags.dryRun ? "Would create" : "Created"} ${style.pathOf(file)}.`);
  }
  for (const advice of new Set(applied.flatMap((each) => each.advice ?? []))) {
    lines.push(`${yellow("To do:")} ${printable(advice)}`);
  }

  const count = `${formatNumber(applied.length)} ${applied.length === 1 ? "fix" : "fixes"}`;
  const done = `${flags.dryRun ? "Would apply" : "Applied"} ${count} to ${plural(rewrites.length, "file")}.`;
  lines.push(bold(applied.length > 0 ? done : left.length > 0 ? "No fix was applied." : "There is nothing to fix."));
  if (left.length > 0) lines.push(`Left: ${describeCounts(countBySeverity(left))}. \`odrlint check\` shows them.`);
  const unasked = left.filter(({ fixes }) => !fixes.some(({ id, safe }) => safe || id === flags.prefer));
  const choices = [...new Set(unasked.flatMap(({ fixes }) => fixes.map(({ id }) => `--prefer ${id}`)))];
  if (choices.length > 0)
    lines.push(`Fixes that can change behaviour or rest on a choice need ${choices.join(" or ")}.`);
  return lines;
}

function refusalLine({ finding, offer, file, cause }: RefusedFix, style: TerminalStyle): string {
  const what = printable(`\`${finding.symbol}\`: "${offer.title}"`);
  const why = `${style.pathOf(file)}, and ${printable(cause)}`;
  return `${placeOf(finding.location, style)} ${style.colors.red("not fixed")} ${what} must write ${why}.`;
}
