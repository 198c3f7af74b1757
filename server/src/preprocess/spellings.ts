/** Every distinct token text gets one small integer, so that the stages compare and store numbers. */

export type Spelling = number;

export const enum TokenKind {
  Punctuator,
  Identifier,
  Number,
  String,
  Character,
}

const texts: string[] = [];
let kinds = new Uint8Array(1 << 14);
let hashes = new Int32Array(1 << 14);
/** An open-addressed table of spelling + 1. A Map would need a new substring for every token that is read. */
let slots = new Int32Array(1 << 15);

export const HASH_SEED = 0x811c9dc5 | 0;
export const HASH_PRIME = 0x01000193;

/** `hash` is FNV-1a of the range, which the lexer computes as it scans. */
export function internHashed(source: string, start: number, end: number, hash: number, kind: TokenKind): Spelling {
  const mask = slots.length - 1;
  const length = end - start;
  let slot = (hash ^ (hash >>> 15)) & mask;
  for (let entry = slots[slot]; entry !== 0; entry = slots[(slot = (slot + 1) & mask)]) {
    if (hashes[entry - 1] !== hash) continue;
    const text = texts[entry - 1];
    if (text.length !== length) continue;
    let same = 0;
    while (same < length && text.charCodeAt(same) === source.charCodeAt(start + same)) same++;
    if (same === length) return entry - 1;
  }
  // V8 keeps a whole file alive for the sake of one long slice of it; joining forces a copy.
  const slice = source.slice(start, end);
  const spelling = texts.push(length < 13 ? slice : ` ${slice}`.slice(1)) - 1;
  kinds[spelling] = kind;
  hashes[spelling] = hash;
  slots[slot] = spelling + 1;
  if (texts.length === kinds.length) grow();
  return spelling;
}

export function internRange(source: string, start: number, end: number, kind: TokenKind): Spelling {
  let hash = HASH_SEED;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ source.charCodeAt(i), HASH_PRIME);
  return internHashed(source, start, end, hash, kind);
}

/** Two words pasted into `text`. The hash of the first is carried on over the second. */
export function internJoined(left: Spelling, right: Spelling, text: string): Spelling {
  const tail = texts[right];
  let hash = hashes[left];
  for (let i = 0; i < tail.length; i++) hash = Math.imul(hash ^ tail.charCodeAt(i), HASH_PRIME);
  return internHashed(text, 0, text.length, hash, kinds[left]);
}

function grow(): void {
  kinds = resized(kinds, new Uint8Array(kinds.length * 2));
  hashes = resized(hashes, new Int32Array(hashes.length * 2));
  slots = new Int32Array(slots.length * 2);
  const mask = slots.length - 1;
  for (let spelling = 0; spelling < texts.length; spelling++) {
    let slot = (hashes[spelling] ^ (hashes[spelling] >>> 15)) & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = spelling + 1;
  }
}

export function resized<T extends Uint8Array | Int32Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

function kindOfText(text: string): TokenKind {
  if (/^\.?\d/.test(text)) return TokenKind.Number;
  const quote = /^\w*(["'])./s.exec(text)?.[1];
  if (quote) return quote === '"' ? TokenKind.String : TokenKind.Character;
  return /^[\w$\u0080-\uffff]/.test(text) ? TokenKind.Identifier : TokenKind.Punctuator;
}

/** The spelling of one whole token. */
export function intern(text: string): Spelling {
  return internRange(text, 0, text.length, kindOfText(text));
}

/** A set of spellings, from words with spaces between. */
export function spellingSet(words: string): ReadonlySet<Spelling> {
  return new Set(words.trim().split(/\s+/).map(intern));
}

export function textOf(spelling: Spelling): string {
  return texts[spelling];
}

export function kindOf(spelling: Spelling): TokenKind {
  return kinds[spelling];
}

export function isIdentifier(spelling: Spelling): boolean {
  return kinds[spelling] === TokenKind.Identifier;
}

export function spellingCount(): number {
  return texts.length;
}

/** Stands after the last token. It is spelling 0. */
export const END = intern("");

/** The brackets come first and in pairs, so that one comparison tells a bracket from any other token. */
export const P = {
  lparen: intern("("),
  rparen: intern(")"),
  lbracket: intern("["),
  rbracket: intern("]"),
  lbrace: intern("{"),
  rbrace: intern("}"),
  less: intern("<"),
  greater: intern(">"),
  shiftRight: intern(">>"),
  comma: intern(","),
  semicolon: intern(";"),
  colon: intern(":"),
  scope: intern("::"),
  dot: intern("."),
  arrow: intern("->"),
  ellipsis: intern("..."),
  star: intern("*"),
  amp: intern("&"),
  ampAmp: intern("&&"),
  pipePipe: intern("||"),
  assign: intern("="),
  tilde: intern("~"),
  question: intern("?"),
  hash: intern("#"),
  hashHash: intern("##"),
} as const;
