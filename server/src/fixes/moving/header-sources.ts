/** Which source files belong to a header. */
import type { LinkedIndex } from "../../link/linked-index";
import { fileOf } from "../../sema/entities";
import type { Unit } from "../../sema/model";
import { addTo } from "../../workspace/collections";
import { hasHeaderSuffix, isSourceFile } from "../../workspace/file-kinds";
import { compareText, folderOf, sharedDepth, stemOf } from "../../workspace/paths";

/** Without what marks a fragment or an implementation: `map-inl.h`, `map.cpp.hpp` and `map_impl.cpp` belong to `map`. */
export function familyOf(path: string): string {
  return stemOf(path).replace(/[-_.](inl|impl)$|\.(c|cc|cpp|cxx)$/i, "");
}

/** The workspace's files, sorted for the questions below. It lasts until a file comes or goes. */
class Layout {
  readonly sourcesByFamily = new Map<string, string[]>();
  readonly headersByFolder = new Map<string, string[]>();
  readonly sourceFolders = new Set<string>();

  constructor(listing: readonly string[]) {
    for (const file of listing) {
      if (isSourceFile(file)) {
        addTo(this.sourcesByFamily, familyOf(file).toLowerCase(), file);
        this.sourceFolders.add(folderOf(file));
      } else if (hasHeaderSuffix(file)) addTo(this.headersByFolder, folderOf(file), file);
    }
  }
}

const layouts = new WeakMap<readonly string[], Layout>();

export class HeaderSources {
  private readonly definers = new Map<string, string[]>();
  private readonly reliances = new Map<string, boolean>();
  private readonly layout: Layout;

  constructor(private readonly index: LinkedIndex) {
    const listing = index.files.list();
    this.layout = layouts.get(listing) ?? new Layout(listing);
    layouts.set(listing, this.layout);
  }

  holdsSources(folder: string): boolean {
    return this.layout.sourceFolders.has(folder);
  }

  headersIn(folder: string): readonly string[] {
    return this.layout.headersByFolder.get(folder) ?? [];
  }

  /** The source files named like the header, nearest first. */
  namesakesOf(header: string): string[] {
    const rank = (file: string): number => sharedDepth(file, header) + (stemOf(file) === stemOf(header) ? 1000 : 0);
    const family = this.layout.sourcesByFamily.get(familyOf(header).toLowerCase()) ?? [];
    return [...family].sort((a, b) => rank(b) - rank(a));
  }

  /** The source files that are compiled and that define what the header declares, those with the most first. */
  definersOf(header: string): string[] {
    let files = this.definers.get(header);
    if (files) return files;
    const { table, symbols } = this.index;
    const counts = new Map<string, number>();
    for (const declared of table.placementsOf(header)[0]?.symbols ?? []) {
      if (symbols.isDefinition(declared)) continue;
      for (const each of table.named(declared.qualifiedName)) {
        const file = fileOf(each);
        if (!isSourceFile(file) || each.placement.home.role !== "source" || !each.declaration.declarator) continue;
        if (symbols.isStrongDefinition(each) && symbols.compare(declared, each) === "same")
          counts.set(file, (counts.get(file) ?? 0) + 1);
      }
    }
    files = [...counts]
      // The listing has no generated or excluded files.
      .filter(([file]) => this.namesakesOf(file).includes(file))
      .sort(([a, countA], [b, countB]) => countB - countA || compareText(a, b))
      .map(([file]) => file);
    this.definers.set(header, files);
    return files;
  }

  /** Whether one unit includes a header whose functions the other's target defines. */
  reliesOn(user: Unit, supplier: Unit): boolean {
    const key = `${user.sortKey} ${supplier.target}`;
    let relies = this.reliances.get(key);
    if (relies === undefined) {
      const isInTarget = (file: string): boolean =>
        this.index.table
          .placementsOf(file)
          .some(({ units }) => [...units].some(({ target }) => target === supplier.target));
      relies = user.visits.some(({ file }) => !isSourceFile(file) && this.definersOf(file).some(isInTarget));
      this.reliances.set(key, relies);
    }
    return relies;
  }
}

class Mains {
  readonly units: ReadonlySet<Unit>;

  constructor({ table }: LinkedIndex) {
    const definitions = table.named("main").filter(({ declaration }) => declaration.body);
    this.units = new Set(definitions.flatMap(({ placement }) => [...placement.units]));
  }
}

export function definesMain(unit: Unit, index: LinkedIndex): boolean {
  return index.service(Mains).units.has(unit);
}
