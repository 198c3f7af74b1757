/** Has a project's own tool configure it. This alone runs a workspace's code, so it is called only at the user's word. */
import type { Settings } from "../../workspace/settings";
import type { SourceFiles } from "../../workspace/source-files";
import { causeOf, WorkspaceError } from "../../workspace/workspace-error";
import { checkFreshness } from "../configured/freshness";
import { candidatesAt } from "../configured/places";
import { ReadingContext } from "../configured/reading";
import { openBuildFolder } from "./build-folder";
import type { ConfigurePlan } from "./plan";
import type { Supervision } from "./run-tool";

export interface ConfigureRequest extends Supervision {
  files: SourceFiles;
  settings: Settings;
  /** By default, a folder in odrlint's cache. */
  buildDir?: string;
  /** `NAME=VALUE`. */
  variables: readonly string[];
}

/** Gives the build folder. If it rejects, with a `WorkspaceError` or the signal's reason, an earlier result still stands. */
export async function configure(plan: ConfigurePlan, request: ConfigureRequest): Promise<string> {
  const { root, script, system, tool, programs } = plan;
  const { variables, signal, onLine } = request;
  const folder = openBuildFolder(root, script, system, request.buildDir);
  const discard = (): void => folder.discard();
  process.on("exit", discard);
  try {
    await tool.configure({ root, script, buildDir: folder.path, variables, programs, supervision: { signal, onLine } });
    checkUsable(folder.path, plan, request);
    folder.keep();
    return folder.path;
  } catch (error) {
    discard();
    const isOfDisk = !signal.aborted && error instanceof Error && "syscall" in error;
    throw isOfDisk ? new WorkspaceError(`Cannot write in ${folder.path}: ${causeOf(error)}.`) : error;
  } finally {
    process.off("exit", discard);
  }
}

function checkUsable(buildDir: string, { tool }: ConfigurePlan, { files, settings }: ConfigureRequest): void {
  try {
    const best = candidatesAt(buildDir).at(0);
    if (!best) throw new Error("it wrote no description");
    checkFreshness(best.read(best.file, new ReadingContext(files, settings)), files);
  } catch (error) {
    throw new WorkspaceError(`${tool.name} finished, but its result is not used, because ${causeOf(error)}.`);
  }
}
