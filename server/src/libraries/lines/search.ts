/** Finds the files that a link line asks for, as the linker does. */
import { folderOf, isInside, nameOf, normalizePath } from "../../workspace/paths";
import type { Format, LinkerScript, Prebuilt } from "../prebuilt";
import type { Draft, Request } from "./draft";
import type { InputOrigin, LinkInput } from "./link-line";
import { foldersIn } from "./installation";

const FORMAT_NAMES: Record<Format, string> = { elf: "an ELF system", coff: "Windows", "mach-o": "macOS" };
/** Compiled resources define no symbol. */
const RESOURCE = /\.(res|rc\.(o|obj)|manifest)$/i;
/** Scripts that name each other twice would double at each level. */
const MOST_SCRIPTS = 64;

export class LibrarySearch {
  readonly folders: string[];
  private readonly format: Format;
  /** The scripts and re-exporting libraries that the current request has passed through. */
  private expansions = 0;

  /** `targetOf` names the target that makes a file, which need not exist yet. */
  constructor(
    private readonly draft: Draft,
    private readonly targetOf: ((path: string) => string | undefined) | undefined,
  ) {
    const { system } = draft.platform;
    this.format = system === "windows" ? "coff" : system === "macos" ? "mach-o" : "elf";
    this.folders = [...new Set(draft.folders)].filter(
      (folder) => targetOf !== undefined || draft.disk.isFolder(folder),
    );
  }

  resolve({ kind, name, ...origin }: Request): LinkInput[] {
    this.expansions = 0;
    const target = origin.word?.target;
    if (kind === "unknown") return [{ ...origin, kind, reason: name }];
    if (target !== undefined) return [{ ...origin, kind: "target", target }];
    if (kind === "library") return this.first(this.pathsOfLibrary(name, origin.isStatic), origin);
    if (kind === "framework") return this.first(this.pathsOfFramework(name), origin);
    if (RESOURCE.test(name)) return [];
    const path = this.draft.pathOf(name);
    // Windows ignores letter case, and its SDK's files are often unpacked in lower case elsewhere.
    const isSearched = this.draft.facts.linker === "msvc" && !/[\\/]/.test(name);
    return isSearched ? this.first([path, ...this.under([name, name.toLowerCase()])], origin) : this.take(path, origin);
  }

  neededBy(input: LinkInput): LinkInput[] {
    if (input.kind !== "prebuilt" || input.prebuilt.kind !== "shared") return [];
    const { file, prebuilt, word, isImplicit } = input;
    const state = { isAsNeeded: false, isWholeArchive: false, isStatic: false, group: undefined };
    return prebuilt.needed.flatMap((text) => {
      this.expansions = 0;
      return this.first(this.pathsOfLoadName(text, file, prebuilt.runPaths), { ...state, text, word, isImplicit });
    });
  }

  /** The names that `-l` tries in each folder. */
  private pathsOfLibrary(name: string, isStatic: boolean): Iterable<string> {
    if (name.startsWith(":")) return this.under([name.slice(1)]);
    if (this.draft.facts.linker === "msvc") return this.under([`${name}.lib`, `${name.toLowerCase()}.lib`]);
    const archives = this.format === "coff" ? [`lib${name}.a`, `${name}.lib`, `lib${name}.lib`] : [`lib${name}.a`];
    if (isStatic) return this.under(archives);
    if (this.format === "coff")
      return this.under([`lib${name}.dll.a`, `${name}.dll.a`, ...archives, `lib${name}.dll`, `${name}.dll`]);
    const shared = this.format === "elf" ? ["so"] : ["tbd", "dylib", "so"];
    return this.under([...shared.map((suffix) => `lib${name}.${suffix}`), ...archives]);
  }

  private pathsOfFramework(written: string): Iterable<string> {
    const { frameworkFolders, sysroot, hasDefaultFolders } = this.draft;
    const [name] = written.split(",");
    const usual = hasDefaultFolders && sysroot ? [`${sysroot}/System/Library/Frameworks`, "/Library/Frameworks"] : [];
    return this.under([`${name}.framework/${name}.tbd`, `${name}.framework/${name}`], [...frameworkFolders, ...usual]);
  }

