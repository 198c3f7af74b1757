/** The lines of a text. LF, CRLF and CR each end one. */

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
