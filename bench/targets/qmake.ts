/** qmake's targets, from the Makefiles that it generates. */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { runTool } from "./tool";
import type { RealTarget, RealTool } from "./tool";

export const QMAKE: RealTool = {
  id: "qmake",
  scripts: [/\.pro$/],
  targetsOf(script: string, build: string): RealTarget[] {
    runTool("qmake", ["-r", script], build);
    const targets = readdirSync(build, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && entry.name.startsWith("Makefile"))
      .flatMap((entry) => targetOf(join(entry.parentPath, entry.name)) ?? []);
    // With `debug_and_release`, two Makefiles describe one target.
    return [...new Map(targets.map((target) => [`${target.name} ${target.sources.join()}`, target])).values()];
  },
};

function targetOf(makefile: string): RealTarget | undefined {
  const text = readFileSync(makefile, "utf8").replaceAll("\\\n", " ");
  const valueOf = (name: string): string | undefined => new RegExp(`^${name} *= *(.*)`, "m").exec(text)?.[1].trim();
  const [name, sources] = [valueOf("QMAKE_TARGET"), valueOf("SOURCES")];
  const template = /^# Template: (app|lib)$/m.exec(text)?.[1];
  if (!name || sources === undefined || !template) return undefined;
  const library = valueOf("TARGET")?.endsWith(".a") ? "static-library" : "shared-library";
  const paths = (sources.match(/(\\ |\S)+/g) ?? []).map((word) => word.replaceAll("\\ ", " "));
  return {
    name,
    kind: template === "app" ? "executable" : library,
    sources: paths.map((path) => resolve(dirname(makefile), path)),
  };
}
