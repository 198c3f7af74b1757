/** Which of the workspace's files are someone else's code, copied or checked out into it. */
import picomatch from "picomatch";
import type { Unit } from "../sema/model";
import { isInside, joinPath, normalizePath, relativeTo } from "../workspace/paths";
import type { SourceFiles } from "../workspace/source-files";

/** CMake's FetchContent fills `_deps`, and Meson `subprojects`. The others are custom. */
const VENDOR_FOLDER =
  /(^|\/)(_deps|subprojects|vendor(ed)?|(third|3rd)[-_]?party|3rd|extern|externals?|deps|contrib)\//i;

export class VendoredCode {
  private readonly root: string;
  private readonly folders: string[];
  private readonly stated: { matches: (path: string) => boolean; isVendored: boolean }[];

  /** `globs` is the `vendored` setting. It wins over the rest, and its last glob that matches decides. */
  constructor(files: SourceFiles, units: readonly Unit[], globs: readonly string[]) {
    this.root = files.root;
    this.folders = [...submodulesOf(files), ...systemFoldersOf(units)].filter((folder) => !isInside(this.root, folder));
    this.stated = globs.map((glob) => {
      const pattern = glob.replace(/^!?\/*|\/+$/g, "") || "**";
      const matches = picomatch([pattern, `${pattern}/**`], { dot: true, nonegate: true });
      return { matches, isVendored: !glob.startsWith("!") };
    });
  }

  has(file: string): boolean {
    if (!isInside(file, this.root)) return false;
    const path = relativeTo(this.root, file);
    const stated = this.stated.findLast(({ matches }) => matches(path));
    return stated?.isVendored ?? (VENDOR_FOLDER.test(path) || this.folders.some((folder) => isInside(file, folder)));
  }
}

function submodulesOf(files: SourceFiles): string[] {
  const text = files.read(joinPath(files.root, ".gitmodules")) ?? "";
  return [...text.matchAll(/^[ \t]*path[ \t]*=[ \t]*(?:"([^"\r\n]+)"|([^#;\r\n]+))/gim)].map(([, quoted, bare]) =>
    normalizePath(quoted ?? bare.trim(), files.root),
  );
}

/**
 * The folders that the build only ever names with `-isystem`. A project such as googletest marks its own headers so
 * for its users, but it names them with `-I` for itself, or keeps its sources there.
 */
function systemFoldersOf(units: readonly Unit[]): string[] {
  const system = new Set<string>();
  const own = new Set<string>();
  for (const { includeDirs, systemIncludeDirs } of new Set(units.map(({ request }) => request.flags))) {
    for (const folder of includeDirs) (systemIncludeDirs.includes(folder) ? system : own).add(folder);
  }
  const sources = units.filter(({ role }) => role === "source");
  return [...system].filter((folder) => !own.has(folder) && !sources.some(({ file }) => isInside(file, folder)));
}
