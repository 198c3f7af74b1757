import { SourceLists } from "../../project/source-lists";
import type { Unit } from "../../sema/model";
import type { LinkedIndex } from "../linked-index";

/**
 * For a source file that the build description lacks: the units of the nearest compiled file before it in each list of
 * the project's build files. Once the build is configured again, it will be linked wherever these are.
 */
export function companionsOf(file: string, index: LinkedIndex): Unit[] {
  const unitsOf = (path: string): Unit[] =>
    index.table
      .placementsOf(path)
      .flatMap(({ units }) => [...units].filter((unit) => unit.file === path && unit.role === "source"));
  const lists = index.service(SourceLists).listedBefore(file);
  return [...new Set(lists.flatMap((earlier) => earlier.map(unitsOf).findLast((units) => units.length > 0) ?? []))];
}
