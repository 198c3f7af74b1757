/** Meson: the script that calls `project` starts a build, and reads the others. */
import { folderOf, joinPath } from "../../../workspace/paths";
import { Budget, ScriptFailure } from "../budget";
import type { ScriptContext } from "../context";
import type { BuildSystem, Evaluation } from "../evaluation";
import { MesonEditor } from "./editor";
import { Session } from "./session";
import { runFile } from "./statements";
import { Targets } from "./targets";

export const MESON: BuildSystem = {
  id: "meson",
  name: "Meson",
  scriptsIn(folder, names, context) {
    const script = joinPath(folder, "meson.build");
    return names.includes("meson.build") && /^[ \t]*project[ \t]*\(/m.test(context.read(script) ?? "") ? [script] : [];
  },
  evaluate,
};

function evaluate(script: string, context: ScriptContext): Evaluation {
  const session = new Session(context, folderOf(script));
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof ScriptFailure)) throw error;
      session.fail(error);
    }
    // What was declared before a script used up its budget is still made into targets, and edited.
    session.budget = new Budget();
  };
  attempt(() => runFile(session, script, { file: script, start: 0, end: 0 }));
  const targets = new Targets(session);
  attempt(() => session.declarations.forEach((declaration) => targets.add(declaration)));
  const { unknowns, configuredFiles, notes } = session;
  return {
    targets: [...targets.made.values()],
    unknowns,
    configuredFiles,
    notes,
    editor: new MesonEditor(session, targets.made),
  };
}
