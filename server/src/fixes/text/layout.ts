/** The lines of a text, and the habits of its author that an edit should keep. */
import type { TextEdit } from "../edit";

/** The line end that the text uses first. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Gives `text` the line ends of `model`. */
export function withLineEndsOf(model: string, text: string): string {
  return text.replace(/\r\n?|\n/g, lineEndOf(model));
}

export function startOfLine(text: string, offset: number): number {
  while (offset > 0 && text[offset - 1] !== "\n" && text[offset - 1] !== "\r") offset--;
  return offset;
}

/** Before the line end. */
export function endOfLine(text: string, offset: number): number {
  while (offset < text.length && text[offset] !== "\n" && text[offset] !== "\r") offset++;
  return offset;
}

export function startOfNextLine(text: string, offset: number): number {
  const end = endOfLine(text, offset);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
}

export function startOfPreviousLine(text: string, offset: number): number {
  const start = startOfLine(text, offset);
  return startOfLine(text, Math.max(0, start - (text.endsWith("\r\n", start) ? 2 : 1)));
}

/** The line that holds an offset, without its line end. */
export function lineAt(text: string, offset: number): string {
  return text.slice(startOfLine(text, offset), endOfLine(text, offset));
}

export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(lineAt(text, offset))?.[0] ?? "";
}

export function isFirstOnLine(text: string, offset: number): boolean {
  return text.slice(startOfLine(text, offset), offset).trim() === "";
}

export function isLastOnLine(text: string, offset: number): boolean {
  return text.slice(offset, endOfLine(text, offset)).trim() === "";
}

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
