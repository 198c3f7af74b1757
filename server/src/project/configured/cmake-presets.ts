/** Finds the build folders that a project's CMake presets name. */
import { folderOf, nameOf, normalizePath } from "../../workspace/paths";
import { objectOf, objectsOf, readOptionalJson, textOf, textsOf, type JsonObject } from "./build-files";

const PRESET_FILES = ["CMakeUserPresets.json", "CMakePresets.json"];

const HOST_SYSTEM_NAMES: Record<string, string | undefined> = { linux: "Linux", darwin: "Darwin", win32: "Windows" };

interface Preset {
  json: JsonObject;
  fileDir: string;
}

/** Replaces `${name}` and `$env{NAME}`. What is not known becomes `*`, to be matched against the disk. */
function expand(text: string, macros: JsonObject, environment: JsonObject): string {
  return text.replace(/\$(\w*)\{([^}]*)\}/g, (_, space: string, name: string) => {
    if (space === "") return textOf(macros[name]) ?? "*";
    const own = space === "env" ? textOf(environment[name]) : undefined;
    return own === undefined ? (process.env[name] ?? "*") : expand(own, macros, {});
  });
}

/** The preset and those that it inherits from, in the order in which they win. */
function lineageOf(name: string, presets: Map<string, Preset>, seen = new Set<string>()): Preset[] {
  const preset = presets.get(name);
  if (!preset || seen.has(name)) return [];
  seen.add(name);
  return [preset, ...textsOf(preset.json.inherits).flatMap((parent) => lineageOf(parent, presets, seen))];
}

/** The folders may hold `*`. `files` are those that were read. */
export function presetFolders(root: string): { folders: string[]; files: string[] } {
  const common = {
    sourceDir: root,
    sourceParentDir: folderOf(root),
    sourceDirName: nameOf(root),
    hostSystemName: HOST_SYSTEM_NAMES[process.platform],
    dollar: "$",
  };
  const presets = new Map<string, Preset>();
  // A set that grows while it is walked visits each included file once.
  const files = new Set(PRESET_FILES.map((name) => `${root}/${name}`));
  for (const file of files) {
    const json = readOptionalJson(file);
    const fileDir = folderOf(file);
    for (const path of textsOf(json.include))
      files.add(normalizePath(expand(path, { ...common, fileDir }, {}), fileDir));
    for (const preset of objectsOf(json.configurePresets))
      presets.set(textOf(preset.name) ?? "", { json: preset, fileDir });
  }
  const folders = [...presets].flatMap(([presetName, { json }]) => {
    const lineage = json.hidden === true ? [] : lineageOf(presetName, presets);
    const owner = lineage.find((preset) => textOf(preset.json.binaryDir));
    if (!owner) return [];
    const generator = lineage.find((preset) => preset.json.generator)?.json.generator;
    const variables = lineage.toReversed().flatMap((preset) => Object.entries(objectOf(preset.json.environment)));
    const macros = { ...common, presetName, generator, fileDir: owner.fileDir };
    return normalizePath(expand(textOf(owner.json.binaryDir) ?? "", macros, Object.fromEntries(variables)), root);
  });
  return { folders, files: [...files] };
}
