/** Writes the fixes that `fixAll` has worked out in memory. */
import type { AppliedFix, FixOutcome, RefusedFix } from "../analysis/fix-all";
import type { Finding } from "../analysis/results";
import { DisjointSets, groupBy } from "../workspace/collections";
import { compareText } from "../workspace/paths";
import { encodeRewrites, WriteError, writeTogether, type Rewrite } from "../workspace/write-files";

/** What reached the disk, or in a dry run would have. */
export interface Saved {
  applied: AppliedFix[];
  refused: RefusedFix[];
  rewrites: Rewrite<Buffer>[];
  /** The findings that stand. */
  left: Finding[];
}

/** Files that share a fix are written together or not at all, and one such set failing does not stop the others. */
export function saveFixes(outcome: FixOutcome, dryRun: boolean): Saved {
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

/** Two fixes are in one group if a chain of shared files joins them. */
function groupBySharedFiles(fixes: readonly AppliedFix[]): AppliedFix[][] {
  const sets = new DisjointSets<string>();
  for (const { files } of fixes) for (const file of files) sets.join(file, files[0]);
  return [...groupBy(fixes, ({ files }) => sets.find(files[0])).values()];
}
