/** Where descriptions of the build are looked for, and in what order. */
import picomatch from "picomatch";
import { realPathOf, statOf } from "../../workspace/listing";
import { folderOf, joinPath, nameOf, normalizePath } from "../../workspace/paths";
import { entriesIn, exists, modifiedAt, readOptionalJson, textsOf } from "./build-files";
import { C_CPP_PROPERTIES, compileCommandsNamedIn, EDITOR_SETTINGS } from "./c-cpp-properties";
import { CMAKE_CACHE } from "./cmake-cache";
import { findCodeModelIndex, readCmakeFileApi, REPLY_FOLDER } from "./cmake-file-api";
import { readCmakeFolder } from "./cmake-folder";
import { presetFolders } from "./cmake-presets";
import { readCompileCommands } from "./compile-commands";
import { DRY_RUN, readDryRun } from "./dry-run";
import { TARGET_DIRECTORIES } from "./generated-makefiles";
import { MESON_TARGETS, readMeson } from "./meson";
import { OWN_BUILD_RECORD, ownFolderOf, readOwnBuild } from "./own-build";
import type { Listing, ReadingContext } from "./reading";

const COMPILE_COMMANDS = "compile_commands.json";
export const COMPILE_FLAGS = "compile_flags.txt";
/** Under a build folder. */
export const DESCRIPTION_NAMES = [REPLY_FOLDER, MESON_TARGETS, COMPILE_COMMANDS, CMAKE_CACHE, DRY_RUN];

/** A file that lists a build's units. */
export interface Candidate {
  file: string;
  folder: string;
  read: (file: string, context: ReadingContext) => Listing;
}

export interface Places {
  /** The best first. */
  candidates: Candidate[];
  watched: string[];
}

const BUILD_FOLDER = /^([._]?build.*|cmake-build.*|.*[-_]build|out)$/i;

export function isBuildFolderName(name: string): boolean {
  return BUILD_FOLDER.test(name);
}

function subfoldersOf(folder: string, wanted: (name: string) => boolean = () => true): string[] {
  return entriesIn(folder)
    .filter((entry) => wanted(entry.name))
    .filter(
      (entry) => entry.isDirectory() || (entry.isSymbolicLink() && statOf(joinPath(folder, entry.name))?.isDirectory()),
    )
    .map((entry) => joinPath(folder, entry.name));
}

/** The folder, or those within it that are builds: `build/debug`, `out/build/x64`. A build's own subfolders are not. */
function buildFoldersAt(folder: string, depth: number): string[] {
  const isBuild = DESCRIPTION_NAMES.some((name) => exists(`${folder}/${name}`));
  if (isBuild || depth === 0) return isBuild ? [folder] : [];
  return subfoldersOf(folder).flatMap((sub) => buildFoldersAt(sub, depth - 1));
}

/** The folders that fit a path with `*` in it. */
function matchingFolders(pattern: string): string[] {
  if (!pattern.includes("*")) return [pattern];
  const name = nameOf(pattern);
  // A pattern that starts with an unknown variable has become a search of the whole disk.
  if (pattern.split("*").length > 5 || /^(\w:)?\/\*/.test(pattern)) return [];
  return matchingFolders(folderOf(pattern)).flatMap((parent) =>
    name.includes("*") ? subfoldersOf(parent, picomatch(name, { dot: true })) : joinPath(parent, name),
  );
}

/** For the value of `cmake.buildDirectory`, whose variables, such as `${buildType}`, only CMake Tools knows. */
function hintedFolders(hint: string, root: string): string[] {
  const pattern = hint.replace(/\$\{([^}]*)\}/g, (_, name: string) => {
    if (/^(workspaceFolder|workspaceRoot|sourceDir)$/.test(name)) return root;
    if (/^(workspaceFolderBasename|workspaceRootFolderName)$/.test(name)) return nameOf(root);
    return process.env[name === "userHome" ? "HOME" : (/^env[:.](.*)/.exec(name)?.[1] ?? "")] ?? "*";
  });
  return hint === "" ? [] : matchingFolders(normalizePath(pattern, root));
}

