import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { normalizePath } from "../src/workspace/paths";

export type FileContents = Record<string, string | Uint8Array>;

/** Writes files under a folder. `$ROOT` in a text stands for that folder. */
export function writeFiles(root: string, files: FileContents): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), typeof content === "string" ? content.replaceAll("$ROOT", root) : content);
  }
}

/** Makes a folder with these files that lasts until the running test ends. */
export function temporaryFolder(files: FileContents = {}): string {
  const root = normalizePath(realpathSync(mkdtempSync(join(tmpdir(), "odrlint-"))));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}
