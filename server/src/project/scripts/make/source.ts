/** The text that Make reads, from a file or from `$(eval)`, and its logical lines. */
import { FlatText } from "../commands/text";
import type { Text } from "../commands/text";
import type { ScriptPlace } from "../evaluation";

export interface Source {
  text: string;
  file?: string;
  /** Of text that was expanded before, and whose pieces have their places already. */
  flat?: FlatText;
  /** Set for Automake, where `@NAME@` is from `configure`, and `%reldir%` is this: the file's folder, or empty. */
  relativeFolder?: string;
}

export interface Span {
  source: Source;
  start: number;
  end: number;
}

export function expandedSource(text: Text): Span {
  const flat = new FlatText(text);
  return { source: { text: flat.text, flat }, start: 0, end: flat.text.length };
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}

export function placeOfSpan({ source, start, end }: Span): ScriptPlace | undefined {
  if (source.file !== undefined) return { file: source.file, start, end };
  return source.flat?.slice(start, end).find(({ at }) => at)?.at;
}

export function from(span: Span, start: number, end: number = span.end): Span {
  return { source: span.source, start: Math.min(start, end), end };
}

/** Lines that a backslash joins are one. */
export function logicalLines(source: Source): Span[] {
  const { text } = source;
  const lines: Span[] = [];
  for (let start = 0, next = 0; start < text.length;) {
    const found = text.indexOf("\n", next);
    next = found < 0 ? text.length + 1 : found + 1;
    const end = Math.max(start, next - (text[next - 2] === "\r" ? 2 : 1));
    if (found >= 0 && isEscaped(text, end)) continue;
    lines.push({ source, start, end });
    start = next;
  }
  return lines;
}

export function isEscaped(text: string, offset: number): boolean {
  let first = offset;
  while (text[first - 1] === "\\") first--;
  return (offset - first) % 2 === 1;
}

/** The bracket that closes the one at `open`, or -1. Make counts only brackets of that kind. */
export function closerOf(text: string, open: number, end: number): number {
  const opener = text[open];
  const closer = opener === "(" ? ")" : "}";
  for (let i = open, depth = 0; i < end; i++) {
    if (text[i] === opener) depth++;
    else if (text[i] === closer && --depth === 0) return i;
  }
  return -1;
}

/** The first of these signs outside any reference, or -1. */
export function findSign({ source: { text }, start, end }: Span, signs: string): number {
  for (let i = start; i < end; i++) {
    const sign = text[i];
    if (sign === "$") {
      i = text[i + 1] === "(" || text[i + 1] === "{" ? closerOf(text, i + 1, end) : i + 1;
      if (i < 0) break;
    } else if (signs.includes(sign) && !(sign !== "=" && isEscaped(text, i))) return i;
  }
  return -1;
}

export function withoutComment(span: Span): Span {
  const hash = findSign(span, "#");
  return hash < 0 ? span : from(span, span.start, hash);
}

function isGap(text: string, offset: number): boolean {
  const sign = text[offset];
  return sign === "\\" ? text[offset + 1] === "\n" || text[offset + 1] === "\r" : " \t\r\n".includes(sign);
}

export function trimStart(span: Span): Span {
  let { start } = span;
  while (start < span.end && isGap(span.source.text, start)) start++;
  return from(span, start);
}

export function trim(span: Span): Span {
  const { start } = trimStart(span);
  let { end } = span;
  while (end > start && isGap(span.source.text, end - 1)) end--;
  return from(span, start, end);
}
