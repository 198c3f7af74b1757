/** Hosts the workspace report in a webview, one for each project, and keeps it up to date. */
import { randomBytes } from "node:crypto";
import { commands, Disposable, type LogOutputChannel, Range, Uri, ViewColumn, type WebviewPanel, window } from "vscode";
import type { FixOffer } from "../../server/src/fixes/edit";
import type { ProjectStatus } from "../../server/src/lsp/protocol";
import { renderPanel } from "../../server/src/report/html";
import { withoutLinks } from "../../server/src/report/markdown-text";
import type { MessageToHost, MessageToPage } from "../../server/src/report/page-messages";
import type { Place } from "../../server/src/report/report-data";
import { COMMANDS } from "./commands";
import type { Server } from "./server";
import { describeProgress, NOT_RUNNING } from "./wording";

export class ReportPanels implements Disposable {
  private readonly panels = new Map<string, WebviewPanel>();

  constructor(
    private readonly server: Server,
    private readonly extensionUri: Uri,
    private readonly log: LogOutputChannel,
  ) {}

  show(project: ProjectStatus): void {
    const existing = this.panels.get(project.uri);
    if (existing) return existing.reveal();
    const title = this.server.projects.length > 1 ? `ODR Report: ${project.name}` : "ODR Report";
    const panel = window.createWebviewPanel("odrlint.report", title, ViewColumn.Active, {
      enableScripts: true,
      enableFindWidget: true,
      // The user's filters and place in a long list outlast a look at another tab.
      retainContextWhenHidden: true,
      localResourceRoots: [],
    });
    panel.iconPath = Uri.joinPath(this.extensionUri, "media", "icon.png");
    const report = new Report(panel, project.uri, this.server, this.log);
    this.panels.set(project.uri, panel);
    panel.onDidDispose(() => {
      this.panels.delete(project.uri);
      report.dispose();
    });
  }

  dispose(): void {
    for (const panel of this.panels.values()) panel.dispose();
  }
}

class Report implements Disposable {
  private readonly listeners: Disposable;
  /** Of the results that the page shows. */
  private shownRevision: number | undefined;
  private updating = false;
  private closed = false;

  constructor(
    private readonly panel: WebviewPanel,
    private readonly project: string,
    private readonly server: Server,
    private readonly log: LogOutputChannel,
  ) {
    this.listeners = Disposable.from(
      panel.webview.onDidReceiveMessage((message: MessageToHost) =>
        this.receive(message).catch((error: unknown) => {
          void window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
        }),
      ),
      panel.onDidChangeViewState(() => this.update()),
      server.onDidChange(() => this.update()),
    );
    panel.webview.html = renderPanel(randomBytes(18).toString("hex"));
  }

  dispose(): void {
    this.closed = true;
    this.listeners.dispose();
  }

  private async receive(message: MessageToHost): Promise<void> {
    switch (message.type) {
      case "ready":
        this.shownRevision = undefined;
        return this.update();
      case "open":
        return this.open(message.place);
      case "fix":
        return this.fix(message.findingKey, message.offer);
      case "explain":
        return commands.executeCommand(COMMANDS.explainRule, message.rule);
    }
  }

  /** Only a report that can be seen is built, and only one at a time however fast the user types. */
  private async update(): Promise<void> {
    const status = this.server.projects.find(({ uri }) => uri === this.project);
    const obstacle = obstacleOf(this.server, status);
    // A restarted server counts its revisions from the start again.
    if (obstacle !== undefined) this.shownRevision = undefined;
    if (this.closed || !this.panel.visible) return;
    if (obstacle !== undefined) return this.post({ type: "status", text: obstacle });
    if (this.updating || status?.results?.revision === this.shownRevision) return;

    this.updating = true;
    this.shownRevision = status?.results?.revision;
    try {
      const data = await this.server.request("odrlint/report", { project: this.project });
      if (data) this.post({ type: "report", data });
    } catch (error) {
      this.log.error(`Building the report failed: ${error}`);
      this.post({ type: "status", text: 'The report could not be built. "odrlint: Show Log" says why.' });
    }
    this.updating = false;
    return this.update();
  }

  private async open({ file, line, column, endLine, endColumn }: Place): Promise<void> {
    const project = Uri.parse(this.project);
    const alone = this.server.projects.some((each) => each.uri === this.project && each.alone);
    const place = new Range(line - 1, column - 1, endLine - 1, endColumn - 1);
    await window.showTextDocument(Uri.joinPath(project, alone ? ".." : ".", file), {
      // With a whole definition selected, one stray key would replace it.
      selection: place.isSingleLine ? place : place.with({ end: place.start }),
      viewColumn: this.otherColumn(),
    });
  }

  private async fix(findingKey: string, offer: FixOffer): Promise<void> {
    const fix = await this.server.request("odrlint/fix", { project: this.project, findingKey, offer });
    if (fix && (await this.server.apply(fix))) return;
    void window.showWarningMessage(withoutLinks(`"${offer.title}" cannot be applied to the code as it is now.`));
  }

  /** Where code opens without covering the report. */
  private otherColumn(): ViewColumn {
    const columns = window.tabGroups.all.map((group) => group.viewColumn);
    return columns.find((column) => column !== this.panel.viewColumn) ?? ViewColumn.Beside;
  }

  private post(message: MessageToPage): void {
    if (!this.closed) void this.panel.webview.postMessage(message);
  }
}

/** Why there is no report to show now. */
function obstacleOf(server: Server, status: ProjectStatus | undefined): string | undefined {
  if (server.state === "starting") return "odrlint is starting…";
  if (server.state === "stopped") return NOT_RUNNING;
  if (!status) return "This report's folder or file is no longer open.";
  if (status.failure !== undefined) return `The last check failed. ${status.failure}`;
  return status.progress && `odrlint is ${describeProgress(status.progress)}…`;
}
