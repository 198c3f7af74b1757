/** The habits of a text's author that an edit should keep. */
import {
  isFirstOnLine,
  isLastOnLine,
  lineAt,
  startOfLine,
  startOfNextLine,
  startOfPreviousLine,
} from "../../workspace/lines";
import type { TextEdit } from "../edit";

/** The start of the first line after an offset's own that does not start inside a comment. */
export function startOfNextCodeLine(text: string, offset: number): number {
  const rest = /(?:"(?:\\.|[^"\\\r\n])*"|\/\*[^]*?\*\/|\/\/(?:\\\r?\n|.)*|.)*/y;
  rest.lastIndex = offset;
  return startOfNextLine(text, offset + (rest.exec(text)?.[0].length ?? 0));
}

/** Takes out a stretch with the lines that it fills, and the blank lines after it where they would double a gap. */
export function removal(text: string, start: number, end: number): TextEdit {
  if (!isLastOnLine(text, end)) {
    while (text[end] === " " || text[end] === "\t") end++;
  } else if (!isFirstOnLine(text, start)) {
    while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  } else return removalOfLines(text, startOfLine(text, start), startOfNextLine(text, end));
  return { start, end, text: "" };
}

/** Both offsets start a line. No gap is left at the end of the text either. */
export function removalOfLines(text: string, start: number, end: number): TextEdit {
  const isBlank = (at: number): boolean => lineAt(text, at).trim() === "";
  const followsGap = start === 0 || isBlank(startOfPreviousLine(text, start));
  while (followsGap && end < text.length && isBlank(end)) end = startOfNextLine(text, end);
  while (end === text.length && start > 0 && isBlank(startOfPreviousLine(text, start)))
    start = startOfPreviousLine(text, start);
  return { start, end, text: "" };
}

/** Lines whose leading space has meaning: those inside a raw string, or after a backslash. */
const VERBATIM_OR_LINE = /R"([^\s()\\]{0,16})\([^]*?\)\1"|\\(?:\r\n?|\n)|(\r\n?|\n)([ \t]*)(?=([^\s]))/g;

/** Moves every line but the first from one indentation to another. Directives at the margin stay there. */
export function reindent(code: string, from: string, to: string): string {
  if (from === to) return code;
  return code.replace(VERBATIM_OR_LINE, (all: string, _: string, lineEnd?: string, indent = "", first = "") => {
    if (lineEnd === undefined || !indent.startsWith(from) || (first === "#" && indent === "")) return all;
    return lineEnd + to + indent.slice(from.length);
  });
}
