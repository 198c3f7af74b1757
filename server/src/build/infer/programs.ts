/**
 * Guesses the programs where no build states them. Each `main` starts one, and pulls in the units that define what it
 * declares, as a linker pulls members from an archive. When in doubt a unit is left out: that costs a finding, where
 * linking two strangers would invent one.
 */
import { compareText, nameOf, sharedDepth, stemOf } from "../../workspace/paths";
import {
  haveKindredNames,
  isCheck,
  isExtra,
  isForeignPlatform,
  isInOptionalFolder,
  isStandIn,
  isVariant,
  platformOf,
} from "./variants";

/** Units refer to each other by their index in the list. */
export interface UnitSummary {
  /** Relative to the workspace. */
  path: string;
  target: string | undefined;
  /** The build names it, though it may not say what it is linked into. */
  isListed?: boolean;
  /** It defines `main` or the like. */
  isEntry: boolean;
  /** How many external symbols its own file defines. */
  symbolCount: number;
  /** The other units that define some of those too. */
  clashes: Map<number, { symbols: number; declaredInHeader: number }>;
  /** For each thing that it declares and others define: the units that do, of which any one would serve. */
  needs: number[][];
  headers: string[];
}

export interface InferredProgram {
  name: string;
  kind: "executable" | "library";
  /** There is one `main` and no alternative sources, so there is only one way to link. */
  certain: boolean;
  evidence: string;
  members: number[];
}

/** A unit that repeats more of a program's symbols than this was not meant for that program. */
const MOST_CLASHES_BY_MISTAKE = 2;

export function inferPrograms(units: readonly UnitSummary[]): InferredProgram[] {
  const everyone = [...units.keys()];
  const entries = everyone.filter((unit) => units[unit].isEntry);
  const entriesUnder = new Map<string, number>();
  for (const folder of entries.flatMap((entry) => foldersAbove(units[entry].path)))
    entriesUnder.set(folder, (entriesUnder.get(folder) ?? 0) + 1);

  const programs = entries.map((entry): InferredProgram => {
    const { path, target } = units[entry];
    const folder = entries.length === 1 ? "" : foldersAbove(path)[0];
    const ownsFolder =
      entries.length === 1 ||
      (entriesUnder.get(folder) === 1 && (/main/i.test(nameOf(path)) || folder.endsWith(`${stemOf(path)}/`)));
    const link = new Link(units, entry);
    if (target !== undefined) link.addAll(everyone.filter((unit) => units[unit].target === target));
    else if (ownsFolder) link.addAll(everyone.filter((unit) => belongsToFolder(units[unit].path, folder, path)));
    link.pullWhatIsNeeded();
    const hasAlternatives =
      link.passedOver ||
      units.some((unit, number) => !link.members.has(number) && !isExtra(unit.path) && isVariant(unit.path));
    const reach =
      target !== undefined
        ? "its target"
        : entries.length === 1
          ? "the sources around it"
          : ownsFolder
            ? "its folder"
            : undefined;
    return {
      name: target ?? path.replace(/\.[^./]*$/, ""),
      kind: "executable",
      certain: entries.length === 1 && !hasAlternatives,
      evidence: `inferred: ${entries.length === 1 ? "the only main" : "a main"}, with ${reach ? `${reach} and ` : ""}what it needs`,
      members: link.sortedMembers(),
    };
  });
  return withUniqueNames([...programs, ...librariesOf(units, new Set(programs.flatMap((program) => program.members)))]);
}

/** Innermost first, each with its final slash; the root is "". */
function foldersAbove(path: string): string[] {
  const names = path.split("/").slice(0, -1);
  return [...names.map((_, i) => `${names.slice(0, names.length - i).join("/")}/`), ""];
}

/** Whether `g++ folder/*.cpp` would be meant to take this file, unasked. */
function belongsToFolder(path: string, folder: string, entryPath: string): boolean {
  if (!path.startsWith(folder)) return false;
  const inner = path.slice(folder.length);
  if (path.slice(0, path.lastIndexOf("/") + 1) === foldersAbove(entryPath)[0] && /main/i.test(nameOf(entryPath))) {
    return !isForeignPlatform(nameOf(path)) && (isExtra(entryPath) || !isCheck(nameOf(path)));
  }
  return !isExtra(inner) && !isInOptionalFolder(inner) && !isForeignPlatform(inner) && !isStandIn(inner);
}

