import { execFileSync } from "node:child_process";
import type { BuildDescription } from "../src/project/description";
import { describeBuild, type BuildRequest } from "../src/project/discover";
import { relativeTo } from "../src/workspace/paths";
import { DEFAULT_SETTINGS, type Settings } from "../src/workspace/settings";
import { Workspace } from "../src/workspace/workspace";

type Options = Pick<BuildRequest, "buildDir" | "buildDirHints"> & { settings?: Partial<Settings> };

export function buildOf(root: string, { settings, ...rest }: Options = {}): BuildDescription {
  const files = new Workspace(root, { exclude: [] });
  return describeBuild({ files, settings: { ...DEFAULT_SETTINGS, ...settings }, ...rest });
}

/** Each target by name, with paths relative to the root and without its empty lists. */
export function targetsIn(build: BuildDescription, root: string): Record<string, object> {
  const relative = (path: string): string => (path.startsWith(root) ? relativeTo(root, path) : path);
  const entries = build.targets.map(({ name, opaqueSources, outsideLibraries, ...rest }) => {
    const fields = {
      ...rest,
      link: "",
      script: "",
      units: build.units.filter(({ target }) => target === name).map(({ file }) => relative(file)),
      opaqueSources: opaqueSources.map(relative),
      outsideLibraries: outsideLibraries.map(relative),
    };
    return [name, Object.fromEntries(Object.entries(fields).filter(([, value]) => String(value) !== ""))];
  });
  return Object.fromEntries(entries);
}

/** A `compile_commands.json` that compiles each file in `directory` with the same flags. */
export function databaseOf(files: string[], flags = "", directory = "$ROOT"): string {
  return JSON.stringify(files.map((file) => ({ directory, file, command: `g++ ${flags} -c ${file}` })));
}

export function runIn(folder: string, program: string, ...args: string[]): string {
  return execFileSync(program, args, { cwd: folder, stdio: "pipe", encoding: "utf8" });
}
