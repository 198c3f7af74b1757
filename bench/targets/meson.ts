/** Meson's targets, from its introspection files. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { TargetKind } from "../../server/src/project/description";
import { runTool } from "./tool";
import type { RealTarget, RealTool } from "./tool";

interface Introspected {
  name: string;
  type: string;
  target_sources: { sources?: string[] }[];
}

const KINDS: Partial<Record<string, TargetKind>> = {
  executable: "executable",
  "static library": "static-library",
  "shared library": "shared-library",
  "shared module": "shared-library",
};

export const MESON: RealTool = {
  id: "meson",
  scripts: [/^meson\.build$/],
  targetsOf(script: string, build: string): RealTarget[] {
    runTool("meson", ["setup", "--wrap-mode=nodownload", build, dirname(script)], build);
    const all = JSON.parse(readFileSync(join(build, "meson-info/intro-targets.json"), "utf8")) as Introspected[];
    const sourcesOf = (target: Introspected): string[] => target.target_sources.flatMap(({ sources = [] }) => sources);
    return all.flatMap((target) => {
      const [kind, sources] = [KINDS[target.type], sourcesOf(target)];
      // The static half of `both_libraries` lists nothing: it takes the objects of the shared half.
      const twins = all.filter(({ name }) => name === target.name && sources.length === 0);
      return kind ? { name: target.name, kind, sources, optional: twins.flatMap(sourcesOf) } : [];
    });
  },
};
