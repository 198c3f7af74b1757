/** Runs a project's own build tool when the user asks, and lists the builds that they can choose from. */
import {
  type CancellationToken,
  type Connection,
  LSPErrorCodes,
  type ProgressToken,
  ResponseError,
  WorkDoneProgress,
} from "vscode-languageserver";
import { readSavedWorkspace } from "../analysis/configuring";
import { OWN_BUILD_RECORD, ownFolderOf } from "../project/configured/own-build";
import { configure } from "../project/configuring/configure";
import { planConfiguring, type ConfigurePlan } from "../project/configuring/plan";
import { ToolFailure } from "../project/configuring/run-tool";
import type { BuildScripts } from "../project/scripts/build-scripts";
import { loadSettings } from "../workspace/config";
import { isInside, relativeTo } from "../workspace/paths";
import { WorkspaceError } from "../workspace/workspace-error";
import type { Project } from "./project";
import type { Builds, ConfigureOutcome } from "./protocol";
import type { Session } from "./session";

const RESTRICTED = "In Restricted Mode odrlint runs none of the workspace's scripts. Trust the workspace first.";
const PROGRESS_INTERVAL_MS = 100;

export class Configuring {
  private readonly running = new Map<Project, { run: AbortController; end: Promise<unknown> }>();

  constructor(
    private readonly connection: Connection,
    private readonly session: Session,
  ) {}

  buildsOf({ options, root, place }: Project): Builds | null {
    if (!options || place.alone) return null;
    const { scripts, settings } = readSavedWorkspace(options);
    return {
      builds: scripts.found.map(({ system, script }) => ({
        system: system.name,
        file: relativeTo(root, script),
        isChosen: script === settings.buildScript,
      })),
      isChosenInFile: loadSettings(root, undefined, []).settings.buildScript !== undefined,
      configure: options.trusted ? previewOf(scripts) : { refusal: RESTRICTED },
    };
  }

  async configure(
    project: Project,
    cancellation: CancellationToken,
    token: ProgressToken | undefined,
  ): Promise<ConfigureOutcome | null> {
    const { options, place } = project;
    if (!options || place.alone) return null;
    if (!options.trusted) throw new ResponseError(LSPErrorCodes.RequestFailed, RESTRICTED);
    if (this.running.has(project)) return { outcome: "failed", message: `${place.name} is being configured already.` };
    const run = new AbortController();
    const listener = cancellation.onCancellationRequested(() => run.abort());
    if (cancellation.isCancellationRequested) run.abort();
    try {
      const { files, settings, scripts } = readSavedWorkspace(options);
      const plan = planConfiguring(scripts);
      const end = this.withProgress(plan, token, (onLine) =>
        configure(plan, { files, settings, variables: [], signal: run.signal, onLine }),
      );
      this.running.set(project, { run, end });
      return { outcome: "configured", message: await this.takeIn(project, plan, await end) };
    } catch (error) {
      if (run.signal.aborted) return { outcome: "cancelled", message: "Configuring was cancelled." };
      if (!(error instanceof WorkspaceError)) throw error;
      return {
        outcome: "failed",
        message: error.message,
        output: error instanceof ToolFailure ? error.lines : undefined,
      };
    } finally {
      listener.dispose();
      this.running.delete(project);
    }
  }

  /** Waits until every tool has been ended. */
  async close(): Promise<void> {
    for (const { run } of this.running.values()) run.abort();
    await Promise.allSettled([...this.running.values()].map(({ end }) => end));
  }

  /** The editor may not watch the cache. */
  private async takeIn(project: Project, { root, script, tool }: ConfigurePlan, buildDir: string): Promise<string> {
    this.session.pathsChanged([`${ownFolderOf(root)}/${OWN_BUILD_RECORD}`]);
    await this.session.whenOpen();
    const used = project.analysis?.build.file;
    const done = `${relativeTo(root, script)} was configured with ${tool.name}`;
    return used === undefined || isInside(used, buildDir)
      ? `${done}.`
      : `${done}, but odrlint still reads ${used}, which comes first.`;
  }

  private async withProgress<Result>(
    { tool, warning }: ConfigurePlan,
    token: ProgressToken | undefined,
    work: (onLine: (line: string) => void) => Promise<Result>,
  ): Promise<Result> {
    const { connection } = this;
    const send = (
      value: { kind: "begin"; title: string } | { kind: "report"; message: string } | { kind: "end" },
    ): void => {
      if (token !== undefined) void connection.sendProgress(WorkDoneProgress.type, token, value);
    };
    let nextReport = 0;
    connection.console.info(warning);
    send({ kind: "begin", title: `Configuring with ${tool.name}` });
    try {
      return await work((line) => {
        connection.console.info(line.slice(0, 2000));
        if (Date.now() < nextReport || line.trim() === "") return;
        nextReport = Date.now() + PROGRESS_INTERVAL_MS;
        send({ kind: "report", message: line.slice(0, 200) });
      });
    } finally {
      send({ kind: "end" });
    }
  }
}

function previewOf(scripts: BuildScripts): Builds["configure"] {
  try {
    return { warning: planConfiguring(scripts).warning };
  } catch (error) {
    if (error instanceof WorkspaceError) return { refusal: error.message };
    throw error;
  }
}
