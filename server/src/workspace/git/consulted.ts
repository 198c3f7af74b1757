import { existsSync } from "node:fs";
import { readTextFile } from "../decode";
import type { Note } from "../note";
import { folderOf } from "../paths";

/** The files that the answers about git rest on, whether they exist or not, so that a change to one is noticed. */
export class Consulted {
  readonly files = new Set<string>();
  /** What could not be read. */
  readonly notes: Note[] = [];
  private readonly filesAndFolders = new Set<string>();

  add(file: string): void {
    this.files.add(file);
    for (let path = file; !this.filesAndFolders.has(path); path = folderOf(path)) this.filesAndFolders.add(path);
  }

  /** Whether one of the files is this path, or lies under it. */
  isAtOrUnder(path: string): boolean {
    return this.filesAndFolders.has(path);
  }

  /** As for git, a file of settings or patterns that cannot be read says nothing. */
  readOptional(file: string): string {
    this.add(file);
    try {
      return existsSync(file) ? readTextFile(file) : "";
    } catch {
      return "";
    }
  }
}
