/** A read-only page on what odrlint read and what it could not. It is plain text, so a file's name is never markup. */
import { Disposable, DocumentLink, EventEmitter, languages, Range, Uri, window, workspace } from "vscode";
import { type NotesPage, notesPageOf } from "./notes-page";
import type { Server } from "./server";

const PAGE = Uri.from({ scheme: "odrlint-notes", path: "/odrlint notes.txt" });

export class NotesView implements Disposable {
  private readonly changes = new EventEmitter<Uri>();
  private readonly registrations: Disposable;
  private links: NotesPage["links"] = [];

  constructor(private readonly server: Server) {
    this.registrations = Disposable.from(
      workspace.registerTextDocumentContentProvider(PAGE.scheme, {
        onDidChange: this.changes.event,
        provideTextDocumentContent: () => this.text(),
      }),
      languages.registerDocumentLinkProvider({ scheme: PAGE.scheme }, { provideDocumentLinks: () => this.fileLinks() }),
      server.onDidChange(() => {
        if (window.visibleTextEditors.some(({ document }) => document.uri.scheme === PAGE.scheme)) this.update();
      }),
      window.onDidChangeActiveTextEditor((editor) => {
        if (editor?.document.uri.scheme === PAGE.scheme) this.update();
      }),
    );
  }

  async show(): Promise<void> {
    await window.showTextDocument(PAGE);
  }

  dispose(): void {
    this.registrations.dispose();
  }

  private update(): void {
    this.changes.fire(PAGE);
  }

  private async text(): Promise<string> {
    const sections = await Promise.all(
      this.server.projects.map(async (status) => ({
        status,
        read: await this.server.request("odrlint/notes", { project: status.uri }).catch(() => null),
      })),
    );
    const page = notesPageOf(sections, workspace.isTrusted);
    this.links = page.links;
    return page.lines.join("\n");
  }

  private fileLinks(): DocumentLink[] {
    return this.links.map(({ row, length, file, line }) => {
      const target = Uri.file(file).with({ fragment: line === undefined ? "" : `L${line}` });
      return new DocumentLink(new Range(row, 0, row, length), target);
    });
  }
}
