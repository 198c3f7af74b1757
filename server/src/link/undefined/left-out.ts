/** A definition that the build has, or could have, and does not link: which files, and which target should take them. */
import { isForeignPlatform } from "../../project/infer/variants";
import { fileOf, isReadWhole } from "../../sema/entities";
import { MAIN_FUNCTIONS } from "../../sema/known/entry-points";
import type { Entity, Program, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import { isSourceFile } from "../../workspace/file-kinds";
import { compareText, relativeTo, sharedDepth } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";

/** Of several files that define one thing, as `keys_x11.cpp` and `keys_win.cpp` do, the likeliest first. */
export function likeliestFirst(definitions: readonly Entity[], declared: Entity, index: LinkedIndex): Entity[] {
  const header = fileOf(declared);
  const ranked = definitions.map((definition) => {
    const { home } = definition.placement;
    const rank = [
      Number(!definesMain(home.file, index)),
      Number(home.files.includes(header)),
      Number(!isForeignPlatform(relativeTo(index.files.root, home.file))),
      Number(isReadWhole(home)),
      sharedDepth(home.file, header),
    ];
    return { definition, rank };
  });
  ranked.sort(
    (a, b) =>
      a.rank.map((value, i) => b.rank[i] - value).find(Boolean) ??
      compareText(a.definition.placement.home.sortKey, b.definition.placement.home.sortKey),
  );
  return ranked.map(({ definition }) => definition);
}

export function definesMain(file: string, { table }: LinkedIndex): boolean {
  return MAIN_FUNCTIONS.flatMap((name) => table.named(name)).some(
    ({ declaration, placement }) => declaration.body && [...placement.units].some((unit) => unit.file === file),
  );
}

/** Whether the program could take the file without getting some symbol twice. */
export function fitsInto(file: string, program: Program, { table, symbols }: LinkedIndex): boolean {
  const isInProgram = (other: Entity): boolean =>
    fileOf(other) !== file && overlaps(other.placement.units, program.units);
  const isObject = ({ placement }: Entity): boolean =>
    [...placement.units].some((unit) => program.units.has(unit) && program.units.get(unit) === undefined);
  return table
    .placementsOf(file)
    .flatMap((placement) => placement.symbols)
    .filter((symbol) => symbols.isStrongDefinition(symbol))
    .every((symbol) =>
      symbols
        .candidatesFor(symbol)
        .filter((other) => isInProgram(other) && symbols.isStrongDefinition(other))
        .every(
          (other) =>
            symbols.compare(symbol, other) === "different" || (symbol.qualifiedName === "main" && !isObject(other)),
        ),
    );
}

/**
 * The target that a left-out source most likely belongs to: that of its user, or a library that the user can draw on.
 * The one with sources nearest to it wins, and between equals the one that serves the most programs.
 */
export function targetToTake(file: string, user: Unit, program: Program, { build }: LinkedIndex): string | undefined {
  const holder = [program, ...program.sharedLibraries].find(({ units }) => units.has(user)) ?? program;
  const own = holder.targets.findIndex(
    ({ name, borrowedSources }) => name === user.target || borrowedSources?.includes(user.file),
  );
  if (own < 0 || !isSourceFile(file)) return undefined;
  const candidates = [...holder.targets.slice(own), ...holder.sharedLibraries.map(({ targets }) => targets[0])];
  const ranked = candidates.map(({ name, borrowedSources }, order) => {
    const sources = borrowedSources ?? build.units.flatMap((unit) => (unit.target === name ? unit.file : []));
    const depth = Math.max(0, ...sources.map((source) => sharedDepth(source, file)));
    const reach = build.targets.filter(({ links }) => links.includes(name)).length;
    return { name, rank: [depth, reach > 1 ? reach : 0, -order] };
  });
  return ranked.sort((a, b) => a.rank.map((value, i) => b.rank[i] - value).find(Boolean) ?? 0)[0].name;
}
