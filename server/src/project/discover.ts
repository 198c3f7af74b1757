/** Finds the best description of the build that the workspace has, and falls back from each one that is unusable. */
import type { Language } from "../workspace/file-kinds";
import type { Note } from "../workspace/note";
import { folderOf, isInside, normalizePath, relativeTo } from "../workspace/paths";
import type { Settings } from "../workspace/settings";
import type { SourceFiles } from "../workspace/source-files";
import { exists } from "./configured/build-files";
import { C_CPP_PROPERTIES, readCCppProperties } from "./configured/c-cpp-properties";
import { readCompileFlags } from "./configured/compile-flags";
import { checkFreshness } from "./configured/freshness";
import { noteOf } from "./configured/notes";
import * as places from "./configured/places";
import { ReadingContext, type Compilation, type Listing } from "./configured/reading";
import type { BuildDescription, CompileFlags, UnitDescription } from "./description";
import { isTargetScript } from "./old-scripts/scripted-targets";
import { withStatedPrograms } from "./stated-programs";

export interface BuildRequest {
  files: SourceFiles;
  settings: Settings;
  /** From `--build-dir`. It wins over the setting of that name. */
  buildDir?: string;
  /** Folders to try first, such as the editor's `cmake.buildDirectory`. One that holds nothing is passed over. */
  buildDirHints?: string[];
}

/** Never throws for a bad description: each becomes a note. */
export function describeBuild(request: BuildRequest): BuildDescription {
  const { files, settings } = request;
  const { root } = files;
  const context = new ReadingContext(files, settings);
  const written = request.buildDir ?? settings.buildDir;
  const named = written === undefined ? undefined : normalizePath(written, root);
  const usual = places.usualPlaces(root, request.buildDirHints ?? []);
  const atNamed = named === undefined ? [] : places.candidatesAt(named);

  const notes: Note[] = [];
  if (named !== undefined && atNamed.length === 0 && !exists(`${named}/${places.COMPILE_FLAGS}`)) {
    notes.push(emptyBuildDirNote(named));
  }
  const listed = firstUsable([...atNamed, ...usual.candidates], context, notes);
  const needsAdvice = !listed && notes.length === 0 && Object.keys(settings.programs).length === 0;
  if (needsAdvice) notes.push(...unconfiguredNotes(files));
  const build = listed ?? describeFlagsOnly(named, context, notes);

  const namedFolders = named === undefined ? [] : [named, ...atNamed.map(({ folder }) => folder)];
  const watched = [...build.watched, ...usual.watched, ...namedFolders.flatMap(places.watchedIn)];
  if (build.targets.length === 0) watched.push(...files.list().filter(isTargetScript));
  if (build.file !== undefined) watched.push(build.file);
  const whole = { ...build, watched: [...new Set(watched)], notes: [...notes, ...build.notes] };
  return withStatedPrograms(whole, settings, files);
}

/**
 * Whether a change to a file or folder calls for a new description. Besides `watched`, it knows the build folders that
 * do not exist yet. A source file that comes or goes calls for one too.
 */
export function affectsBuild(build: BuildDescription, root: string, path: string): boolean {
  if (build.watched.some((watched) => isInside(path, watched) || isInside(watched, path))) return true;
  if (!isInside(path, root)) return false;
  const [top, ...rest] = relativeTo(root, path).split("/");
  if (!places.isBuildFolderName(top)) return false;
  return rest.length === 0 || places.DESCRIPTION_NAMES.some((name) => `${path}/`.includes(`/${name}/`));
}

function firstUsable(
  candidates: places.Candidate[],
  context: ReadingContext,
  notes: Note[],
): BuildDescription | undefined {
  const tried = new Set<string>();
  const notedFolders = new Set<string>();
  for (const { file, folder, read } of candidates) {
    if (tried.has(file)) continue;
    tried.add(file);
    try {
      return describeListing(read(file, context), context);
    } catch (error) {
      // The descriptions in one folder, and their copies, go stale together: one note speaks for all.
      const note = unusableNote(error, file);
      if (!notedFolders.has(folder) && !notes.some(({ message }) => message === note.message)) notes.push(note);
      notedFolders.add(folder);
    }
  }
  return undefined;
}

