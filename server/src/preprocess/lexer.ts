/** Text in, preprocessing tokens out: translation phases 2 and 3 of [lex.phases]. Any text at all is accepted. */
import { LIMITS, LimitExceeded } from "./limits";
import { END, HASH_PRIME, HASH_SEED, intern, internHashed, internRange, P, spellingSet, TokenKind } from "./spellings";
import type { Spelling } from "./spellings";
import { Source, TokenBuffer, Word } from "./token-buffer";

export interface LexedText {
  /** Closed by `END`, which starts a line of its own. */
  words: Int32Array;
  origins: Int32Array;
  /** The index of each `#` that opens a directive. */
  directives: number[];
}

const enum Char {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Percent = 37,
  Apostrophe = 39,
  Star = 42,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Colon = 58,
  Less = 60,
  Greater = 62,
  CapitalR = 82,
  Backslash = 92,
}

const IS_WORD_CHAR = new Uint8Array(128).map((_, code) => Number(/[\w$]/.test(String.fromCharCode(code))));
const SINGLE_PUNCTUATORS = Array.from({ length: 128 }, (_, code) =>
  code > 32 ? intern(String.fromCharCode(code)) : 0,
);
/** The characters that can be part of a longer punctuator. */
const IN_LONG_PUNCTUATOR = new Uint8Array(128).map((_, code) =>
  Number("=<>&|+-:.*#%/^!".includes(String.fromCharCode(code))),
);
const LONG_PUNCTUATOR =
  /::|->\*?|\+\+|--|&&|\|\||<=>|<<=?|>>=?|[-+*/%^&|!=<>]=|\.\.\.|\.\*|##|%:%:|%[:>]|<%|:>|<:(?!:[^:>])/y;
