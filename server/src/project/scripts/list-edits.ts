/** Adds an entry to a list in a script, the way that its neighbours are written. */
import { bestFirst } from "../../workspace/collections";
import { endOfLine, indentAt, isFirstOnLine, lineEndOf } from "../../workspace/lines";
import { folderOf, nameOf, relativeTo, sharedDepth, stemOf } from "../../workspace/paths";
import type { ScriptEdit, ScriptPlace, ScriptSource } from "./evaluation";

export interface ListSyntax {
  /** What stands between two entries besides white space: `,` in Meson and JSON. */
  separator?: string;
  /** What ends a line that goes on: `\` in Make and qmake. */
  continuation?: string;
  /** What starts a comment that runs to the end of its line. */
  comment?: string;
}

/** Enough to get past entries that come from a glob, or from a list that another target shares. */
const MOST_SIBLINGS = 12;

/** The sources beside which a new one is best listed: unconditional, in its language and folder, and in sorted order. */
export function siblingsFor(file: string, sources: readonly ScriptSource[]): ScriptSource[] {
  const suffixOf = (path: string): string => nameOf(path).slice(stemOf(path).length);
  const compiled = sources.filter(({ command, isGenerated }) => command && !isGenerated);
  const ranked = bestFirst(compiled, (source, order) => [
    Number(!source.dependsOn),
    Number(suffixOf(source.file) === suffixOf(file)),
    Number(folderOf(source.file) === folderOf(file)),
    sharedDepth(source.file, file),
    source.file < file ? order + 1 : -order,
  ]);
  const byPlace = new Map<string, ScriptSource>();
  for (const source of ranked) {
    const key = `${source.at.file}:${source.at.start}`;
    if (byPlace.size < MOST_SIBLINGS && !byPlace.has(key)) byPlace.set(key, source);
  }
  return [...byPlace.values()];
}

/**
 * Ways to write `file` as `written` names `sibling`, best first. `$(OBJ)/io/read.o` for `src/io/read.c` gives
 * `$(OBJ)/net/send.o` for `src/net/send.c`. The caller must quote or refuse a path with special characters.
 */
export function respell(written: string, sibling: string, file: string): string[] {
  const stem = stemOf(sibling);
  const stemAt = written.lastIndexOf(stem, written.length - stem.length - suffixIn(written).length);
  if (stemAt < 0) return [];
  const slash = written.includes("\\") && !written.includes("/") ? "\\" : "/";
  const after = written.slice(stemAt + stem.length);
  const ownSuffix = nameOf(sibling).slice(stem.length);
  const name = after.startsWith(ownSuffix) ? nameOf(file) + after.slice(ownSuffix.length) : stemOf(file) + after;
  let [before, base] = [written.slice(0, stemAt), folderOf(sibling)];
  const asWritten = before;
  for (let last = nameOf(base) + slash; last !== slash && before.endsWith(last); last = nameOf(base) + slash) {
    if (/[\w.-]$/.test(before.slice(0, -last.length))) break;
    [before, base] = [before.slice(0, -last.length), folderOf(base)];
  }
  const way = relativeTo(base, folderOf(file));
  // An object list may drop the folders, and leave the search to `VPATH`.
  return [...new Set([before + (way && way.replaceAll("/", slash) + slash) + name, asWritten + name])];
}

function suffixIn(written: string): string {
  return /\.[\w+]*["']?$/.exec(written)?.[0] ?? "";
}

/** Puts `entry` after the one at `sibling`: on a line of its own if that has one. */
export function insertAfter(text: string, sibling: ScriptPlace, entry: string, syntax: ListSyntax = {}): ScriptEdit {
  const { separator = "", continuation, comment } = syntax;
  const { file, start, end } = sibling;
  const insert = (at: number, added: string): ScriptEdit => ({ file, start: at, end: at, text: added });
  const lineEnd = endOfLine(text, end);
  const rest = text.slice(end, lineEnd);
  const code = (comment === undefined ? rest : rest.split(comment)[0]).trim();
  const sharesLine = /[\w"']/.test(code);
  if (!isFirstOnLine(text, start) || sharesLine) return insert(end, `${separator} ${entry}`);
  const newLine = lineEndOf(text) + indentAt(text, start);
  if (continuation === undefined)
    return code === separator ? insert(lineEnd, newLine + entry + separator) : insert(end, separator + newLine + entry);
  if (code !== continuation) return insert(end, ` ${continuation}${newLine}${entry}`);
  // Backslashes that stand in one column stay so.
  const gap = rest.slice(0, rest.indexOf(continuation));
  const aligned = /^ {2,}$/.test(gap) ? " ".repeat(Math.max(1, gap.length + end - start - entry.length)) : gap;
  return insert(lineEnd, newLine + entry + aligned + continuation);
}
