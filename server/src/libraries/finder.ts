/**
 * Finds the library that goes with a header. Names only set the order in which libraries are opened: a library is the
 * answer if its table has the symbol.
 */
import type { Machine } from "../project/installed/machine";
import type { Package, Packages } from "../project/installed/pkg-config";
import type { WantedLibrary } from "../project/scripts/evaluation";
import { folderOf, isInside, normalizePath } from "../workspace/paths";
import type { Disk } from "./disk";
import type { Linkable, LinkInput, LinkLine } from "./lines/link-line";

export interface FoundLibrary {
  /** The file that has the symbol. `wanted` may name a linker script that leads to it. */
  file: string;
  library: Linkable;
  wanted: WantedLibrary;
  /** It is a part of the C or C++ library. */
  isOfRuntime: boolean;
}

interface Candidate {
  /** As after `-l`. */
  name: string;
  /** Undefined to look only where the linker does. */
  file?: string;
}

interface IndexedPackage {
  package: Package;
  includeFolders: string[];
  /** Its own, as after `-l`. */
  libraries: string[];
}

/** The parts of the C and C++ libraries that have files of their own. Their headers are named after none of them. */
const RUNTIME_PARTS = ["m", "stdc++", "c++", "pthread", "dl", "rt", "atomic", "stdc++fs"];
const LIBRARY_FILE = /^lib(.+?)\.(?:so|dll\.a|a|dylib|tbd)$|^(.+)\.lib$/i;

const indexes = new WeakMap<Packages, IndexedPackage[]>();

export class LibraryFinder {
  private readonly byFolder = new Map<string, Required<Candidate>[]>();

  constructor(
    private readonly machine: Machine,
    private readonly disk: Disk,
  ) {}

  find(header: string, line: LinkLine, defines: (library: Linkable) => boolean): FoundLibrary | undefined {
    const confirm = (inputs: readonly LinkInput[]): Pick<FoundLibrary, "file" | "library"> | undefined => {
      const input = inputs.find((each) => each.kind === "prebuilt" && defines(each.prebuilt));
      return input?.kind === "prebuilt" ? { file: input.file, library: input.prebuilt } : undefined;
    };
    const tried = new Set<string>();
    for (const { name, file } of this.candidatesFor(header, line)) {
      if (tried.has(file ?? name)) continue;
      tried.add(file ?? name);
      const beside = file === undefined ? undefined : confirm(line.inputsFor(file));
      const searched = file === undefined || beside ? confirm(line.inputsFor(`-l${name}`)) : undefined;
      const found = searched ?? beside;
      if (!found) continue;
      return this.describe(found, { name, file }, searched !== undefined, header);
    }
    return undefined;
  }

  /** The parts of the C and C++ libraries, and then those that names or packages tie to the header, likeliest first. */
  *likely(header: string, line: LinkLine): Generator<FoundLibrary> {
    const found = new Set<string>();
    for (const candidate of this.likelyCandidatesFor(header, line)) {
      const searched = line.inputsFor(`-l${candidate.name}`);
      for (const input of candidate.file === undefined ? searched : line.inputsFor(candidate.file)) {
        if (input.kind !== "prebuilt" || found.has(input.file)) continue;
        const same = searched.find(
          (other) => other.kind === "prebuilt" && this.disk.stampOf(other.file) === this.disk.stampOf(input.file),
        );
        const file = same?.kind === "prebuilt" ? same.file : input.file;
        if (found.size < found.add(file).size)
          yield this.describe({ file, library: input.prebuilt }, candidate, same !== undefined, header);
      }
    }
  }

  private describe(
    found: Pick<FoundLibrary, "file" | "library">,
    { name, file }: Candidate,
    isSearched: boolean,
    header: string,
  ): FoundLibrary {
    const isOfRuntime = RUNTIME_PARTS.includes(name);
    if (name === "stdc++" || name === "c++") return { ...found, isOfRuntime, wanted: { kind: "c++-runtime" } };
    const folder = isSearched || file === undefined ? undefined : folderOf(file);
    const ownerOf = (): string | undefined =>
      isOfRuntime ? undefined : this.packageOf(name, file ?? found.file, header);
    const wanted: WantedLibrary = {
      kind: "prebuilt",
      name,
      file: file ?? found.file,
      folder,
      // Most libraries that are asked turn out not to have the symbol.
      get package() {
        return ownerOf();
      },
    };
    return { ...found, isOfRuntime, wanted };
  }

  /** Cheapest first. Each step is taken only if those before it failed. */
  private *candidatesFor(header: string, line: LinkLine): Generator<Candidate> {
    yield* this.likelyCandidatesFor(header, line);
    // Their tables stay in memory, so the folder is read once.
    yield* this.librariesNear(header, line);
    yield* line.searchFolders.flatMap((folder) => this.librariesIn(folder));
  }

  private librariesNear(header: string, line: LinkLine): Candidate[] {
    const beside = this.foldersBeside(header);
    return (beside.length > 0 ? beside : line.searchFolders).flatMap((folder) => this.librariesIn(folder));
  }