/**
 * One source that is compiled again with other macros into an object beside the first, and so may define other symbols.
 * It is read once. An object in another folder is of another configuration.
 */
function isFurtherObject({ object, flags }: Compilation, first: Compilation): boolean {
  if (object === undefined || first.object === undefined || object === first.object) return false;
  return (
    folderOf(object) === folderOf(first.object) && JSON.stringify(flags?.macros) !== JSON.stringify(first.flags?.macros)
  );
}

function describeListing(listing: Listing, context: ReadingContext): BuildDescription {
  const { files } = context;
  const { note, projectFiles } = checkFreshness(listing, files);
  const targets = new Map(listing.targets.map((target) => [target.name, target]));
  const units = new Map<string, UnitDescription>();
  const opaqueSources = new Set<string>();
  const firsts = new Map<string, Compilation>();
  for (const compilation of listing.compilations) {
    const { file, flags, target, inert } = compilation;
    const key = `${file}\0${target}`;
    const first = firsts.get(key);
    if (inert || (first && !isFurtherObject(compilation, first))) continue;
    if (!first && flags && files.isFile(file)) {
      firsts.set(key, compilation);
      units.set(key, target === undefined ? { file, flags } : { file, flags, target });
    } else {
      opaqueSources.add(file);
      if (target !== undefined) targets.get(target)?.opaqueSources.push(file);
    }
  }
  const plain = context.flags.forEachLanguage({ args: [], directory: files.root });
  const usualFlags = (language: Language): CompileFlags => commonestFlags(units.values(), language) ?? plain[language];
  return {
    origin: listing.origin,
    file: listing.file,
    buildDir: listing.buildDir,
    units: [...units.values()],
    targets: listing.targets,
    opaqueSources: [...opaqueSources],
    outOfDate: note !== undefined || listing.incomplete === true,
    defaultFlags: { c: usualFlags("c"), "c++": usualFlags("c++") },
    watched: [...listing.watched, ...projectFiles, ...[...opaqueSources].filter((file) => !files.isFile(file))],
    notes: note ? [note, ...listing.notes] : listing.notes,
  };
}

function commonestFlags(units: Iterable<UnitDescription>, language: Language): CompileFlags | undefined {
  const counts = new Map<CompileFlags, number>();
  for (const { flags } of units) if (flags.language === language) counts.set(flags, (counts.get(flags) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}

function describeFlagsOnly(named: string | undefined, context: ReadingContext, notes: Note[]): BuildDescription {
  const { root } = context.files;
  const nothingListed = { units: [], targets: [], watched: [], notes: [] };
  const sources = [
    ["compile-flags", `${named ?? root}/${places.COMPILE_FLAGS}`, readCompileFlags],
    ["compile-flags", `${root}/${places.COMPILE_FLAGS}`, readCompileFlags],
    ["c-cpp-properties", `${root}/${C_CPP_PROPERTIES}`, readCCppProperties],
  ] as const;
  for (const [origin, file, read] of sources) {
    if (!exists(file) || notes.some((note) => note.file === file)) continue;
    try {
      return { ...nothingListed, origin, file, defaultFlags: read(file, context) };
    } catch (error) {
      notes.push(unusableNote(error, file));
    }
  }
  return {
    ...nothingListed,
    origin: "none",
    defaultFlags: context.flags.forEachLanguage({ args: [], directory: root }),
  };
}

function unusableNote(error: unknown, file: string): Note {
  return noteOf(error, file, (cause) => `This build description is not used, because ${cause}.`);
}

function emptyBuildDirNote(folder: string): Note {
  if (!exists(folder)) return { file: folder, message: "This build folder does not exist, so it is not used." };
  const wanted = "compile_commands.json, CMakeCache.txt or meson-info folder";
  return { file: folder, message: `This build folder is not used, because it holds no ${wanted}.` };
}

function unconfiguredNotes({ root }: SourceFiles): Note[] {
  const projects = [
    ["CMakeLists.txt", "CMake", "cmake -B build"],
    ["meson.build", "Meson", "meson setup build"],
  ];
  return projects
    .filter(([name]) => exists(`${root}/${name}`))
    .slice(0, 1)
    .map(([name, system, command]) => ({
      file: `${root}/${name}`,
      message: `This ${system} project is not configured, so its programs are inferred. For exact results, run \`${command}\`.`,
    }));
}
