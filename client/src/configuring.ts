/** Offers to run a project's own build tool, and runs it at the user's word. */
import { commands, type Disposable, type Memento, ProgressLocation, window, workspace } from "vscode";
import type { ProjectStatus } from "../../server/src/lsp/protocol";
import { withoutLinks } from "../../server/src/report/markdown-text";
import { COMMANDS } from "./commands";
import type { Server } from "./server";

const CONFIGURE = "Configure";
const SHOW_LOG = "Show Log";

export class Configuring implements Disposable {
  private readonly listener: Disposable;

  /** `state` remembers which folders have had the offer. */
  constructor(
    private readonly server: Server,
    private readonly state: Memento,
  ) {
    this.listener = server.onDidChange(() => server.projects.forEach((project) => void this.offerOnce(project)));
  }

  dispose(): void {
    this.listener.dispose();
  }

  /** For the command, whose title cannot say all that it does. */
  async ask(project: ProjectStatus): Promise<void> {
    const builds = await this.server.request("odrlint/builds", { project: project.uri });
    const preview = builds?.configure ?? { refusal: "Open the project's folder to configure it." };
    if ("refusal" in preview) return void window.showInformationMessage(withoutLinks(preview.refusal));
    const options = { modal: true, detail: preview.warning };
    if (await window.showWarningMessage(`Configure ${project.name}?`, options, CONFIGURE)) await this.run(project);
  }

  private async offerOnce(project: ProjectStatus): Promise<void> {
    const key = `configureOffered ${project.uri}`;
    const warning = project.results?.configureOffer;
    if (warning === undefined || !workspace.isTrusted || this.state.get(key)) return;
    void this.state.update(key, true);
    const message = `Part of the build of ${project.name} is unknown to odrlint until it is configured. ${warning}`;
    if ((await window.showInformationMessage(withoutLinks(message), CONFIGURE, "Not Now")) === CONFIGURE)
      await this.run(project);
  }

  private async run({ uri, name }: ProjectStatus): Promise<void> {
    const title = withoutLinks(`odrlint: configuring ${name}`);
    const result = await window.withProgress(
      { location: ProgressLocation.Notification, title, cancellable: true },
      (progress, cancellation) =>
        this.server.configure(uri, (line) => progress.report({ message: withoutLinks(line) }), cancellation),
    );
    if (!result || result.outcome === "cancelled") return;
    if (result.outcome === "configured") return void window.showInformationMessage(withoutLinks(result.message));
    const said = (result.output ?? []).join(" ").replace(/\s+/g, " ").slice(0, 400);
    if (await window.showErrorMessage(withoutLinks(`${result.message} ${said}`), SHOW_LOG))
      await commands.executeCommand(COMMANDS.showLog);
  }
}