/** The kind of description decides, then which was written last. */
function candidatesIn(folders: readonly string[]): Candidate[] {
  const ifThere = (file: string): string | undefined => (exists(file) ? file : undefined);
  const kinds: [(folder: string) => string | undefined, Candidate["read"]][] = [
    [findCodeModelIndex, readCmakeFileApi],
    [(folder) => ifThere(`${folder}/${MESON_TARGETS}`), readMeson],
    [(folder) => ifThere(`${folder}/${COMPILE_COMMANDS}`), readCompileCommands],
    [(folder) => ifThere(`${folder}/${CMAKE_CACHE}`), readCmakeFolder],
    [(folder) => ifThere(`${folder}/${DRY_RUN}`), readDryRun],
  ];
  return kinds.flatMap(([find, read]) =>
    folders
      .flatMap((folder) => textsOf(find(folder)).map((file) => ({ file, folder, read })))
      .sort((a, b) => modifiedAt(b.file) - modifiedAt(a.file)),
  );
}

/** A database that the user has pointed to stands for its whole build folder, which may hold a better description. */
function candidatesFor(database: string): Candidate[] {
  const real = realPathOf(database);
  if (real === undefined) return [];
  const file = folderOf(real) === realPathOf(folderOf(database)) ? database : real;
  const better = candidatesIn([folderOf(file)]).filter(({ read }) => read === readCmakeFileApi || read === readMeson);
  return [...better, { file, folder: folderOf(file), read: readCompileCommands }];
}

/** For `--build-dir`, which may also name a database, or a folder of builds. */
export function candidatesAt(path: string): Candidate[] {
  return statOf(path)?.isFile() ? candidatesFor(path) : candidatesIn(buildFoldersAt(path, 1));
}

export function usualPlaces(root: string, hints: readonly string[]): Places {
  const editorSettings = `${root}/${EDITOR_SETTINGS}`;
  const stated = textsOf(readOptionalJson(editorSettings)["cmake.buildDirectory"]);
  const hinted = [...hints, ...stated].flatMap((hint) => hintedFolders(hint, root));
  const presets = presetFolders(root);
  const found = subfoldersOf(root, isBuildFolderName).flatMap((folder) => buildFoldersAt(folder, 2));
  const others = [...new Set([root, ...presets.folders.flatMap(matchingFolders), ...found])];

  const rootDatabase = `${root}/${COMPILE_COMMANDS}`;
  const linked = candidatesFor(rootDatabase).filter(({ folder }) => folder !== root);
  const named = compileCommandsNamedIn(root);
  const ownFolder = ownFolderOf(root);
  const own = ownFolder === undefined ? undefined : readOwnBuild(ownFolder);
  // What `odrlint configure` made comes last, since a build folder that the user made has the options that they build with.
  const configured = own && exists(own.script) ? candidatesIn([own.buildDir]) : [];
  const all = [
    ...candidatesIn(hinted),
    ...linked,
    ...named.flatMap(candidatesFor),
    ...candidatesIn(others),
    ...configured,
  ];
  const byFile = new Map<string | undefined, Candidate>();
  for (const candidate of all) {
    const real = realPathOf(candidate.file);
    if (!byFile.has(real)) byFile.set(real, candidate);
  }
  const candidates = [...byFile.values()];
  const folders = [...new Set([...hinted, ...others, ...candidates.map(({ folder }) => folder)])];
  const ownFiles = [
    editorSettings,
    `${root}/${C_CPP_PROPERTIES}`,
    `${root}/${COMPILE_FLAGS}`,
    ...presets.files,
    ...named,
    ...(ownFolder === undefined ? [] : [`${ownFolder}/${OWN_BUILD_RECORD}`]),
  ];
  return { candidates, watched: [...ownFiles, ...folders.flatMap(watchedIn)] };
}

export function watchedIn(folder: string): string[] {
  // CMake writes its cache before the generator's files.
  return [...DESCRIPTION_NAMES, TARGET_DIRECTORIES, "build.ninja"].map((name) => `${folder}/${name}`);
}
