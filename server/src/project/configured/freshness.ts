/** Compares what a build lists with the disk: whether it is this workspace's build, and whether it is still true. */
import type { Note } from "../../workspace/note";
import { isInside, nameOf, relativeTo } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import { modifiedAt, readOptionalFile } from "./build-files";
import { UnusableDescription, type Listing } from "./reading";

/** A large build that has lost a few files still says more than inference can. */
const MAX_SHARE_GONE = 0.2;

/** Files that a build system writes whenever it is configured, even if the description comes out the same. */
const CONFIGURE_STAMPS = ["CMakeFiles/cmake.check_cache", "build.ninja"];

const CMAKE_SCRIPT = /^CMakeLists\.txt$|\.cmake$/;
const MESON_SCRIPT = /^meson(\.build|\.options|_options\.txt)$/;

export interface Freshness {
  /** The sources that it lists and that no longer exist. */
  gone: string[];
  /** A script that has changed since, on disk or in the editor. */
  editedScript: string | undefined;
  /** The scripts whose change would put it out of date. */
  scripts: string[];
  configuredAt: number;
}

function shown(path: string, root: string): string {
  return isInside(path, root) ? relativeTo(root, path) : path;
}

/** A unity build in a folder outside the workspace lists no file within it. */
function concernsWorkspace({ sourceDir, compilations }: Listing, root: string): boolean {
  if (sourceDir !== undefined && (isInside(sourceDir, root) || isInside(root, sourceDir))) return true;
  return compilations.some(({ file, flags }) => [file, ...(flags?.includeDirs ?? [])].some((at) => isInside(at, root)));
}

/** Those of the project's build scripts that the listing may have come from. */
function scriptsOf({ buildDir, sourceDir, scripts }: Listing, files: SourceFiles): string[] {
  if (scripts) return scripts;
  if (buildDir === undefined || sourceDir === undefined) return [];
  const isScript = modifiedAt(`${buildDir}/CMakeCache.txt`) > 0 ? CMAKE_SCRIPT : MESON_SCRIPT;
  return files.list().filter((file) => isScript.test(nameOf(file)) && isInside(file, sourceDir));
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

  if (gone.length > sources.length * MAX_SHARE_GONE)
    throw new UnusableDescription(listing.file, causeOfGone(gone, root, sources.length));
  const configuredAt = Math.max(
    ...[listing.file, ...CONFIGURE_STAMPS.map((name) => `${listing.buildDir}/${name}`)].map(modifiedAt),
  );
  const scripts = scriptsOf(listing, files);
  const unsaved = new Set(files.unsaved());
  const editedScript = scripts.find(
    (file) => modifiedAt(file) > configuredAt || (unsaved.has(file) && files.read(file) !== readOptionalFile(file)),
  );
  return { gone, editedScript, scripts, configuredAt };
}

export function causeOfGone(gone: readonly string[], root: string, total: number): string {
  const first = shown(gone[0], root);
  return gone.length === 1
    ? `it lists ${first}, which no longer exists`
    : `${gone.length} of the ${total} files that it lists no longer exist, such as ${first}`;
}

export function causeOfEdit(script: string, root: string): string {
  return `${shown(script, root)} has changed since it was written`;
}

export function outOfDateNote(file: string, cause: string): Note {
  return {
    file,
    message: `This build description is out of date: ${cause}. Configure the build again for exact results.`,
  };
}