/** The units in no program. Those that implement a header and share one are taken for a library; any other stands alone. */
function librariesOf(units: readonly UnitSummary[], linked: ReadonlySet<number>): InferredProgram[] {
  const left = [...units.keys()].filter((unit) => !linked.has(unit));
  const suppliers = new Set(units.flatMap((unit) => unit.needs.flat()));
  // What the programs passed over for implementing a header a second time is a spare part, and no library.
  const isSpare = (unit: number): boolean =>
    linked.size > 0 && [...units[unit].clashes.values()].some(({ declaredInHeader }) => declaredInHeader > 0);
  const isLibraryCode = (unit: number): boolean =>
    suppliers.has(unit) &&
    !isSpare(unit) &&
    ![isExtra, isForeignPlatform, isStandIn, isInOptionalFolder].some((test) => test(units[unit].path));
  const libraryCode = new Set(left.filter(isLibraryCode));
  const taken = new Set<number>();
  const programs: InferredProgram[] = [];
  for (const first of [...libraryCode, ...left]) {
    if (taken.has(first)) continue;
    const { path, target } = units[first];
    const link = new Link(units, first);
    const headers = new Set(units[first].headers);
    if (target !== undefined) link.addAll(left.filter((unit) => units[unit].target === target));
    else if (libraryCode.has(first))
      link.addAll(
        [...libraryCode].filter(
          (unit) => !taken.has(unit) && units[unit].headers.some((header) => headers.has(header)),
        ),
      );
    link.pullWhatIsNeeded();
    for (const member of link.members) taken.add(member);
    const evidence = "inferred: code with no main, and what it needs";
    programs.push({
      name: target ?? path.replace(/\.[^./]*$/, ""),
      kind: "library",
      certain: false,
      evidence,
      members: link.sortedMembers(),
    });
  }
  return programs;
}

function withUniqueNames(programs: InferredProgram[]): InferredProgram[] {
  const seen = new Map<string, number>();
  return programs.map((program) => {
    const count = (seen.get(program.name) ?? 0) + 1;
    seen.set(program.name, count);
    return count === 1 ? program : { ...program, name: `${program.name} (${count})` };
  });
}

/** One program as it is put together. */
class Link {
  readonly members: Set<number>;
  /** Some unit was left out for being an alternative to a member. */
  passedOver = false;
  private readonly root: UnitSummary;

  constructor(
    private readonly units: readonly UnitSummary[],
    root: number,
  ) {
    this.members = new Set([root]);
    this.root = units[root];
  }

  sortedMembers(): number[] {
    return [...this.members].sort((a, b) => a - b);
  }

  addAll(candidates: number[]): void {
    for (const unit of this.bestFirst(candidates)) this.add(unit, Infinity);
  }

  pullWhatIsNeeded(): void {
    const met = new Set<number[]>();
    // A Set's iterator goes on to the members that are added meanwhile.
    for (const member of this.members) {
      for (const suppliers of this.units[member].needs) {
        if (met.size === met.add(suppliers).size || suppliers.some((unit) => this.members.has(unit))) continue;
        (suppliers.length > 1 ? this.bestFirst(suppliers) : suppliers).some((unit) =>
          this.add(unit, MOST_CLASHES_BY_MISTAKE),
        );
      }
    }
  }

  private add(unit: number, mostClashes: number): boolean {
    const { isEntry, clashes } = this.units[unit];
    if (isEntry) return false;
    for (const [other, { symbols }] of clashes) {
      if (!this.members.has(other) || (symbols <= mostClashes && !this.areAlternatives(unit, other))) continue;
      this.passedOver = true;
      return false;
    }
    this.members.add(unit);
    return true;
  }

  /** This machine's variant before another's, the near before the far, the real before a stand-in. */
  private bestFirst(candidates: number[]): number[] {
    const rankOf = (unit: number): number => {
      const { path, target } = this.units[unit];
      const suitsPlatform = platformOf(path) !== undefined && platformOf(path) === platformOf(this.root.path);
      const standsIn = (isStandIn(path) || isExtra(path)) !== isExtra(this.root.path);
      return (
        Number(target === this.root.target) * 1e4 +
        (suitsPlatform || !isForeignPlatform(path) ? 1e3 : 0) +
        sharedDepth(path, this.root.path) * 2 -
        Number(standsIn)
      );
    };
    const ranks = new Map(candidates.map((unit) => [unit, rankOf(unit)]));
    return candidates.toSorted(
      (a, b) => (ranks.get(b) ?? 0) - (ranks.get(a) ?? 0) || compareText(this.units[a].path, this.units[b].path),
    );
  }

  /** Two files that define the same symbols on purpose, so that a build takes one or the other. */
  private areAlternatives(first: number, second: number): boolean {
    const [a, b] = [this.units[first], this.units[second]];
    const { symbols, declaredInHeader } = a.clashes.get(second) ?? { symbols: 0, declaredInHeader: 0 };
    if (b.isEntry) return false;
    if (a.target !== undefined || b.target !== undefined) return a.target !== b.target;
    const common = foldersAbove(a.path).find((folder) => b.path.startsWith(folder)) ?? "";
    const [restOfA, restOfB] = [a.path.slice(common.length), b.path.slice(common.length)];
    // A build that compiles both has not taken them for two platforms' variants.
    const isOneOfSeveral = a.isListed && b.isListed ? isStandIn : isVariant;
    if (
      nameOf(a.path) === nameOf(b.path) ||
      isOneOfSeveral(restOfA) ||
      isOneOfSeveral(restOfB) ||
      isExtra(restOfA) !== isExtra(restOfB)
    )
      return true;
    if (haveKindredNames(a.path, b.path) && 2 * declaredInHeader >= Math.min(a.symbolCount, b.symbolCount)) return true;
    // One platform's file may implement much more of the interface than another's.
    if (declaredInHeader > MOST_CLASHES_BY_MISTAKE && 2 * declaredInHeader >= Math.min(a.symbolCount, b.symbolCount))
      return true;
    return declaredInHeader >= 2 && 4 * symbols >= 3 * Math.max(a.symbolCount, b.symbolCount);
  }
}
