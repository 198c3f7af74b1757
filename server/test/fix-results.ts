import { fixAll } from "../src/analysis/fix-all";
import { applyEdits } from "../src/fixes/edit";
import type { FixId } from "../src/rules/rule-info";
import { relativeTo } from "../src/workspace/paths";
import { analyse } from "./analyse";

type Files = Record<string, string>;

/** The last text of each file that changes when a fix is applied wherever it is offered. */
export async function fixedEverywhere(files: Files, prefer: FixId): Promise<Files> {
  const { analysis, root } = await analyse(files);
  const outcome = await fixAll(analysis, { prefer, whyUnwritable: () => undefined });
  return Object.fromEntries([...outcome.files].map(([file, { after }]) => [relativeTo(root, file), after]));
}

/** The offers of one fix for the first finding about a header or a hidden definition. Fails if there is none. */
export async function offersOf(files: Files, id: FixId) {
  const { findings, analysis } = await analyse(files);
  const finding = findings.find((each) => /-in-header|not-visible/.test(each.rule));
  if (!finding) throw new Error("There is no finding to fix.");
  return finding.fixes
    .filter((offer) => offer.id === id)
    .map((offer) => ({ ...offer, advice: analysis.computeFix(finding, offer)?.advice }));
}

/** The files after the first refactoring at some text of a file; undefined if none is offered. */
export async function refactored(files: Files, file: string, at: string): Promise<Files | undefined> {
  const { analysis, root } = await analyse(files);
  const [path, offset] = [`${root}/${file}`, files[file].indexOf(at)];
  if (offset < 0) throw new Error(`${file} does not hold ${at}.`);
  const [offer] = analysis.refactoringsAt(path, offset);
  const change = offer && analysis.computeRefactoring(path, offset, offer);
  return (
    change &&
    Object.fromEntries(
      change.files.map((each) => [relativeTo(root, each.file), applyEdits(each.before ?? "", each.edits)]),
    )
  );
}
