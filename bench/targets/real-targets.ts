/** Asks a project's real build tool for its targets, in a copy, since configuring may write among the sources. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { isSourceFile } from "../../server/src/workspace/file-kinds";
import { CMAKE } from "./cmake";
import { MAKE } from "./make";
import { MESON } from "./meson";
import { QMAKE } from "./qmake";
import { ToolError } from "./tool";
import type { RealTarget, RealTool } from "./tool";
import { VISUAL_STUDIO } from "./visual-studio";

export const TOOLS: readonly RealTool[] = [CMAKE, MESON, QMAKE, MAKE, VISUAL_STUDIO];

export interface ScriptedProject {
  root: string;
  tool: RealTool;
  /** Its name in `root`. */
  script: string;
}

/** `given` is a folder, or `SYSTEM:FOLDER` for one that has several builds. */
export function scriptedProject(given: string): ScriptedProject {
  const named = TOOLS.find(({ id }) => given.startsWith(`${id}:`));
  const folder = resolve(named ? given.slice(named.id.length + 1) : given);
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new ToolError(`${folder} is not a folder.`);
  const names = fs.readdirSync(folder).sort();
  for (const tool of named ? [named] : TOOLS) {
    const script = tool.scripts.flatMap((pattern) => names.filter((name) => pattern.test(name))).at(0);
    if (script) return { root: fs.realpathSync(folder), tool, script };
  }
  throw new ToolError(`${folder} has no script for ${(named ? [named] : TOOLS).map(({ id }) => id).join(", ")}.`);
}

/** Does some work on a copy of a folder, which keeps its name, with an empty folder beside it. */
export function inCopy<Result>(root: string, work: (copy: string, build: string) => Result): Result {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "odrlint-bench-")));
  try {
    const [copy, build] = [join(folder, "source", basename(root)), join(folder, "build")];
    fs.cpSync(root, copy, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
    fs.mkdirSync(build);
    return work(copy, build);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** Of these files under `base`, the C and C++ sources that the project has, as relative paths. Generated ones go. */
export function sourcesInTree(files: readonly string[], base: string, root: string): string[] {
  const paths = new Set(files.map((file) => relative(base, file)));
  return [...paths].filter((path) => !path.startsWith("..") && isSourceFile(path) && fs.existsSync(join(root, path)));
}

/** `answers` is a folder that keeps the result for the next run. */
export function realTargets({ root, tool, script }: ScriptedProject, answers?: string): RealTarget[] {
  const key = createHash("sha256").update(root).digest("hex").slice(0, 8);
  const kept = answers && join(answers, `${basename(root)}-${tool.id}-${key}.json`);
  if (kept && fs.existsSync(kept)) return JSON.parse(fs.readFileSync(kept, "utf8")) as RealTarget[];
  const targets = inCopy(root, (copy, build) =>
    tool.targetsOf(join(copy, script), build).map(({ sources, optional = [], ...target }) => ({
      ...target,
      sources: sourcesInTree(sources, copy, root),
      optional: sourcesInTree(optional, copy, root),
    })),
  );
  if (kept) {
    fs.mkdirSync(dirname(kept), { recursive: true });
    fs.writeFileSync(kept, JSON.stringify(targets, undefined, 1));
  }
  return targets;
}
