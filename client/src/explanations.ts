/** Shows a rule's explanation, which comes from the installed server and needs no network. */
import { commands, type Diagnostic, type Disposable, Uri, window, workspace } from "vscode";
import { COMMANDS } from "./commands";
import type { Server } from "./server";

const SCHEME = "odrlint-rule";

/** Makes the rule's name a link, in the hover and in the Problems view. */
export function linkToExplanation(diagnostic: Diagnostic): void {
  const { code } = diagnostic;
  if (typeof code !== "string") return;
  const target = Uri.from({ scheme: "command", path: COMMANDS.explainRule, query: JSON.stringify([code]) });
  diagnostic.code = { value: code, target };
}

export class Explanations implements Disposable {
  private readonly registration: Disposable;

  constructor(private readonly server: Server) {
    this.registration = workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: async ({ path }) =>
        (await server.request("odrlint/explain", { rule: path.slice(1, -".md".length) })) ?? "There is no such rule.",
    });
  }

  /** Asks which rule unless one is given. */
  async show(given: unknown): Promise<void> {
    const rule = typeof given === "string" ? given : await this.chooseRule();
    if (rule === undefined) return;
    const page = Uri.from({ scheme: SCHEME, path: `/${rule}.md` });
    // The preview belongs to a built-in extension, which the user may have turned off.
    await commands
      .executeCommand("markdown.showPreviewToSide", page)
      .then(undefined, () => window.showTextDocument(page));
  }

  dispose(): void {
    this.registration.dispose();
  }

  private async chooseRule(): Promise<string | undefined> {
    const rules = await this.server.request("odrlint/rules", {});
    const items = rules.map(({ id, summary }) => ({ label: id, detail: summary.replaceAll("`", "") }));
    return (await window.showQuickPick(items, { placeHolder: "Which rule?", matchOnDetail: true }))?.label;
  }
}
