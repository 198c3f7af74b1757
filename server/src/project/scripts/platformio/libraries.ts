/** The project's own libraries, such as the folders of `lib/`, and which of them PlatformIO would build. */
import { nameOf } from "../../../workspace/paths";
import { objectOf, textOf, textsOf } from "../../configured/build-files";
import type { JsonObject } from "../../configured/build-files";
import { entriesIn, isCompiled } from "../arduino/folders";
import { arduinoLibrary, usedLibraries } from "../arduino/libraries";
import type { Library } from "../arduino/libraries";
import { quoted } from "../commands/text";
import type { Unknown } from "../evaluation";
import { readJsonObject } from "../json";
import type { Environment } from "./environment";
import { filteredFiles } from "./filter";

export interface ProjectLibrary extends Library {
  /** Its `library.json`, or nothing. */
  manifest: JsonObject;
}

export interface Libraries {
  used: Map<ProjectLibrary, Unknown | undefined>;
  /** What `lib_deps` fetches. */
  fetched: Unknown[];
  /** Of those that have been fetched. */
  fetchedIncludeFolders: string[];
}

const USUAL_FILTER = "+<*> -<example/> -<examples/> -<test/> -<tests/>";

export function librariesOf(
  sources: readonly string[],
  includeFolders: readonly string[],
  environment: Environment,
): Libraries {
  const { search, folder } = environment;
  const dependencies = environment.list("lib_deps");
  const linkedFolder = (text: string): string | undefined => {
    const path = /symlink:\/\/(.+)/.exec(text)?.[1];
    return path && environment.pathOf(path);
  };
  const stores = [
    ...environment.list("lib_extra_dirs").map(({ text }) => environment.pathOf(text)),
    environment.folderOf("lib_dir"),
  ];
  const folders = [
    ...stores.flatMap((store) => entriesIn(store, "folders", search)),
    ...dependencies.flatMap(({ text }) => linkedFolder(text) ?? []),
  ];
  const ignored = environment.list("lib_ignore").map(({ text }) => text);
  const libraries = [...new Set(folders)]
    .filter((each) => search.context.isInWorkspace(each) && search.context.isFolder(each))
    .map((each) => libraryAt(each, environment))
    .filter((library) => !ignored.includes(library.name) && isCompatible(library, environment));

  const find = (text: string): ProjectLibrary | undefined =>
    libraries.find(
      ({ name, folder }) => folder === linkedFolder(text) || [name, nameOf(folder)].includes(text.split("@")[0].trim()),
    );
  const named = new Set(dependencies.flatMap(({ text }) => find(text) ?? []));
  const fetched = dependencies.flatMap(({ text, at }) =>
    find(text) ? [] : { what: `the library ${quoted(text)}`, at },
  );
  const mode = environment.text("lib_ldf_mode") || "chain";
  const request = { folder, sources: mode === "off" ? [] : sources, includeFolders, libraries };
  const modes = { isDeep: mode.startsWith("deep"), heedsConditions: mode.endsWith("+") };
  const used = usedLibraries({ ...request, ...modes, named: [...named] }, search);
  for (const [library, doubt] of used) {
    for (const name of dependenciesIn(library.manifest)) {
      const other = find(name);
      if (!other) fetched.push({ what: `the library ${quoted(name)}`, at: search.at });
      else if (!used.has(other)) used.set(other, doubt);
    }
  }
  const installed = entriesIn(`${environment.folderOf("libdeps_dir")}/${environment.name}`, "folders", search);
  return {
    used,
    fetched,
    fetchedIncludeFolders: installed.flatMap((each) => libraryAt(each, environment).includeFolders),
  };
}

function libraryAt(folder: string, { search }: Environment): ProjectLibrary {
  const { context } = search;
  const manifest = readJsonObject(`${folder}/library.json`, context);
  const properties = context.isFile(`${folder}/library.json`)
    ? undefined
    : context.read(`${folder}/library.properties`);
  const name = textOf(manifest.name) ?? /^name[ \t]*=(.*)/m.exec(properties ?? "")?.[1].trim() ?? nameOf(folder);
  const build = objectOf(manifest.build);
  const existing = (stated: unknown, usual: string): string[] =>
    [context.resolve(textOf(stated) ?? usual, folder)].filter((path) => context.isFolder(path));
  const [src = folder] = existing(build.srcDir, "src");
  const old = properties !== undefined && src === folder ? arduinoLibrary(folder, search) : undefined;
  const filter = textsOf(build.srcFilter ?? (src === folder ? USUAL_FILTER : "+<*>")).map((text) => [{ text }]);
  const stated = textsOf(build.flags).flatMap((flags) =>
    [...flags.matchAll(/(?<!\S)-I *(\S+)/g)].flatMap(([, path]) => existing(path, "")),
  );
  let sources: string[] | undefined;
  return {
    name,
    folder,
    manifest,
    includeFolders: [
      ...new Set([...existing(build.includeDir, "include"), ...(old?.includeFolders ?? [src]), ...stated]),
    ],
    sources: () =>
      (sources ??= old?.sources() ?? [...filteredFiles(src, filter, search).keys()].filter(isCompiled).sort()),
  };
}

function isCompatible({ manifest }: ProjectLibrary, environment: Environment): boolean {
  const mode = environment.text("lib_compat_mode") || "soft";
  const allows = (field: string, own: string): boolean => {
    const names = textsOf(manifest[field]).flatMap((text) => text.split(",").map((name) => name.trim().toLowerCase()));
    return own === "" || names.length === 0 || names.some((name) => name === "*" || own.includes(name));
  };
  const fitsPlatform = mode !== "strict" || allows("platforms", environment.text("platform"));
  return mode === "off" || (allows("frameworks", environment.text("framework")) && fitsPlatform);
}

/** They are written as a list of objects, or as an object of versions by name. */
function dependenciesIn({ dependencies }: JsonObject): string[] {
  if (Array.isArray(dependencies))
    return dependencies.flatMap((each) => textOf(each) ?? textOf(objectOf(each).name) ?? []);
  const object = objectOf(dependencies);
  return textsOf(object.name ?? Object.keys(object));
}