  private *likelyCandidatesFor(header: string, line: LinkLine): Generator<Candidate> {
    yield* RUNTIME_PARTS.map((name) => ({ name }));
    if (header === "") return;
    const words = wordsOf(header);
    const inPrefix = this.librariesNear(header, line);
    yield* inPrefix.filter(({ name }) => words.includes(plainNameOf(name)));

    const packages = indexOf(this.machine.packages).filter(
      (each) => words.includes(plainNameOf(each.package.name)) || this.depthIn(each, header) > 0,
    );
    for (const { package: each } of packages.sort((a, b) => this.depthIn(b, header) - this.depthIn(a, header))) {
      const flags = this.machine.packages.flagsOf(each.name)?.libs ?? each.libs;
      const elsewhere = valuesOf("-L", flags).flatMap((folder) => this.librariesIn(normalizePath(folder)));
      for (const name of valuesOf("-l", flags)) yield elsewhere.find((library) => library.name === name) ?? { name };
    }

    const isTelling = (word: string, name: string): boolean =>
      word.length > 2 ? name.includes(word) : name === `open${word}`;
    yield* inPrefix.filter(({ name }) => words.some((word) => isTelling(word, plainNameOf(name))));
    // A folder that is not the system's holds few, and they came with the header.
    const system = this.machine.under(this.machine.libraryFolders);
    yield* this.foldersBeside(header).flatMap((folder) => (system.includes(folder) ? [] : this.librariesIn(folder)));
  }

  /** Those that hold libraries, under the prefix of the header's `include` folder, or else next to it. */
  private foldersBeside(header: string): string[] {
    const home = folderOf(header);
    const prefix = /^(.*)\/include(?=\/|$)/i.exec(home)?.[1];
    const names = [...this.machine.libraryFolders, "lib/x64"];
    const folders = (prefix === undefined ? [home, folderOf(home)] : [prefix]).flatMap((base) =>
      names.map((name) => `${base}/${name}`),
    );
    return [...folders, ...(prefix === undefined ? [home] : [])].filter(
      (folder) => this.librariesIn(folder).length > 0,
    );
  }

  /** Those that `-l` can name, the shorter names first. An archive is left out where a shared library has its name. */
  private librariesIn(folder: string): Required<Candidate>[] {
    let candidates = this.byFolder.get(folder);
    if (candidates) return candidates;
    const files = new Map<string, string>();
    for (const file of this.disk.namesIn(folder)) {
      const [, name, windowsName] = LIBRARY_FILE.exec(file) ?? [];
      const key = name ?? windowsName;
      if (key !== undefined && !(files.has(key) && file === `lib${key}.a`)) files.set(key, file);
    }
    candidates = [...files].map(([name, file]) => ({ name, file: `${folder}/${file}` }));
    this.byFolder.set(
      folder,
      candidates.sort((a, b) => a.name.length - b.name.length),
    );
    return candidates;
  }

  /** How long the package's own include folder that holds the header is. 0 for one that all packages share. */
  private depthIn({ includeFolders }: IndexedPackage, header: string): number {
    const shared = this.machine.under(this.machine.includeFolders);
    const own = includeFolders.filter((folder) => isInside(header, folder) && !shared.includes(folder));
    return Math.max(0, ...own.map((folder) => folder.length));
  }

  /** Of the packages that link this very file, the one that is most about it. `-lpng` is libpng's `-lpng16`. */
  private packageOf(name: string, file: string, header: string): string | undefined {
    const words = [plainNameOf(name), ...wordsOf(header)];
    const isNamed = ({ package: each }: IndexedPackage): boolean => words.includes(plainNameOf(each.name));
    const linksFile = ({ package: { libs }, libraries }: IndexedPackage): boolean =>
      [...valuesOf("-L", libs), ...this.machine.under(this.machine.libraryFolders)].some((folder) =>
        this.librariesIn(normalizePath(folder)).some(
          (each) => libraries.includes(each.name) && this.disk.stampOf(each.file) === this.disk.stampOf(file),
        ),
      );
    // A package that names it after a library of its own only needs it.
    const owners = indexOf(this.machine.packages).filter((each) => isNamed(each) || each.libraries[0] === name);
    owners.sort((a, b) => Number(isNamed(b)) - Number(isNamed(a)) || a.package.name.length - b.package.name.length);
    return owners.find(linksFile)?.package.name;
  }
}

function indexOf(packages: Packages): IndexedPackage[] {
  let index = indexes.get(packages);
  if (index) return index;
  index = packages.names().flatMap((name) => {
    const found = packages.find(name);
    if (!found) return [];
    const includeFolders = valuesOf("-I", found.cflags).map((folder) => normalizePath(folder));
    return { package: found, includeFolders, libraries: valuesOf("-l", found.libs) };
  });
  indexes.set(packages, index);
  return index;
}

function valuesOf(option: string, flags: readonly string[]): string[] {
  return flags.flatMap((flag) => (flag.startsWith(option) ? flag.slice(option.length) : []));
}

/** `QtCore` and `libQt5Core` are both `qtcore`. */
function plainNameOf(name: string): string {
  return name.toLowerCase().replace(/^lib|[^a-z]/g, "");
}

/** The header's own name, and those of its folders below `include`. */
function wordsOf(header: string): string[] {
  const parts = header.replace(/\.[^./]*$/, "").split("/");
  const below = parts.includes("include") ? parts.slice(parts.lastIndexOf("include") + 1) : parts.slice(-2);
  return below.map(plainNameOf).filter((word) => word !== "");
}
