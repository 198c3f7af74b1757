/** Reads a CMake build folder that was asked for no description, from the files that its generator wrote. */
import { folderOf, normalizePath } from "../../workspace/paths";
import { exists, readOptionalFile } from "./build-files";
import { detectedCompilers, readCmakeCache } from "./cmake-cache";
import { readCmakeSolution } from "./cmake-solution";
import { addLinks, keepOneConfiguration, listCommands, type Entry } from "./compile-commands";
import { readGeneratedMakefile, TARGET_DIRECTORIES, targetFoldersOf } from "./generated-makefiles";
import { readNinjaFile } from "./ninja-file";
import { commandOf } from "./ninja-links";
import { UnusableDescription, type Listing, type ReadingContext } from "./reading";

type Command = Entry & { command: string[] };

interface Folder {
  /** The cache. */
  file: string;
  /** As CMake spells it, and so as its commands do. */
  buildDir: string;
  cache: ReadonlyMap<string, string>;
  context: ReadingContext;
}

const COMPILER_RULE = /^[A-Za-z_]+?_COMPILER(_|$)/;

function unfinished({ file }: Folder): UnusableDescription {
  return new UnusableDescription(file, "CMake did not finish configuring this folder");
}

/** A launcher or a checker, such as `cmake -E __run_co_compile --tidy=… --`, stands before the compiler. */
function listingOf(commands: readonly Command[], { file, buildDir, context }: Folder): Listing {
  const compilers = detectedCompilers(buildDir);
  const entries = commands.map((entry) => {
    const { command } = entry;
    const start = command.findIndex((word) => compilers.has(word.replaceAll("\\", "/")));
    return {
      ...entry,
      command: command.slice(start < 0 && command[1] === "-E" ? command.indexOf("--") + 1 : Math.max(start, 0)),
    };
  });
  return { ...listCommands(entries, file, buildDir, context), origin: "cmake-folder" };
}

function readNinjaFolder(folder: Folder): Listing {
  const { buildDir, cache, context } = folder;
  const configurations =
    cache.get("CMAKE_GENERATOR") === "Ninja" ? [] : ["Debug", cache.get("CMAKE_CONFIGURATION_TYPES")?.split(";")[0]];
  const ninjaFile = [
    ...configurations.map((name) => `${buildDir}/build-${name}.ninja`),
    `${buildDir}/build.ninja`,
  ].find(exists);
  if (ninjaFile === undefined) throw unfinished(folder);
  const edges = readNinjaFile(ninjaFile, buildDir);
  const commands = edges
    .filter(({ rule, inputs }) => COMPILER_RULE.test(rule) && inputs.length > 0)
    .map((edge) => ({
      directory: buildDir,
      file: edge.inputs[0],
      output: edge.outputs[0],
      command: commandOf(edge, buildDir),
    }));
  const listing = listingOf(commands, folder);
  keepOneConfiguration(listing);
  addLinks(listing, buildDir, context, { file: ninjaFile, edges });
  return listing;
}

function readMakefileFolder(folder: Folder): Listing {
  const { buildDir, context } = folder;
  if (!exists(`${buildDir}/${TARGET_DIRECTORIES}`)) throw unfinished(folder);
  const targets = targetFoldersOf(buildDir);
  const commands: Command[] = [];
  const made: string[] = [];
  for (const target of targets) {
    const { directory } = target;
    const makefile = readGeneratedMakefile(target, buildDir);
    for (const [output, { prerequisites, recipe }] of makefile.rules) {
      if (recipe.length > 0) made.push(output);
      // Only an object depends on the flags. The rules that preprocess a source, or stop at assembly, do not.
      if (!prerequisites.includes(`${target.folder}/flags.make`)) continue;
      const command = makefile.wordsOf(recipe.find((line) => /\$\(\w+_FLAGS\)/.test(line)) ?? "");
      const file = command.findLast(
        (word) => word[0] !== "-" && prerequisites.includes(normalizePath(word, directory)),
      );
      if (file !== undefined) commands.push({ directory, file, output, command });
    }
  }
  const listing = listingOf(commands, folder);
  const missing = listing.compilations.filter(({ file }) => !context.files.isFile(file));
  if (missing.length > 0) {
    // A command's by-products have no rule, and show only among what `make clean` removes.
    for (const { folder, directory } of targets)
      for (const [, name] of readOptionalFile(`${folder}/cmake_clean.cmake`).matchAll(/^ +"(.*)"/gm))
        made.push(normalizePath(name, directory));
    const generated = new Set(made.map((path) => context.resolve(path, buildDir)));
    for (const compilation of missing) compilation.generated ||= generated.has(compilation.file);
  }
  listing.watched.push(...targets.flatMap(({ folder }) => [`${folder}/build.make`, `${folder}/flags.make`]));
  addLinks(listing, buildDir, context, undefined);
  return listing;
}

/** `file` is the folder's `CMakeCache.txt`. */
export function readCmakeFolder(file: string, context: ReadingContext): Listing {
  const cache = readCmakeCache(folderOf(file));
  const buildDir = normalizePath(cache.get("CMAKE_CACHEFILE_DIR") ?? ".", folderOf(file));
  const folder = { file, buildDir, cache, context };
  const generator = cache.get("CMAKE_GENERATOR");
  if (generator === undefined) throw unfinished(folder);
  if (context.resolve(".", buildDir) !== context.resolve(".", folderOf(file))) {
    const where = exists(buildDir) ? "for another folder" : "on another machine or in another folder";
    throw new UnusableDescription(file, `it was made ${where} (${buildDir})`);
  }
  if (generator.includes("Ninja")) return readNinjaFolder(folder);
  if (generator.includes("Makefiles")) return readMakefileFolder(folder);
  if (generator.startsWith("Visual Studio")) {
    const listing = readCmakeSolution(file, buildDir, cache, context);
    if (!listing) throw unfinished(folder);
    return listing;
  }
  const advice = "create the empty file `.cmake/api/v1/query/codemodel-v2` in this folder, and configure again";
  throw new UnusableDescription(file, `odrlint does not read what the ${generator} generator writes; ${advice}`);
}
