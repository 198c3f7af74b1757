/** `#include` lines: what they lead to, and how a project spells them. */
import { unitsIncluding } from "../../link/copies";
import type { LinkedIndex } from "../../link/linked-index";
import type { Unit } from "../../sema/model";
import { lineEndOf, startOfLine } from "../../workspace/lines";
import { folderOf, isInside, normalizePath, relativeTo, sharedDepth } from "../../workspace/paths";
import type { Edit } from "../editing";
import { startOfNextCodeLine } from "./layout";
import { writtenFile } from "./written-file";
import type { WrittenFile } from "./written-file";

export interface IncludeLine {
  /** With its quotes or angle brackets. */
  spelling: string;
  offset: number;
  /** Undefined for a file that is outside the workspace, or missing. */
  target: string | undefined;
}

export function includesOf(path: string, unit: Unit, index: LinkedIndex): IncludeLine[] {
  return writtenFile(path, index).directives.flatMap(({ name, words: [spelling = ""], start }) => {
    if (name !== "include" || !/^["<]./.test(spelling)) return [];
    const found = locate(spelling, path, unit, index);
    return [{ spelling, offset: start, target: found && isInside(found, index.files.root) ? found : undefined }];
  });
}

/** The spellings of the outside files that a file includes before an offset, whatever the configuration. */
export function outsideIncludesOf(path: string, before: number, unit: Unit, index: LinkedIndex): string[] {
  const file = writtenFile(path, index);
  return includesOf(path, unit, index)
    .filter(({ target, offset }) => !target && offset < before && file.conditionsAt(offset).length === 0)
    .map(({ spelling }) => spelling);
}

function locate(spelling: string, includer: string, unit: Unit, { preprocessor }: LinkedIndex): string | undefined {
  return preprocessor.locate(
    unit.request,
    { name: spelling.slice(1, -1), angled: spelling[0] === "<", next: false },
    includer,
  );
}

/** What a header brings with it: the workspace's files, itself among them, and the spellings of the others. */
export function includeClosure(
  header: string,
  unit: Unit,
  index: LinkedIndex,
): { files: Set<string>; outside: Set<string> } {
  const closure = { files: new Set([header]), outside: new Set<string>() };
  for (const file of closure.files) {
    for (const { spelling, target } of includesOf(file, unit, index)) {
      if (!target) closure.outside.add(spelling);
      else if (unit.files.includes(target)) closure.files.add(target);
    }
  }
  return closure;
}

/** How `from`, compiled like `unit`, should name a header: as its nearest includers do, or else by a relative path. */
export function includeSpelling(header: string, from: string, unit: Unit, index: LinkedIndex): string {
  const visits = unitsIncluding(header, index).flatMap(({ visits }) => visits.filter(({ file }) => file === header));
  const spans = visits
    .map((visit) => index.includeSpan(visit))
    .sort((a, b) => sharedDepth(b.file, from) - sharedDepth(a.file, from));
  for (const { file, start, end } of spans) {
    const spelling = /["<].+$/.exec(index.files.read(file)?.slice(start, end) ?? "")?.[0];
    if (!spelling) continue;
    // With no build, includes are guessed: what an includer finds beside itself may not be found from elsewhere.
    const isRelative = normalizePath(spelling.slice(1, -1), folderOf(file)) === header;
    if ((!isRelative || folderOf(file) === folderOf(from)) && locate(spelling, from, unit, index) === header)
      return spelling;
  }
  return `"${relativeTo(folderOf(from), header)}"`;
}

/** Adds lines after the includes that open a file, or else before its first code. */
export function addIncludes(file: WrittenFile, spellings: readonly string[]): Edit {
  const { text } = file;
  const firstCode = file.tokens[0]?.start ?? text.length;
  const opening = file.directivesIn(0, firstCode).filter(({ end }) => file.conditionsAt(end).length === 0);
  const include = opening.findLast(({ name }) => name === "include");
  const last = include ?? opening.findLast(({ name }) => name === "define" || name === "pragma");
  const start = last
    ? startOfNextCodeLine(text, last.end)
    : startOfLine(text, Math.min(firstCode, file.directives[0]?.start ?? firstCode));
  const lineEnd = lineEndOf(text);
  const lines = spellings.map((spelling) => `#include ${spelling}${lineEnd}`).join("");
  const lineBreak = start > startOfLine(text, start) || (last && !include) ? lineEnd : "";
  return { file: file.path, start, end: start, text: lineBreak + lines + (last ? "" : lineEnd) };
}

/**
 * As `addIncludes`, where several fixes may each bring their own list. The edit rewrites the character after it, so that
 * two such edits collide: the second is worked out again, and adds only what is still missing.
 */
export function includesForHeader(file: WrittenFile, spellings: readonly string[]): Edit[] {
  if (spellings.length === 0) return [];
  const edit = addIncludes(file, spellings);
  const next = /^(\r\n|[^])?/u.exec(file.text.slice(edit.end, edit.end + 2))?.[0] ?? "";
  return [{ ...edit, end: edit.end + next.length, text: edit.text + next }];
}
