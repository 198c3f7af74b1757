/** Which source files belong to a header. */
import { fileOf } from "../../link/entities";
import type { LinkedIndex } from "../../link/linked-index";
import type { Unit } from "../../link/model";
import { isSourceFile } from "../../workspace/file-kinds";
import { compareText, isInside, sharedDepth, stemOf } from "../../workspace/paths";

/** Without what marks a fragment or an implementation: `map-inl.h` and `map_impl.cpp` belong to `map`. */
export function familyOf(path: string): string {
  return stemOf(path).replace(/[-_.](inl|impl)$/i, "");
}

export class HeaderSources {
  private readonly byFamily = new Map<string, string[]>();
  private readonly definers = new Map<string, string[]>();

  constructor(private readonly index: LinkedIndex) {
    for (const file of index.files.list()) {
      if (!isSourceFile(file)) continue;
      const family = familyOf(file).toLowerCase();
      this.byFamily.set(family, [...(this.byFamily.get(family) ?? []), file]);
    }
  }

  /** The source files named like the header, nearest first. */
  namesakesOf(header: string): string[] {
    const rank = (file: string): number => sharedDepth(file, header) + (stemOf(file) === stemOf(header) ? 1000 : 0);
    return [...(this.byFamily.get(familyOf(header).toLowerCase()) ?? [])].sort((a, b) => rank(b) - rank(a));
  }

  /** The source files that define what the header declares, those with the most first. */
  definersOf(header: string): string[] {
    let files = this.definers.get(header);
    if (files) return files;
    const { table, symbols } = this.index;
    const placements = table.placementsOf(header);
    const counts = new Map<string, number>();
    for (const name of new Set(placements.flatMap((each) => each.symbols.map((entity) => entity.qualifiedName)))) {
      const definitions = table
        .named(name)
        .filter((each) => isSourceFile(fileOf(each)) && each.declaration.declarator && symbols.isStrongDefinition(each))
        .filter(({ placement: { home } }) => placements.some((placement) => home.visitOf.has(placement)));
      for (const file of new Set(definitions.map(fileOf))) counts.set(file, (counts.get(file) ?? 0) + 1);
    }
    files = [...counts]
      .filter(([file]) => isInside(file, this.index.files.root) && this.namesakesOf(file).includes(file))
      .sort(([a, countA], [b, countB]) => countB - countA || compareText(a, b))
      .map(([file]) => file);
    this.definers.set(header, files);
    return files;
  }
}

export function definesMain(unit: Unit, { table }: LinkedIndex): boolean {
  return table.named("main").some(({ declaration, placement }) => declaration.body && unit.visitOf.has(placement));
}
