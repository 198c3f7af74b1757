/** A workspace may be one folder of a larger project, whose script sets variables and declares libraries for this one. */
import { folderOf, joinPath, nameOf } from "../../workspace/paths";
import type { ScriptContext } from "./context";
import type { Evaluation } from "./evaluation";

/** Makes unknown what the folder above could decide, if that has a script of the same kind which names this folder. */
export function doubtOuterScript(script: string, { targets }: Evaluation, context: ScriptContext): void {
  const { root } = context;
  if (folderOf(script) !== root || folderOf(root) === root) return;
  const outer = context.read(joinPath(folderOf(root), nameOf(script)));
  if (!outer?.split(/[\s"'()/;]+/).includes(nameOf(root))) return;
  const unknown = { what: `the ${nameOf(script)} in the folder above`, at: { file: script, start: 0, end: 0 } };
  const standsAlone = /^\s*project\s*\(/im.test(context.read(script) ?? "");
  for (const target of targets) {
    const { sources, flags, link } = target.unknowns;
    target.unknowns = {
      sources: standsAlone ? sources : [...sources, unknown],
      flags: [...flags, unknown],
      link: [...link, unknown],
    };
  }
}
