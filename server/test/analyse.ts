import { onTestFinished } from "vitest";
import { Analysis } from "../src/analysis/analysis";
import type { AnalysisOptions } from "../src/analysis/analysis";
import { applyEdits } from "../src/fixes/edit";
import { relativeTo } from "../src/workspace/paths";
import { temporaryFolder } from "./temporary-folder";
import type { FileContents } from "./temporary-folder";

// A rule that throws must fail the test, and not only leave a note.
process.env.ODRLINT_DEBUG = "1";

export async function analyseFolder(root: string, options: Partial<AnalysisOptions> = {}) {
  const analysis = await Analysis.open({ root, trusted: true, ...options });
  onTestFinished(() => analysis.close());
  return { analysis, ...(await analysis.refresh()) };
}

export function analyse(files: FileContents, options: Partial<AnalysisOptions> = {}) {
  return analyseFolder(temporaryFolder(files), options);
}

/** The new text of each file that the first offer of a fix changes; undefined if no finding offers it. */
export async function fixed(files: FileContents, fixId: string): Promise<Record<string, string> | undefined> {
  const { analysis, findings, root } = await analyse(files);
  const finding = findings.find(({ fixes }) => fixes.some(({ id }) => id === fixId));
  const change =
    finding &&
    analysis.computeFix(
      finding,
      finding.fixes.find(({ id }) => id === fixId)!,
    );
  return (
    change &&
    Object.fromEntries(
      change.files.map(({ file, before, edits }) => [relativeTo(root, file), applyEdits(before ?? "", edits)]),
    )
  );
}
