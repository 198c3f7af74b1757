/** Asks the editor to report changes on disk. */
import {
  type Connection,
  DidChangeWatchedFilesNotification,
  type Disposable,
  type FileSystemWatcher,
} from "vscode-languageserver";
import { statOf } from "../workspace/listing";
import { folderOf, nameOf } from "../workspace/paths";
import type { ClientAbilities } from "./client-abilities";
import { logFailure } from "./log";
import { uriOfPath } from "./uris";

export class Watchers {
  private outside: { paths: string; registration: Promise<Disposable | undefined> } | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly abilities: ClientAbilities,
  ) {}

  /** A narrower pattern would miss a folder that is renamed or deleted, and a header may have any suffix. */
  watchFolders(): void {
    if (this.abilities.watchesFiles) void this.register([{ globPattern: "**/*" }]);
  }

  /** Replaces the files and folders that are watched outside the workspace's folders. */
  watchOutside(paths: readonly string[]): void {
    if (!this.abilities.watchesFiles || !this.abilities.watchesOutside) return;
    const sorted = [...new Set(paths)].sort();
    const joined = sorted.join("\n");
    if (joined === (this.outside?.paths ?? "")) return;
    void this.outside?.registration.then((registration) => registration?.dispose());
    // Each path is watched from its parent, so that its own coming and going is seen. A glob has no portable escape.
    const watchers = sorted.flatMap((path) => [
      { globPattern: { baseUri: uriOfPath(folderOf(path)), pattern: nameOf(path).replace(/[*?[\]{}]/g, "?") } },
      ...(statOf(path)?.isFile() ? [] : [{ globPattern: { baseUri: uriOfPath(path), pattern: "*" } }]),
    ]);
    this.outside = watchers.length > 0 ? { paths: joined, registration: this.register(watchers) } : undefined;
  }

  private async register(watchers: FileSystemWatcher[]): Promise<Disposable | undefined> {
    try {
      return await this.connection.client.register(DidChangeWatchedFilesNotification.type, { watchers });
    } catch (error) {
      logFailure(this.connection.console, "Asking the editor to watch files", error);
      return undefined;
    }
  }
}