const DIGRAPHS: Record<string, string> = { "<%": "{", "%>": "}", "<:": "[", ":>": "]", "%:": "#", "%:%:": "##" };
const LITERAL_PREFIXES = spellingSet("L u U u8 R LR uR UR u8R");
const INCLUDE_DIRECTIVES = spellingSet("include include_next import");
const SPLICE = /\\[ \t]*(?:\r\n?|\n)/y;
const RAW_OPENING = /"([^\s()\\]{0,16})\(/y;
const HEADER_NAME = /<[^>\r\n]*>/y;
const LINE_END = /[\r\n]/g;
const LINE_END_OR_LITERAL = /[\r\n"'/]/g;

const tokens = new TokenBuffer(1 << 16);

/** With `directivesOnly`, other lines are passed over, which is several times quicker. */
export function lex(original: string, directivesOnly: boolean = false): LexedText {
  const splices: number[] = [];
  const text = removeSplices(original, splices);
  tokens.length = 0;
  const directives = scan(text, directivesOnly);
  const origins = tokens.origins.slice(0, tokens.length);
  if (splices.length > 0) undoSplices(origins, splices);
  return { words: tokens.words.slice(0, tokens.length), origins, directives };
}

/** Adds each splice's offset and length to `splices`. */
function removeSplices(text: string, splices: number[]): string {
  const pieces: string[] = [];
  let taken = 0;
  for (let at = text.indexOf("\\"); at >= 0; at = text.indexOf("\\", at + 1)) {
    SPLICE.lastIndex = at;
    if (text.charCodeAt(at + 1) > Char.Space || !SPLICE.test(text)) continue;
    pieces.push(text.slice(taken, at));
    splices.push(at, (taken = SPLICE.lastIndex) - at);
  }
  return taken === 0 ? text : [...pieces, text.slice(taken)].join("");
}

/** Moves offsets in the spliced text back to the text as it was written. */
function undoSplices(origins: Int32Array, splices: number[]): void {
  let removed = 0;
  let next = 0;
  for (let i = 0; i < origins.length; i++) {
    const offset = origins[i] >> Source.Shift;
    for (; next < splices.length && splices[next] <= offset + removed; next += 2) removed += splices[next + 1];
    origins[i] = (offset + removed) << Source.Shift;
  }
}

function scan(text: string, directivesOnly: boolean): number[] {
  const directives: number[] = [];
  const length = text.length;
  let flags: number = Word.LineStart | Word.Space;
  let at = 0;
  while (at < length) {
    const char = text.charCodeAt(at);
    if (char <= Char.Space) {
      flags |= char === Char.LineFeed || char === Char.Return ? Word.LineStart | Word.Space : Word.Space;
      at++;
      continue;
    }
    const start = at;
    if (char === Char.Slash && (at = skipComment(text, at)) > start) {
      flags |= Word.Space;
      continue;
    }
    if (directivesOnly && flags & Word.LineStart && char !== Char.Hash && char !== Char.Percent) {
      at = skipLine(text, at);
      continue;
    }
    let spelling: Spelling;
    if (isDigit(char) || (char === Char.Dot && isDigit(text.charCodeAt(at + 1)))) {
      at = skipNumber(text, at);
      spelling = internRange(text, start, at, TokenKind.Number);
    } else if (char > 127 || IS_WORD_CHAR[char] === 1) {
      let hash = HASH_SEED;
      let next = char;
      do {
        hash = Math.imul(hash ^ next, HASH_PRIME);
        next = ++at < length ? text.charCodeAt(at) : 0;
      } while (next > 127 || IS_WORD_CHAR[next] === 1);
      spelling = internHashed(text, start, at, hash, TokenKind.Identifier);
      if ((next === Char.Quote || next === Char.Apostrophe) && LITERAL_PREFIXES.has(spelling)) {
        const end = skipLiteral(text, at);
        if (end > at + 1) spelling = internRange(text, start, (at = end), literalKind(next));
      }
    } else if ((char === Char.Quote || char === Char.Apostrophe) && (at = skipLiteral(text, start)) > start + 1) {
      spelling = internRange(text, start, at, literalKind(char));
    } else {
      const pattern = char === Char.Less && followsInclude(directives, flags) ? HEADER_NAME : LONG_PUNCTUATOR;
      const next = start + 1 < length ? text.charCodeAt(start + 1) : 0;
      if (char === Char.Colon && next === Char.Colon) {
        at = start + 2;
        spelling = P.scope;
      } else if (
        (pattern === HEADER_NAME || (next < 128 && IN_LONG_PUNCTUATOR[next] === 1 && IN_LONG_PUNCTUATOR[char] === 1)) &&
        matchesAt(pattern, text, start)
      ) {
        at = pattern.lastIndex;
        const digraph =
          char === Char.Less || char === Char.Percent || next === Char.Greater
            ? DIGRAPHS[text.slice(start, at)]
            : undefined;
        spelling = digraph ? intern(digraph) : internRange(text, start, at, TokenKind.Punctuator);
      } else {
        at = start + 1;
        spelling = SINGLE_PUNCTUATORS[char];
      }
      if (spelling === P.hash && flags & Word.LineStart) directives.push(tokens.length);
    }
    if (tokens.length > LIMITS.tokensPerFile) throw new LimitExceeded(`it has over ${LIMITS.tokensPerFile} tokens`);
    tokens.push((spelling << Word.Shift) | flags, start << Source.Shift);
    flags = 0;
  }
  tokens.push((END << Word.Shift) | Word.LineStart, length << Source.Shift);
  return directives;
}

function followsInclude(directives: number[], flags: number): boolean {
  return (
    !(flags & Word.LineStart) &&
    directives[directives.length - 1] === tokens.length - 2 &&
    INCLUDE_DIRECTIVES.has(tokens.words[tokens.length - 1] >> Word.Shift)
  );
}

function isDigit(char: number): boolean {
  return char >= 48 && char <= 57;
}

function isWordChar(char: number): boolean {
  return char < 128 && IS_WORD_CHAR[char] === 1;
}

function literalKind(quote: number): TokenKind {
  return quote === Char.Quote ? TokenKind.String : TokenKind.Character;
}

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

function find(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex - 1 : text.length;
}

/** Returns `at` itself if the slash opens no comment. */
function skipComment(text: string, at: number): number {
  const next = text.charCodeAt(at + 1);
  if (next === Char.Slash) return find(LINE_END, text, at);
  if (next !== Char.Star) return at;
  const close = text.indexOf("*/", at + 2);
  return close < 0 ? text.length : close + 2;
}

function skipNumber(text: string, at: number): number {
  for (at++; ; at++) {
    const char = text.charCodeAt(at);
    if (isWordChar(char) || char === Char.Dot) continue;
    if ((char === Char.Plus || char === Char.Minus) && "eEpP".includes(text[at - 1])) continue;
    if (char === Char.Apostrophe && isWordChar(text.charCodeAt(at + 1))) continue;
    return at;
  }
}

/** From the opening quote to past any suffix. A quote that its line does not close stands alone. */
function skipLiteral(text: string, start: number): number {
  const quote = text.charCodeAt(start);
  RAW_OPENING.lastIndex = start;
  const raw =
    start > 0 && text.charCodeAt(start - 1) === Char.CapitalR && isRawPrefix(text, start)
      ? RAW_OPENING.exec(text)
      : null;
  let at = start + 1;
  if (raw) {
    const close = text.indexOf(`)${raw[1]}"`, RAW_OPENING.lastIndex);
    if (close < 0) return text.length;
    at = close + raw[1].length + 1;
  } else {
    for (let char = text.charCodeAt(at); char !== quote; char = text.charCodeAt(++at)) {
      if (char === Char.LineFeed || char === Char.Return || at >= text.length) return start + 1;
      if (char === Char.Backslash) at++;
    }
  }
  // A suffix in capitals is a macro written with no space, as in "%"PRIu64.
  const suffix = text[++at] ?? "";
  if (suffix === "_" ? text[at + 1] !== "_" : suffix === "s") while (isWordChar(text.charCodeAt(at))) at++;
  return at;
}

function isRawPrefix(text: string, quote: number): boolean {
  return /(^|[^\w$])(u8|[uUL])?R$/.test(text.slice(Math.max(0, quote - 4), quote));
}

function skipLine(text: string, at: number): number {
  for (;;) {
    at = find(LINE_END_OR_LITERAL, text, at);
    const char = text.charCodeAt(at);
    if (char === Char.Slash) at = Math.max(skipComment(text, at), at + 1);
    else if (char === Char.Quote || char === Char.Apostrophe) at = skipLiteral(text, at);
    else return at;
  }
}

/** The index just past the line that holds the token at `index`. */
export function lineEnd(words: Int32Array, index: number): number {
  do index++;
  while (!(words[index] & Word.LineStart));
  return index;
}
