/** Types into one file of a language server, and times how long each squiggle takes. */
import { spawn } from "node:child_process";
import type { ChildProcess } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import type { MessageConnection, PublishDiagnosticsParams } from "vscode-languageserver/node";

export class Typist {
  private readonly child: ChildProcess;
  private readonly connection: MessageConnection;
  private readonly uri: string;
  private readonly text: string;
  /** The line that is typed over and over: a new one before the closing `#endif`, or at the end. */
  private readonly line: number;
  private version = 1;
  private onDiagnostics: ((published: PublishDiagnosticsParams) => void) | undefined;

  constructor(
    [program, ...words]: string[],
    private readonly folder: string,
    file: string,
    cacheDir: string,
  ) {
    const child = spawn(program, words, {
      stdio: ["pipe", "pipe", "ignore"],
      env: { ...process.env, ODRLINT_CACHE_DIR: cacheDir },
    });
    this.child = child;
    this.connection = createMessageConnection(child.stdout, child.stdin);
    this.connection.onNotification("textDocument/publishDiagnostics", (published: PublishDiagnosticsParams) => {
      if (published.uri === this.uri) this.onDiagnostics?.(published);
    });
    this.connection.onRequest(() => null);
    this.connection.listen();
    this.uri = pathToFileURL(file).href;
    const lines = readFileSync(file, "utf8").trimEnd().split("\n");
    this.line = lines.length - Number(lines[lines.length - 1].startsWith("#endif"));
    this.text = `${lines.toSpliced(this.line, 0, "").join("\n")}\n`;
  }

  async open(initializationOptions: unknown): Promise<void> {
    const root = pathToFileURL(this.folder).href;
    const capabilities = { textDocument: { publishDiagnostics: { versionSupport: true } } };
    await this.connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: root,
      workspaceFolders: [{ uri: root, name: "bench" }],
      capabilities,
      initializationOptions,
    });
    await this.connection.sendNotification("initialized", {});
    await this.connection.sendNotification("textDocument/didOpen", {
      textDocument: { uri: this.uri, languageId: "cpp", version: 1, text: this.text },
    });
  }

  /** Replaces the line with a new template that lacks `typename`. Gives the milliseconds until its squiggle arrives. */
  async edit(): Promise<number> {
    const version = ++this.version;
    const { line, uri } = this;
    const text = `template <class T> void typed${version}() { T::type${version} value; }\n`;
    const squiggled = new Promise<void>((resolve) => {
      this.onDiagnostics = ({ diagnostics }) => {
        if (
          diagnostics.some(
            ({ range, message }) => range.start.line === line && JSON.stringify(message).includes(`type${version}`),
          )
        )
          resolve();
      };
    });
    const range = { start: { line, character: 0 }, end: { line: line + 1, character: 0 } };
    const start = performance.now();
    await this.connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version },
      contentChanges: [{ range, text }],
    });
    await squiggled;
    return performance.now() - start;
  }

  /** For odrlint alone. Gives the milliseconds until all of the workspace is up to date. */
  async idle(): Promise<number> {
    const start = performance.now();
    await this.connection.sendRequest("odrlint/whenIdle", {});
    return performance.now() - start;
  }

  /** On Linux. */
  residentMegabytes(): number {
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, "utf8"))?.[1]) / 1024;
  }

  close(): void {
    this.connection.dispose();
    this.child.kill();
  }
}
