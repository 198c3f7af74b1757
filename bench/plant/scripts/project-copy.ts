/** A copy of a project, whose files can be edited and put back. */
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

/** New contents, by path in the project. */
export type Changes = ReadonlyMap<string, Buffer>;

export function filesUnder(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .filter((file) => !file.startsWith(".git/"))
    .sort();
}

export class ProjectCopy {
  private changed: string[] = [];

  constructor(
    private readonly original: string,
    readonly root: string,
  ) {
    cpSync(original, root, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
  }

  /** Undoes the earlier changes, and makes these. Each file gets a new time, so that a build tool notices. */
  change(changes: Changes): void {
    for (const file of this.changed) {
      rmSync(join(this.root, file), { force: true });
      if (this.isOriginal(file)) writeFileSync(join(this.root, file), readFileSync(join(this.original, file)));
    }
    this.changed = [...changes.keys()];
    for (const [file, contents] of changes) {
      mkdirSync(dirname(join(this.root, file)), { recursive: true });
      writeFileSync(join(this.root, file), contents);
    }
  }

  /** All that differs from the original, whoever wrote it. The next `change` undoes it. */
  differences(): Changes {
    const changes = new Map<string, Buffer>();
    for (const file of filesUnder(this.root)) {
      const contents = readFileSync(join(this.root, file));
      if (!this.isOriginal(file) || !contents.equals(readFileSync(join(this.original, file))))
        changes.set(file, contents);
    }
    this.changed = [...changes.keys()];
    return changes;
  }

  isOriginal(file: string): boolean {
    return statSync(join(this.original, file), { throwIfNoEntry: false }) !== undefined;
  }
}
