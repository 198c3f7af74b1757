/**
 * Guesses the programs where no build states them. Each `main` starts one, and pulls in the units that define what it
 * declares, as a linker pulls members from an archive. When in doubt a unit is left out: that costs a finding, where
 * linking two strangers would invent one.
 */
import { nameOf } from "../../workspace/paths";
import { findRivalFolders, Link } from "./link";
import type { RivalFolders } from "./link";
import { foldersAbove, ownFolder } from "./unit-summary";
import type { UnitSummary } from "./unit-summary";
import { isCheck, isExtra, isForeignPlatform, isInOptionalFolder, isStandIn, isVariant } from "./variants";

export interface InferredProgram {
  name: string;
  kind: "executable" | "library";
  /** There is one `main` and no alternative sources, so there is only one way to link. */
  certain: boolean;
  evidence: string;
  members: number[];
}

/** So few sources in one folder with one `main` are built together if they share a header. */
const FEW_SOURCES = 8;

export function inferPrograms(units: readonly UnitSummary[]): InferredProgram[] {
  const everyone = [...units.keys()];
  const entries = everyone.filter((unit) => units[unit].isEntry);
  const isAlone = entries.length === 1;
  const isOneSmallFolder = units.length <= FEW_SOURCES && new Set(units.map(({ path }) => ownFolder(path))).size === 1;
  const rivals = findRivalFolders(units);
  // Files in three or more folders that all define one thing are a choice, such as the games of one engine.
  const choices = [...new Set(units.flatMap((unit) => unit.needs))].filter(
    (group) => new Set(group.map((unit) => ownFolder(units[unit].path))).size > 2,
  );
  const interchangeable = new Set(choices.flat());
  const entriesUnder = new Map<string, number>();
  for (const folder of entries.flatMap((entry) => foldersAbove(units[entry].path))) {
    entriesUnder.set(folder, (entriesUnder.get(folder) ?? 0) + 1);
  }

  const programs = entries.map((entry): InferredProgram => {
    const { path, target, scriptedWith } = units[entry];
    const isNamedMain = /main/i.test(nameOf(path));
    const link = new Link(units, rivals, entry);
    let reach = "";
    if (target !== undefined) {
      reach = "its target and ";
      link.addAll(everyone.filter((unit) => units[unit].target === target));
      link.pullWhatIsNeeded();
    } else if (isAlone || (isNamedMain && entriesUnder.get(ownFolder(path)) === 1)) {
      const belongs = (unit: number): boolean =>
        !interchangeable.has(unit) &&
        (isAlone || ownFolder(units[unit].path) === ownFolder(path)) &&
        goesWith(units[unit], path, isNamedMain) &&
        scriptedWith?.(unit) !== "apart";
      // Answers to puzzles share a header too, but give the linker nothing.
      const isCloseBy = (unit: UnitSummary): boolean =>
        unit.symbolCount > 0 &&
        (isOneSmallFolder || (isNamedMain && ownFolder(unit.path) === `${ownFolder(path)}src/`));
      // A file that nothing asks for is taken only from a folder that the program already draws on,
      // or from close by if it shares a header with the `main`.
      const isTakenUnasked = (unit: number): boolean =>
        units[unit].isListed ||
        (isNamedMain && link.folders.has(ownFolder(units[unit].path))) ||
        (isCloseBy(units[unit]) && units[unit].headers.some((header) => units[entry].headers.includes(header)));
      do link.pullWhatIsNeeded(belongs);
      while (link.addAll(everyone.filter((unit) => isTakenUnasked(unit) && belongs(unit))));
      if (isNamedMain) reach = "the sources around it and ";
    } else link.pullWhatIsNeeded();
    const isLeftOutVariant = ({ path: other }: UnitSummary, unit: number): boolean =>
      !link.members.has(unit) && !isExtra(other) && isVariant(other);
    return {
      name: target ?? path.replace(/\.[^./]*$/, ""),
      kind: "executable",
      certain: isAlone && !link.passedOver && !link.mayHideClash && !units.some(isLeftOutVariant),
      evidence: `inferred: ${isAlone ? "the only main" : "a main"}, with ${reach}what it needs`,
      members: link.sortedMembers(),
    };
  });
  return withUniqueNames([
    ...programs,
    ...librariesOf(units, rivals, new Set(programs.flatMap((program) => program.members))),
  ]);
}

/** Whether someone who builds by `g++ *.cpp` would mean this file to go with that `main`. */
function goesWith({ path, isExperiment }: UnitSummary, entryPath: string, isNamedMain: boolean): boolean {
  if (isNamedMain && ownFolder(path) === ownFolder(entryPath)) {
    return !isForeignPlatform(nameOf(path)) && (isExtra(entryPath) || isExperiment || !isCheck(nameOf(path)));
  }
  return !isExtra(path) && !isInOptionalFolder(path) && !isForeignPlatform(path) && !isStandIn(path);
}

/** The units in no program. Those that implement a header and share one are taken for a library; any other stands alone. */
function librariesOf(
  units: readonly UnitSummary[],
  rivals: RivalFolders,
  linked: ReadonlySet<number>,
): InferredProgram[] {
  const left = [...units.keys()].filter((unit) => !linked.has(unit));
  // What only one of several files may supply is no plain part of a library.
  const needs = new Set(units.flatMap((unit) => unit.needs));
  const suppliers = new Set([...needs].flatMap((group) => (group.length === 1 ? group : [])));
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
    const { path, target, scriptedWith } = units[first];
    const link = new Link(units, rivals, first);
    const headers = new Set(units[first].headers);
    if (target !== undefined) link.addAll(left.filter((unit) => units[unit].target === target));
    else if (libraryCode.has(first))
      link.addAll(
        [...libraryCode].filter(
          (unit) =>
            !taken.has(unit) &&
            units[unit].headers.some((header) => headers.has(header)) &&
            scriptedWith?.(unit) !== "apart",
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
