/** Compares what a build lists with the disk: whether it is this workspace's build, and whether it is still true. */
import type { Note } from "../../workspace/note";
import { folderOf, isInside, nameOf, relativeTo } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import { modifiedAt } from "./build-files";
import { UnusableDescription, type Listing } from "./reading";

/** A large build that has lost a few files still says more than inference can. */
const MAX_SHARE_GONE = 0.2;

/** Files that a build system writes whenever it is configured, even if the description comes out the same. */
const CONFIGURE_STAMPS = ["CMakeFiles/cmake.check_cache", "build.ninja"];

export interface Freshness {
  /** Why a description that is still used is out of date. */
  note?: Note;
  /** The project files whose change would put it out of date. */
  projectFiles: string[];
}

function shown(path: string, root: string): string {
  return isInside(path, root) ? relativeTo(root, path) : path;
}

/** A unity build in a folder outside the workspace lists no file within it. */
function concernsWorkspace({ sourceDir, compilations }: Listing, root: string): boolean {
  if (sourceDir !== undefined && (isInside(sourceDir, root) || isInside(root, sourceDir))) return true;
  return compilations.some(({ file, flags }) => [file, ...(flags?.includeDirs ?? [])].some((at) => isInside(at, root)));
}

/** The `CMakeLists.txt` and `meson.build` files above the listed sources. */
function projectFilesOf({ buildDir, sourceDir, compilations }: Listing, files: SourceFiles): string[] {
  if (buildDir === undefined || sourceDir === undefined) return [];
  const folders = new Set([sourceDir]);
  for (const { file } of compilations) {
    for (let at = folderOf(file); isInside(at, sourceDir) && !folders.has(at); at = folderOf(at)) folders.add(at);
  }
  const name = modifiedAt(`${buildDir}/CMakeCache.txt`) > 0 ? "CMakeLists.txt" : "meson.build";
  return files.list().filter((file) => nameOf(file) === name && folders.has(folderOf(file)));
}

/** Throws an `UnusableDescription` if the listing is too stale to use. */
export function checkFreshness(listing: Listing, files: SourceFiles): Freshness {
  const { root } = files;
  const compiled = listing.compilations.filter(({ inert }) => !inert);
  if (!compiled.some(({ flags }) => flags)) throw new UnusableDescription(listing.file, "it lists no C or C++ sources");
  const sources = [...new Set(compiled.filter(({ generated }) => !generated).map(({ file }) => file))];
  const gone = sources.filter((file) => !files.isFile(file));
  if (!concernsWorkspace(listing, root)) {
    const where = gone.length === sources.length ? "on another machine or in another folder" : "for another folder";
    throw new UnusableDescription(listing.file, `it was made ${where} (it lists ${sources[0] ?? compiled[0].file})`);
  }

  const projectFiles = projectFilesOf(listing, files);
  const outOfDate = (cause: string): Freshness => {
    const message = `This build description is out of date: ${cause}. Configure the build again for exact results.`;
    return { projectFiles, note: { file: listing.file, message } };
  };
  if (gone.length > 0) {
    const first = shown(gone[0], root);
    const cause =
      gone.length === 1
        ? `it lists ${first}, which no longer exists`
        : `${gone.length} of the ${sources.length} files that it lists no longer exist, such as ${first}`;
    if (gone.length > sources.length * MAX_SHARE_GONE) throw new UnusableDescription(listing.file, cause);
    return outOfDate(cause);
  }
  const configuredAt = Math.max(
    ...[listing.file, ...CONFIGURE_STAMPS.map((name) => `${listing.buildDir}/${name}`)].map(modifiedAt),
  );
  const newer = projectFiles.find((file) => modifiedAt(file) > configuredAt);
  return newer === undefined ? { projectFiles } : outOfDate(`${shown(newer, root)} has changed since it was written`);
}
