/** Evaluates the tasks of `.vscode/tasks.json` that run a compiler. */
import { folderOf, joinPath } from "../../../workspace/paths";
import { EDITOR_SETTINGS } from "../../configured/c-cpp-properties";
import { Budget, ScriptFailure } from "../budget";
import type { ScriptContext } from "../context";
import type { BuildSystem, Evaluation } from "../evaluation";
import { readJsonObject, readJsonTree } from "../json";
import { TaskEditor } from "./editor";
import type { TaskFile } from "./run";
import { TaskTargets } from "./targets";
import { tasksIn, tasksThatCount } from "./tasks";
import type { Task } from "./tasks";

export const VSCODE_TASKS: BuildSystem = { id: "vscode-tasks", name: "VS Code tasks", scriptsIn, evaluate };

/** `.vscode` is often ignored by git, and so in no listing. */
function scriptsIn(folder: string, _names: readonly string[], context: ScriptContext): string[] {
  const script = joinPath(folder, ".vscode/tasks.json");
  if (folder === context.root) context.consulted.add(script);
  if (!context.isFile(script)) return [];
  // Most such files only start other tools.
  const { file, counting, failures } = readTasks(script, context);
  const targets = new TaskTargets(file);
  try {
    return failures.length > 0 || counting.some((task) => targets.probe(task).targets.length > 0) ? [script] : [];
  } catch (error) {
    if (error instanceof ScriptFailure) return [script];
    throw error;
  }
}

function readTasks(
  script: string,
  context: ScriptContext,
): { file: TaskFile; counting: Task[]; failures: ScriptFailure[] } {
  const folder = folderOf(folderOf(script));
  const { root, failure } = readJsonTree(script, context);
  const launch = readJsonTree(`${folder}/.vscode/launch.json`, context);
  // VS Code runs no task of a file that is malformed.
  const tasks = failure ? [] : tasksIn(root, context.platform);
  const settings = readJsonObject(`${folder}/${EDITOR_SETTINGS}`, context);
  const text = context.read(script) ?? "";
  return {
    file: { file: script, text, root, folder, settings, tasks, context, budget: new Budget() },
    counting: tasksThatCount(tasks, launch.root, context.platform),
    failures: [failure, launch.failure].filter((each) => each !== undefined),
  };
}

function evaluate(script: string, context: ScriptContext): Evaluation {
  const { file, counting, failures } = readTasks(script, context);
  const targets = new TaskTargets(file);
  try {
    for (const task of counting) targets.add(task);
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error;
    failures.push(error);
  }
  return {
    targets: [...targets.all.keys()],
    unknowns: failures.map(({ at }) => ({ what: "the tasks that could not be evaluated", at })),
    configuredFiles: new Map(),
    rechecksGlobs: true,
    notes: failures.map(({ at, message }) => context.noteAt(at, `This script was not read to its end: ${message}.`)),
    editor: new TaskEditor(file, targets.all),
  };
}