  private pathsOfLoadName(name: string, user: string, runPaths: readonly string[]): Iterable<string> {
    const { sysroot, directory } = this.draft;
    const near = (path: string): string =>
      normalizePath(
        path.replace(/^(\$ORIGIN|\$\{ORIGIN\}|@loader_path)/, () => folderOf(user)),
        directory,
      );
    const folders = [...this.draft.runPaths, ...runPaths.map(near)];
    if (this.format !== "mach-o") {
      if (name.includes("/")) return [near(name)];
      return this.under([name], [...folders, ...foldersIn("LD_LIBRARY_PATH"), ...this.folders, folderOf(user)]);
    }
    const paths = name.startsWith("@rpath/")
      ? [...this.under([name.slice("@rpath/".length)], [...folders, folderOf(user)])]
      : [sysroot + near(name), near(name), ...this.under([nameOf(name)])];
    return paths.flatMap((path) => [path.replace(/(\.dylib)?$/, ".tbd"), path]);
  }

  private *under(names: readonly string[], folders: readonly string[] = this.folders): Generator<string> {
    for (const folder of folders)
      for (const name of names) yield /[\\/]/.test(name) ? normalizePath(name, folder) : `${folder}/${name}`;
  }

  /** A library for another machine is passed over. */
  private first(paths: Iterable<string>, origin: InputOrigin): LinkInput[] {
    const { disk, platform } = this.draft;
    let foreign: string | undefined;
    for (const path of paths) {
      if (this.targetOf?.(path) !== undefined) return this.take(path, origin);
      if (!disk.isFile(path)) continue;
      if (this.whyForeign(disk.open(path, platform.processor)) === undefined) return this.take(path, origin);
      foreign ??= path;
    }
    return foreign ? this.take(foreign, origin) : [{ ...origin, kind: "unknown", reason: "it was not found" }];
  }

  private take(file: string, origin: InputOrigin): LinkInput[] {
    const target = this.targetOf?.(file);
    if (target !== undefined) return [{ ...origin, kind: "target", target }];
    const unknown = (reason: string): LinkInput[] => [{ ...origin, kind: "unknown", file, reason }];
    const prebuilt = this.draft.disk.open(file, this.draft.platform.processor);
    if (prebuilt.kind === "unreadable") return unknown(prebuilt.reason);
    const foreign = this.whyForeign(prebuilt);
    if (foreign !== undefined) return unknown(foreign);
    const reexported = prebuilt.kind === "shared" ? prebuilt.reexported : [];
    if ((prebuilt.kind === "script" || reexported.length > 0) && ++this.expansions > MOST_SCRIPTS)
      return unknown("it leads to too many other files");
    if (prebuilt.kind === "script") return this.expand(prebuilt, file, origin);
    const runPaths = prebuilt.kind === "shared" ? prebuilt.runPaths : [];
    return [
      { ...origin, kind: "prebuilt", file, prebuilt },
      ...reexported.flatMap((name) => this.first(this.pathsOfLoadName(name, file, runPaths), origin)),
    ];
  }

  private expand(script: LinkerScript, file: string, outer: InputOrigin): LinkInput[] {
    const { draft } = this;
    for (const folder of script.searchFolders.map((each) => draft.pathOf(each)))
      if (!this.folders.includes(folder)) this.folders.push(folder);
    const written = new Set(script.inputs.map(({ group }) => group));
    const groups = new Map([...written].map((group) => [group, group === undefined ? group : draft.newGroup()]));
    // A script in the sysroot names files as the target machine sees them.
    const root = draft.sysroot && isInside(file, draft.sysroot) ? draft.sysroot : "";
    return script.inputs.flatMap(({ name, isAsNeeded, group }) => {
      const origin = { ...outer, isAsNeeded: outer.isAsNeeded || isAsNeeded, group: outer.group ?? groups.get(group) };
      if (name.startsWith("-l")) return this.first(this.pathsOfLibrary(name.slice(2), outer.isStatic), origin);
      if (/^[/=$]/.test(name)) return this.take(draft.pathOf(name[0] === "/" ? root + name : name), origin);
      return this.first(this.under([name], [folderOf(file), draft.directory, ...this.folders]), origin);
    });
  }

  private whyForeign(prebuilt: Prebuilt): string | undefined {
    if (prebuilt.kind === "script" || prebuilt.kind === "unreadable") return undefined;
    const { format = this.format, processor } = prebuilt;
    if (format !== this.format) return `it is built for ${FORMAT_NAMES[format]}`;
    const wanted = this.draft.platform.processor;
    return processor === undefined || processor === wanted
      ? undefined
      : `it is built for another processor than ${wanted}`;
  }
}
