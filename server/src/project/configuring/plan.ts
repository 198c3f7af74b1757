/** Which of a workspace's builds its own tool would configure. Nothing is run here. */
import { isInside, relativeTo } from "../../workspace/paths";
import { WorkspaceError } from "../../workspace/workspace-error";
import type { BuildDescription } from "../description";
import type { BuildScripts } from "../scripts/build-scripts";
import type { Build } from "../scripts/choice";
import type { BuildSystemId, Evaluation } from "../scripts/evaluation";
import { TOOLS, type Tool } from "./tools";

export interface ConfigurePlan {
  root: string;
  script: string;
  system: BuildSystemId;
  tool: Tool;
  /** The paths of the tool's programs, which lie outside the workspace. */
  programs: string[];
  /** What the user must be told before it runs. */
  warning: string;
}

/** `scripts` must be of no configured folder. Throws a `WorkspaceError` that says why nothing can be configured. */
export function planConfiguring(scripts: BuildScripts): ConfigurePlan {
  const { files, machine } = scripts.request;
  const { root } = files;
  const { system, script } = buildToConfigure(scripts);
  const tool = TOOLS[system.id];
  const name = relativeTo(root, script);
  if (!tool) throw new WorkspaceError(`There is nothing to configure for ${name}: odrlint reads it as it is.`);
  const programs = tool.programs.map((names) => {
    const found = names.flatMap((each) => machine.findProgram(each) ?? []).at(0);
    if (found !== undefined) return found;
    const wanted = names.includes("make") ? "make" : names[0];
    throw new WorkspaceError(
      `${name} needs \`${wanted}\`, which is not on the PATH outside the workspace. Install it first.`,
    );
  });
  const where = tool.runsInSources ? " Make has no build folder, so what they write goes among the sources." : "";
  const warning = `Configuring ${name} with ${tool.name} runs the project's scripts, which can run any command.${where}`;
  return { root, script, system: system.id, tool, programs, warning };
}

/** A script whose evaluation gave no target counts too: there the real tool is needed most. */
function buildToConfigure(scripts: BuildScripts): Build {
  const { files, chosen } = scripts.request;
  const shown = ({ script }: Pick<Build, "script">): string => relativeTo(files.root, script);
  if (chosen !== undefined) {
    const build = scripts.found.find(({ script }) => script === chosen);
    if (!build) throw new WorkspaceError(`${shown({ script: chosen })} starts no build that odrlint knows.`);
    return build;
  }
  const all = scripts.found.filter(({ system }) => TOOLS[system.id]);
  if (all.length === 0) throw new WorkspaceError("There is no CMake, Meson, qmake or Make build here to configure.");
  const outermost = all.filter(
    ({ folder }) => !all.some((other) => other.folder !== folder && isInside(folder, other.folder)),
  );
  const taken = all.filter(({ script }) => scripts.choice.taken.some((build) => build.script === script));
  // A Makefile at the top may only wrap the real build, or write the manual.
  const isPassedOver = ({ system }: Build): boolean => system.id === "make" && taken.length > 0;
  const outerTaken = outermost.filter((build) => taken.includes(build));
  const candidates = outerTaken.length > 0 ? outerTaken : outermost.every(isPassedOver) ? taken : outermost;
  const [first] = candidates;
  const rival = candidates.find(
    (build) => build.folder !== first.folder || (build.system === first.system && build !== first),
  );
  if (!rival) return first;
  const advice = "Name one with --build-script or the `buildScript` setting.";
  throw new WorkspaceError(`There are several builds here, such as ${shown(first)} and ${shown(rival)}. ${advice}`);
}

function hasUnknowns({ unknowns, targets }: Evaluation): boolean {
  return (
    unknowns.length > 0 ||
    targets.some(
      (target) =>
        Object.values(target.unknowns).some((each) => each.length > 0) ||
        [target, ...target.sources, ...target.link.words].some(({ dependsOn }) => dependsOn),
    )
  );
}

/** An editor asks after every keystroke, and the scripts change far less often. */
const offers = new WeakMap<BuildScripts, ConfigurePlan | undefined>();

/** The plan, if the build was only evaluated, that left something unknown, and the tool that would tell is installed. */
export function planWorthOffering({ origin, scripts }: BuildDescription): ConfigurePlan | undefined {
  if (origin !== "scripts") return undefined;
  if (!offers.has(scripts)) offers.set(scripts, planForUnknowns(scripts));
  return offers.get(scripts);
}

function planForUnknowns(scripts: BuildScripts): ConfigurePlan | undefined {
  const unsure = scripts.choice.taken.filter(({ evaluation }) => hasUnknowns(evaluation));
  if (unsure.length === 0) return undefined;
  try {
    const plan = planConfiguring(scripts);
    return unsure.some(({ script }) => script === plan.script) ? plan : undefined;
  } catch (error) {
    if (error instanceof WorkspaceError) return undefined;
    throw error;
  }
}
