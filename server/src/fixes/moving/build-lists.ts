/** Puts a source into the build beside another. */
import type { LinkedIndex } from "../../link/linked-index";
import { addSource } from "../../project/scripts/proven-edits";
import type { Unit } from "../../sema/model";
import type { Edit } from "../editing";

/** The edits that give `file` to each target of these units: none where a pattern finds it. Undefined if one cannot be. */
export function addBeside(siblings: readonly Unit[], file: string, { build }: LinkedIndex): Edit[] | undefined {
  const edits: Edit[] = [];
  const served = new Set<string>();
  for (const { target } of siblings) {
    if (target !== undefined && served.has(target)) continue;
    const addition = target === undefined ? undefined : addSource(target, file, build.scripts);
    if (!addition) return undefined;
    edits.push(...addition.edits);
    for (const name of addition.takers) served.add(name);
  }
  // A configured build expands its patterns again only when a script changes, unless it is told to.
  const isSeen = edits.length > 0 || !build.scripts.request.configured || build.scripts.rechecksGlobs;
  return siblings.length > 0 && isSeen ? edits : undefined;
}
