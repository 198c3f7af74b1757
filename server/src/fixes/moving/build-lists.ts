/** Puts a source into the build beside another. */
import type { LinkedIndex } from "../../link/linked-index";
import { addSource, firstWayToAdd } from "../../project/scripts/proven-edits";
import type { Unit } from "../../sema/model";
import type { Edit } from "../editing";

/**
 * Gives the edits: none where a pattern finds the file, and undefined if no way proves to work. Proving one takes an
 * evaluation of the scripts, so that waits until the fix is chosen.
 */
export type BuildEdits = () => Edit[] | undefined;

/** For each target of these units. Undefined if there is nothing to try for one of them. */
export function addBeside(
  siblings: readonly Unit[],
  file: string,
  { build: { scripts } }: LinkedIndex,
): BuildEdits | undefined {
  const targets = siblings.flatMap(({ target }) => target ?? []);
  // A configured build expands its patterns again only when a script changes, unless it is told to.
  const isSeen = (edits: readonly Edit[] | undefined): boolean =>
    edits !== undefined && (edits.length > 0 || !scripts.request.configured || scripts.rechecksGlobs);
  if (targets.length < Math.max(1, siblings.length) || !isSeen(firstWayToAdd(targets[0], file, scripts)))
    return undefined;
  return () => {
    const edits: Edit[] = [];
    const served = new Set<string>();
    for (const target of targets) {
      if (served.has(target)) continue;
      const addition = addSource(target, file, scripts);
      if (!addition) return undefined;
      edits.push(...addition.edits);
      for (const name of addition.takers) served.add(name);
    }
    return isSeen(edits) ? edits : undefined;
  };
}
