/** GNU Make, as a build system. `make-run.ts` is where an evaluation starts. */
import { joinPath } from "../../../workspace/paths";
import type { BuildSystem } from "../evaluation";
import { MakeEditor } from "./editor";
import { isGenerated, MAKEFILE_NAMES } from "./invocation";
import { MakeRun } from "./make-run";

export const MAKE: BuildSystem = {
  id: "make",
  name: "Make",

  scriptsIn(folder, names, context) {
    const name = MAKEFILE_NAMES.find((each) => names.includes(each));
    if (name === undefined) return [];
    const script = joinPath(folder, name);
    return isGenerated(context.read(script) ?? "") ? [] : [script];
  },

  evaluate(script, context) {
    const run = new MakeRun(script, context);
    const targets = run.targets();
    const { unknowns, notes } = run;
    const editor = new MakeEditor(run, targets, context);
    return { targets, unknowns, notes, configuredFiles: new Map(), rechecksGlobs: true, editor };
  },
};
