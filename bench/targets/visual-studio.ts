/** The `ClCompile` items that a solution's projects list. No MSBuild runs, so an item that needs it is refused. */
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { TargetKind } from "../../server/src/project/description";
import { readTextFile } from "../../server/src/workspace/decode";
import { ToolError } from "./tool";
import type { RealTarget, RealTool } from "./tool";

const KINDS: Partial<Record<string, TargetKind>> = {
  Application: "executable",
  DynamicLibrary: "shared-library",
  StaticLibrary: "static-library",
};

const ITEM = /<ClCompile\s[^>]*?Include="([^"]*)"[^>]*?(?:\/>|>(.*?)<\/ClCompile>)/gs;
const EXCLUSION = /<ExcludedFromBuild([^>]*)>\s*true/gi;

export const VISUAL_STUDIO: RealTool = {
  id: "visual-studio",
  scripts: [/\.slnx?$/, /\.vcxproj$/],
  targetsOf(script: string): RealTarget[] {
    const named = script.endsWith(".vcxproj") ? [script] : readTextFile(script).match(/[^"]+\.vcxproj(?=")/g);
    return (named ?? [])
      .map((path) => onDisk(path, dirname(script)))
      .filter((project) => existsSync(project))
      .flatMap((project) => targetOf(project, dirname(script)) ?? []);
  },
};

function targetOf(project: string, solutionFolder: string): RealTarget | undefined {
  const text = withoutComments(project);
  const kind = KINDS[/<ConfigurationType[^>]*>(\w+)/.exec(text)?.[1] ?? "Application"];
  if (!kind) return undefined;
  // An imported file may list them.
  const configurations = text.match(/<ProjectConfiguration\s/g)?.length ?? Infinity;
  const shared = [...text.matchAll(/<Import Project="([^"]+\.vcxitems)"/g)].map(([, path]) => path);
  const sources: string[] = [];
  const optional: string[] = [];
  for (const file of [project, ...shared.map((path) => onDisk(path, dirname(project)))]) {
    for (const [, include, body = ""] of withoutComments(file).matchAll(ITEM)) {
      const paths = include
        .replaceAll("$(MSBuildThisFileDirectory)", `${dirname(file)}/`)
        .replaceAll("$(ProjectDir)", `${dirname(project)}/`)
        .replaceAll("$(SolutionDir)", `${solutionFolder}/`);
      if (/[$@]\(|\*/.test(paths))
        throw new ToolError(`Only MSBuild can tell what ${include} is in ${basename(file)}.`);
      const exclusions = [...body.matchAll(EXCLUSION)];
      if (exclusions.length >= configurations || exclusions.some(([, condition]) => !condition.trim())) continue;
      const list = exclusions.length > 0 ? optional : sources;
      list.push(...paths.split(";").map((path) => onDisk(path.trim(), dirname(project))));
    }
  }
  return { name: /<ProjectName>([^<$]+)</.exec(text)?.[1] ?? basename(project, ".vcxproj"), kind, sources, optional };
}

function withoutComments(file: string): string {
  return readTextFile(file).replace(/<!--.*?-->/gs, "");
}

/** Windows ignores case, so a project may spell a name otherwise than the disk does. */
function onDisk(written: string, base: string): string {
  const path = resolve(base, written.replaceAll("\\", "/"));
  if (existsSync(path)) return path;
  const folder = onDisk(dirname(path), base);
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return join(folder, names.find((name) => name.toLowerCase() === basename(path).toLowerCase()) ?? basename(path));
}
