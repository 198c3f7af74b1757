import { FILE_HEADERS_ONLY, formatPatch, structuredPatch } from "diff";
import { printable, type TerminalStyle } from "../report/terminal";
import { relativeTo } from "../workspace/paths";
import type { Rewrite } from "../workspace/write-files";

/**
 * A unified diff of the files' own bytes, whatever their encoding. It has no `diff --git` lines: with them, `git apply`
 * silently skips every file when the workspace is a subfolder of the repository.
 */
export function renderDiff(rewrites: readonly Rewrite<Buffer>[], root: string): Buffer {
  const patches = rewrites.map(({ file, before, after }) => {
    const name = relativeTo(root, file);
    const [oldText, newText] = [before?.toString("latin1") ?? "", after.toString("latin1")];
    const patch = structuredPatch(before ? `a/${name}` : "/dev/null", `b/${name}`, oldText, newText, "", "", {
      context: 3,
    });
    if (patch.hunks.length === 0) return "";
    const text = formatPatch(patch, FILE_HEADERS_ONLY);
    // A tab marks where a name with spaces ends.
    return name.includes(" ") ? text.replace(/^(.*)\n(.*)/, "$1\t\n$2\t") : text;
  });
  return Buffer.from(patches.join(""), "latin1");
}

/** The diff for reading on a terminal. */
export function displayDiff(diff: Buffer, { colors }: TerminalStyle): string {
  const tints: Record<string, (text: string) => string> = { "+": colors.green, "-": colors.red, "@": colors.cyan };
  const display = (line: string): string => (tints[line[0]] ?? String)(line.split("\t").map(printable).join("\t"));
  return diff.toString("utf8").split(/\r?\n/).map(display).join("\n");
}
