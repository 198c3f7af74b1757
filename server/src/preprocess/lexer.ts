/** Text in, preprocessing tokens out: translation phases 2 and 3 of [lex.phases]. Any text at all is accepted. */
import { LIMITS, LimitExceeded } from "./limits";
import {
  END,
  HASH_PRIME,
  HASH_SEED,
  intern,
  internAs,
  internHashed,
  internRange,
  P,
  spellingSet,
  TokenKind,
  writeCodes,
} from "./spellings";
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
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Dollar = 36,
  Percent = 37,
  Apostrophe = 39,
  Star = 42,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Less = 60,
  Equals = 61,
  Greater = 62,
  CapitalR = 82,
  Backslash = 92,
  Underscore = 95,
  SmallS = 115,
}

function charSet(pattern: RegExp): Uint8Array {
  return new Uint8Array(128).map((_, code) => Number(pattern.test(String.fromCharCode(code))));
}

const IS_WORD_CHAR = charSet(/[\w$]/);
const STANDS_ALONE = charSet(/[()[\]{},;?~]/);
const SINGLE_PUNCTUATORS = Array.from({ length: 128 }, (_, code) =>
  code > 32 ? intern(String.fromCharCode(code)) : 0,
);
/** The characters that can be part of a longer punctuator. */
const IN_LONG_PUNCTUATOR = charSet(/[-=<>&|+:.*#%/^!]/);
const LONG_PUNCTUATOR =
  /::|->\*?|\+\+|--|&&|\|\||<=>|<<=?|>>=?|[-+*/%^&|!=<>]=|\.\.\.|\.\*|##|%:%:|%[:>]|<%|:>|<:(?!:[^:>])/y;
/** The common ones of two characters, by both codes. Each stands unless a `=`, `*` or `>` follows. */
const PAIRS = new Int32Array(128 * 128);
for (const pair of ":: -> ++ -- && || << >> <= >= == != += -= |= ##".split(" "))
  PAIRS[pair.charCodeAt(0) * 128 + pair.charCodeAt(1)] = intern(pair);
const DIGRAPHS = new Map(Object.entries({ "<%": "{", "%>": "}", "<:": "[", ":>": "]", "%:": "#", "%:%:": "##" }));
const LITERAL_PREFIXES = spellingSet("L u U u8 R LR uR UR u8R");
const INCLUDE_DIRECTIVES = spellingSet("include include_next import");
const SPLICE = /\\[ \t]*(?:\r\n?|\n)/y;
const RAW_OPENING = /"([^\s()\\]{0,16})\(/y;
const HEADER_NAME = /<[^>\r\n]*>/y;

const tokens = new TokenBuffer(1 << 16);

/** The text that is being read, and its character codes with zeros after them, which end every token. */
let text = "";
let codes: Uint16Array = new Uint16Array(0);
const ordinaryCodes = new Uint16Array(1 << 20);
const END_MARGIN = 4;

/** With `directivesOnly`, other lines are passed over, which is several times quicker. */
export function lex(original: string, directivesOnly: boolean = false): LexedText {
  const splices: number[] = [];
  load(removeSplices(original, splices));
  tokens.length = 0;
  const directives = scan(directivesOnly);
  load("");
  const origins = tokens.origins.slice(0, tokens.length);
  if (splices.length > 0) undoSplices(origins, splices);
  return { words: tokens.words.slice(0, tokens.length), origins, directives };
}

function load(source: string): void {
  text = source;
  const size = source.length + END_MARGIN;
  codes = size <= ordinaryCodes.length ? ordinaryCodes : new Uint16Array(size);
  writeCodes(source, codes);
  codes.fill(0, source.length, size);
}

/** Adds each splice's offset and length to `splices`. */
function removeSplices(source: string, splices: number[]): string {
  const pieces: string[] = [];
  let taken = 0;
  for (let at = source.indexOf("\\"); at >= 0; at = source.indexOf("\\", at + 1)) {
    SPLICE.lastIndex = at;
    if (source.charCodeAt(at + 1) > Char.Space || !SPLICE.test(source)) continue;
    pieces.push(source.slice(taken, at));
    splices.push(at, (taken = SPLICE.lastIndex) - at);
  }
  return taken === 0 ? source : [...pieces, source.slice(taken)].join("");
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

/** Where the token ends that was read last. */
let tokenEnd = 0;

function scan(directivesOnly: boolean): number[] {
  const directives: number[] = [];
  let at = 0;
  while (at < text.length) {
    at = scanLine(at, directivesOnly, directives);
    if (tokens.length > LIMITS.tokensPerFile) throw tooManyTokens();
  }
  tokens.push((END << Word.Shift) | Word.LineStart, text.length << Source.Shift);
  return directives;
}

function tooManyTokens(): LimitExceeded {
  return new LimitExceeded(`it has over ${LIMITS.tokensPerFile} tokens`);
}

/** Returns where the next line starts. */
function scanLine(at: number, directivesOnly: boolean, directives: number[]): number {
  const chars = codes;
  const { length } = text;
  let flags: number = Word.LineStart | Word.Space;
  while (at < length) {
    const char = chars[at];
    if (char <= Char.Space) {
      at++;
      if (char === Char.LineFeed || char === Char.Return) break;
      flags |= Word.Space;
      continue;
    }
    const start = at;
    if (char === Char.Slash && (at = skipComment(at)) > start) {
      flags |= Word.Space;
      continue;
    }
    if (directivesOnly && flags & Word.LineStart && char !== Char.Hash && char !== Char.Percent) return skipLine(at);
    let spelling: Spelling;
    if (char > 127 || (IS_WORD_CHAR[char] === 1 && char > Char.Nine) || char === Char.Dollar) {
      spelling = readWord(start);
      at = tokenEnd;
    } else if (STANDS_ALONE[char] === 1) {
      spelling = SINGLE_PUNCTUATORS[char];
      at++;
    } else {
      spelling = readOther(start, char === Char.Less && followsInclude(directives, flags));
      at = tokenEnd;
      if (spelling === P.hash && flags & Word.LineStart) directives.push(tokens.length);
    }
    if (tokens.length === tokens.words.length) {
      if (tokens.length > LIMITS.tokensPerFile) throw tooManyTokens();
      tokens.reserve(1);
    }
    tokens.words[tokens.length] = (spelling << Word.Shift) | flags;
    tokens.origins[tokens.length++] = start << Source.Shift;
    flags = 0;
  }
  return at;
}

/** An identifier, or a literal with a prefix. */
function readWord(start: number): Spelling {
  const chars = codes;
  let at = start;
  let hash = HASH_SEED;
  let next = chars[at];
  do {
    hash = Math.imul(hash ^ next, HASH_PRIME);
    next = chars[++at];
  } while (next > 127 || IS_WORD_CHAR[next] === 1);
  const word = internHashed(chars, start, (tokenEnd = at), hash, TokenKind.Identifier);
  if ((next !== Char.Quote && next !== Char.Apostrophe) || !LITERAL_PREFIXES.has(word)) return word;
  const end = skipLiteral(at);
  return end > at + 1 ? take(start, end, literalKind(next)) : word;
}

/** A number, a literal, a punctuator that may be longer than one character, or the `<name>` of a header. */
function readOther(start: number, isHeaderName: boolean): Spelling {
  const char = codes[start];
  const next = codes[start + 1];
  if (isDigit(char) || (char === Char.Dot && isDigit(next))) return take(start, skipNumber(start), TokenKind.Number);
  if (char === Char.Quote || char === Char.Apostrophe) {
    const end = skipLiteral(start);
    if (end > start + 1) return take(start, end, literalKind(char));
  } else if (isHeaderName) {
    if (matchesAt(HEADER_NAME, start)) return take(start, HEADER_NAME.lastIndex, TokenKind.Punctuator);
  } else if (next < 128 && IN_LONG_PUNCTUATOR[next] === 1) {
    const third = codes[start + 2];
    if (PAIRS[char * 128 + next] !== 0 && third !== Char.Equals && third !== Char.Star && third !== Char.Greater) {
      tokenEnd = start + 2;
      return PAIRS[char * 128 + next];
    }
    if (matchesAt(LONG_PUNCTUATOR, start)) {
      const written = text.slice(start, (tokenEnd = LONG_PUNCTUATOR.lastIndex));
      return internAs(DIGRAPHS.get(written) ?? written, TokenKind.Punctuator);
    }
  }
  tokenEnd = start + 1;
  return SINGLE_PUNCTUATORS[char];
}

function take(start: number, end: number, kind: TokenKind): Spelling {
  return internRange(codes, start, (tokenEnd = end), kind);
}

function followsInclude(directives: number[], flags: number): boolean {
  return (
    !(flags & Word.LineStart) &&
    directives[directives.length - 1] === tokens.length - 2 &&
    INCLUDE_DIRECTIVES.has(tokens.words[tokens.length - 1] >> Word.Shift)
  );
}

function isDigit(char: number): boolean {
  return char >= Char.Zero && char <= Char.Nine;
}

function isWordChar(char: number): boolean {
  return char < 128 && IS_WORD_CHAR[char] === 1;
}

function literalKind(quote: number): TokenKind {
  return quote === Char.Quote ? TokenKind.String : TokenKind.Character;
}

function matchesAt(pattern: RegExp, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

/** Returns `at` itself if the slash opens no comment. */
function skipComment(at: number): number {
  const chars = codes;
  const { length } = text;
  if (chars[at + 1] === Char.Slash) {
    while (at < length && chars[at] !== Char.LineFeed && chars[at] !== Char.Return) at++;
    return at;
  }
  if (chars[at + 1] !== Char.Star) return at;
  const close = text.indexOf("*/", at + 2);
  return close < 0 ? length : close + 2;
}

function skipNumber(at: number): number {
  for (at++; ; at++) {
    const char = codes[at];
    if (isWordChar(char) || char === Char.Dot) continue;
    if ((char === Char.Plus || char === Char.Minus) && "eEpP".includes(text[at - 1])) continue;
    if (char === Char.Apostrophe && isWordChar(codes[at + 1])) continue;
    return at;
  }
}

/** From the opening quote to past any suffix. A quote that its line does not close stands alone. */
function skipLiteral(start: number): number {
  const quote = codes[start];
  RAW_OPENING.lastIndex = start;
  const raw = start > 0 && codes[start - 1] === Char.CapitalR && isRawPrefix(start) ? RAW_OPENING.exec(text) : null;
  let at = start + 1;
  if (raw) {
    const close = text.indexOf(`)${raw[1]}"`, RAW_OPENING.lastIndex);
    if (close < 0) return text.length;
    at = close + raw[1].length + 1;
  } else {
    for (let char = codes[at]; char !== quote; char = codes[++at]) {
      if (char === Char.LineFeed || char === Char.Return || at >= text.length) return start + 1;
      if (char === Char.Backslash) at++;
    }
  }
  // A suffix in capitals is a macro written with no space, as in "%"PRIu64.
  const suffix = codes[++at];
  if (suffix === Char.Underscore ? codes[at + 1] !== Char.Underscore : suffix === Char.SmallS)
    while (isWordChar(codes[at])) at++;
  return at;
}

function isRawPrefix(quote: number): boolean {
  return /(^|[^\w$])(u8|[uUL])?R$/.test(text.slice(Math.max(0, quote - 4), quote));
}

/** Comments and literals may hide a line's end, or a `#`. */
function skipLine(at: number): number {
  const chars = codes;
  for (const { length } = text; at < length;) {
    const char = chars[at];
    if (char > Char.Slash) at++;
    else if (char === Char.LineFeed || char === Char.Return) break;
    else if (char === Char.Slash) at = Math.max(skipComment(at), at + 1);
    else at = char === Char.Quote || char === Char.Apostrophe ? skipLiteral(at) : at + 1;
  }
  return at + 1;
}

/** The index just past the line that holds the token at `index`. */
export function lineEnd(words: Int32Array, index: number): number {
  do index++;
  while (!(words[index] & Word.LineStart));
  return index;
}
