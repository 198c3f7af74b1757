/** Folders that define so much alike that they hold two programs, or two versions of one, and are never linked together. */
import { addTo } from "../../workspace/collections";
import { nameOf } from "../../workspace/paths";
import { foldersAbove, ownFolder } from "./unit-summary";
import type { UnitSummary } from "./unit-summary";
import { isExtra } from "./variants";

const CLASHES_OF_RIVALS = 12;

/** Counts the symbols that pairs of folders have in common. */
class Tally {
  private readonly counts = new Map<string, Map<string, number>>();
  readonly rivals = new Map<string, string[]>();

  add(own: string, theirs: string, symbols: number): void {
    // A folder may well replace a few files of the one above it, as `src/posix/io.c` does `src/io.c`.
    if (own.startsWith(theirs) || theirs.startsWith(own)) return;
    const ofOwn = this.counts.get(own) ?? new Map<string, number>();
    const before = ofOwn.get(theirs) ?? 0;
    this.counts.set(own, ofOwn.set(theirs, before + symbols));
    if (before < CLASHES_OF_RIVALS && before + symbols >= CLASHES_OF_RIVALS) addTo(this.rivals, own, theirs);
  }
}

export class RivalFolders {
  private readonly folders = new Tally();
  private readonly trees = new Tally();

  constructor(units: readonly UnitSummary[]) {
    const withEntry = new Set(units.flatMap(({ isEntry, path }) => (isEntry ? [ownFolder(path)] : [])));
    for (const { path, clashes, isListed } of units) {
      for (const [other, { symbols }] of isListed ? [] : clashes) {
        const otherPath = units[other].path;
        const isNamesake = nameOf(path) === nameOf(otherPath);
        if (isNamesake) this.addTrees(path, otherPath, symbols);
        if (isExtra(path) || isExtra(otherPath)) continue;
        const [own, theirs] = [ownFolder(path), ownFolder(otherPath)];
        // Exercises grow by copying: each folder has a `main`, and its own version of a file.
        this.folders.add(own, theirs, isNamesake && withEntry.has(own) && withEntry.has(theirs) ? Infinity : symbols);
      }
    }
  }

  of(folder: string): readonly string[] {
    return this.folders.rivals.get(folder) ?? [];
  }

  /** A file in `board1/`, which has its own `sdk/net/tcp.c`, needs nothing from a `board2/` that has one too. */
  copiesOfTreesAbove(path: string): string[] {
    return foldersAbove(path).flatMap((folder) => this.trees.rivals.get(folder) ?? []);
  }

  private addTrees(path: string, otherPath: string, symbols: number): void {
    const [own, theirs] = [foldersAbove(path), foldersAbove(otherPath)];
    const top = own.findIndex((folder, i) => path.slice(folder.length) !== otherPath.slice(theirs[i]?.length)) - 1;
    if (top > 0) this.trees.add(own[top], theirs[top], symbols);
  }
}
