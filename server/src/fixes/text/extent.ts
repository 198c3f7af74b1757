/** The text that a declaration was written as, with the macros in it and the comments that belong to it. */
import type { LinkedIndex } from "../../link/linked-index";
import { Source } from "../../preprocess/token-buffer";
import { QT_MACRO_PREFIX } from "../../sema/known/qt";
import type { Entity } from "../../sema/model";
import type { TokenRange } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { endOfLine, isFirstOnLine } from "../../workspace/lines";
import { writtenFile } from "./written-file";
import type { WrittenFile, WrittenToken } from "./written-file";

/** A written token, or a macro's whole use with `text` as its name. */
export interface Piece extends WrittenToken {
  isMacro: boolean;
  /** What it became. Empty for a macro that expands to nothing, and for text in a branch that is off. */
  tokens: TokenRange;
}

export interface Extent {
  file: WrittenFile;
  start: number;
  end: number;
  /** The start of the comment directly above it, or `start`. */
  commentStart: number;
  /** The end of the comment that follows on its last line, or `end`. */
  commentEnd: number;
  pieces: Piece[];
}

/** Macros that stand on their own, and not for the declaration below them. */
const STANDS_ALONE = /BEGIN|END|PUSH|POP|WARNING|DIAGNOSTIC|PRAGMA|NAMESPACE/;

/** Undefined where the text cannot be cut out: it comes from a macro, shares one with a neighbour, or spans files. */
export function extentOf({ declaration, placement: { tokens } }: Entity, index: LinkedIndex): Extent | undefined {
  const [first, last] = [declaration.start, declaration.end - 1];
  const path = tokens.fileOf(declaration.nameAt);
  if (!tokens.isWritten(declaration.nameAt) || !tokens.isWritten(last)) return undefined;
  if (tokens.runs.some(({ at }) => first < at && at <= last)) return undefined;
  const file = writtenFile(path, index);
  const previous = first > 0 && tokens.fileOf(first - 1) === path ? tokens.offsetOf(first - 1) : -1;
  const from =
    tokens.sourceOf(first) === Source.Argument
      ? startOfMacroAround(file, tokens.offsetOf(first))
      : tokens.offsetOf(first);
  if (previous >= from) return undefined;

  const start = startWithEmptyMacros(file, from, previous);
  const pieces = piecesOf(file, start, tokens, declaration);
  if (pieces.at(-1)?.tokens.end !== declaration.end) return undefined;
  let { end } = pieces[pieces.length - 1];
  if (tokens.text(last) === "}" && file.text[end] === ";") end++;
  return {
    file,
    start,
    end,
    commentStart: startOfCommentAbove(file, start),
    commentEnd: endOfCommentAfter(file, end),
    pieces,
  };
}

/** The outermost macro whose arguments hold an offset, where a declaration starts in them. */
function startOfMacroAround(file: WrittenFile, offset: number): number {
  const { tokens } = file;
  for (let at = file.tokenFrom(offset) - 1, depth = 0; at > 0; at--) {
    const { text } = tokens[at];
    if (text === ")") depth++;
    else if (text === "(" && depth > 0) depth--;
    else if (text === "(") offset = tokens[at - 1].start;
  }
  return offset;
}

/** `API int f()` starts at `API`, even where that expands to nothing. */
function startWithEmptyMacros(file: WrittenFile, start: number, previous: number): number {
  const { tokens, text } = file;
  for (let at = file.tokenFrom(start) - 1; at >= 0; at--) {
    const gap = text.slice(tokens[at].end, start);
    for (let depth = 0; at > 0 && (depth > 0 || tokens[at].text === ")"); at--)
      depth += Number(tokens[at].text === ")") - Number(tokens[at].text === "(");
    const macro = tokens[at];
    if (macro.start <= previous || !/^[ \t]*(\r\n?|\n)?[ \t]*$/.test(gap)) break;
    if (!/^[A-Za-z_]\w*$/.test(macro.text) || STANDS_ALONE.test(macro.text) || macro.text.startsWith(QT_MACRO_PREFIX))
      break;
    start = macro.start;
  }
  return start;
}

function piecesOf(file: WrittenFile, start: number, tokens: Tokens, range: TokenRange): Piece[] {
  const written = new Set<number>();
  for (let at = range.start; at < range.end; at++) if (tokens.isWritten(at)) written.add(tokens.offsetOf(at));
  const raw = file.tokensIn(start, tokens.offsetOf(range.end - 1) + 1);
  const pieces: Piece[] = [];
  for (let i = 0, at = range.start; i < raw.length; i++) {
    const { text, start } = raw[i];
    const isMacro = !written.has(start);
    if (isMacro && raw[i + 1]?.text === "(" && !written.has(raw[i + 1].start)) {
      let depth = 0;
      do depth += Number(raw[++i].text === "(") - Number(raw[i].text === ")");
      while (depth > 0 && i + 1 < raw.length && !written.has(raw[i + 1].start));
    }
    const from = at;
    while (at < range.end && tokens.offsetOf(at) < raw[i].end) at++;
    pieces.push({ text, start, end: raw[i].end, isMacro, tokens: { start: from, end: at } });
  }
  return pieces;
}

const COMMENT = /\/\/(?:\\\r?\n|[^\r\n])*|\/\*[^]*?\*\//g;

/** The start of the comments that lead up to an offset with no blank line, or the offset itself. */
export function startOfCommentAbove(file: WrittenFile, offset: number): number {
  const from = file.endOfCodeBefore(offset);
  let start = offset;
  for (const match of [...file.text.slice(from, offset).matchAll(COMMENT)].reverse()) {
    const at = from + match.index;
    const gap = file.text.slice(at + match[0].length, start);
    // What opens a file is about the file.
    if (at === 0 && /copyright|licen[cs]e/i.test(file.text.slice(0, offset))) return offset;
    if (!/^[ \t]*(\r\n?|\n)?[ \t]*$/.test(gap) || !isFirstOnLine(file.text, at)) break;
    start = at;
  }
  return start;
}

function endOfCommentAfter({ text }: WrittenFile, offset: number): number {
  const end = endOfLine(text, offset);
  return /^[ \t]*(\/\/.*[^\\]|\/\*((?!\*\/).)*\*\/[ \t]*)$/.test(text.slice(offset, end)) ? end : offset;
}

/** The piece that a token came from. */
export function pieceAt({ pieces }: Extent, at: number): Piece | undefined {
  return pieces.find(({ tokens }) => tokens.start <= at && at < tokens.end);
}

/** The offsets of the text that gave exactly these tokens; undefined if a macro reaches across either end. */
export function offsetsOf(extent: Extent, { start, end }: TokenRange): { start: number; end: number } | undefined {
  const [first, last] = [pieceAt(extent, start), pieceAt(extent, end - 1)];
  return first?.tokens.start === start && last?.tokens.end === end ? { start: first.start, end: last.end } : undefined;
}
