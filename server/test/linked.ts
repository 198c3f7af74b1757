import type { LinkedIndex } from "../src/link/linked-index";
import { analyse } from "./analyse";
import type { FileContents } from "./temporary-folder";

/** The linked index of a small workspace, and all of its entities in the order of their files. */
export async function link(files: FileContents) {
  const { analysis, ...results } = await analyse(files);
  const index: LinkedIndex = analysis["linked"]();
  const placements = [...index.table.placements].sort((a, b) => a.file.localeCompare(b.file));
  return { ...results, index, entities: placements.flatMap((placement) => placement.entities) };
}
