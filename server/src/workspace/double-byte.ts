/**
 * GBK and Shift-JIS. They need telling from Latin-1 because the second byte of a character can be 0x5C, which read
 * alone is a backslash that joins the next line to a comment.
 */
export type DoubleByteEncoding = "gbk" | "shift_jis";

interface CodePage {
  /** The UTF-16 unit of each single byte and each `lead << 8 | trail` that is a character. */
  units: Map<number, number>;
  codes: Map<number, number>;
}

/** A byte that is no character decodes to this plus its value: a lone surrogate, which no valid text holds. */
export const STRAY_BYTE_BASE = 0xdc00;
/** Shift-JIS spells some characters twice. The second spelling gets a lone surrogate too, so that it is kept. */
const SECOND_SPELLING_BASE = 0xdd00;

const isHalfWidthKana = (byte: number): boolean => byte >= 0xa1 && byte <= 0xdf;
const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

function isPair(encoding: DoubleByteEncoding, lead: number, trail: number): boolean {
  const last = encoding === "gbk" ? 0xfe : 0xfc;
  if (!(lead >= 0x81 && lead <= last && trail >= 0x40 && trail <= last && trail !== 0x7f)) return false;
  return encoding === "gbk" || lead <= 0x9f || lead >= 0xe0;
}

/** Punctuation, kana and the everyday ideographs. */
function isCommonPair(encoding: DoubleByteEncoding, lead: number, trail: number): boolean {
  return encoding === "gbk" ? lead >= 0xa1 && lead <= 0xd7 && trail >= 0xa1 : lead <= 0x98;
}

/** From 0 to 1: how much the bytes look like this encoding, and not like accented letters within ASCII words. */
function likelihood(bytes: Uint8Array, encoding: DoubleByteEncoding): number {
  let score = 0;
  let total = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const start = at;
    let common = 0;
    for (; isPair(encoding, bytes[at], bytes[at + 1]); at += 2) {
      if (isCommonPair(encoding, bytes[at], bytes[at + 1])) common++;
    }
    const pairs = (at - start) / 2;
    if (pairs === 0) {
      total += encoding === "shift_jis" && isHalfWidthKana(bytes[at]) ? 0.5 : 4;
      continue;
    }
    total += pairs;
    if (pairs >= 3) score += common + 0.6 * (pairs - common);
    else if (pairs === 2 || !(isLetter(bytes[start - 1]) || isLetter(bytes[at]))) score += common;
    at--;
  }
  return score / total;
}

export function detectDoubleByte(bytes: Uint8Array): DoubleByteEncoding | undefined {
  const gbk = likelihood(bytes, "gbk");
  const shiftJis = likelihood(bytes, "shift_jis");
  if (Math.max(gbk, shiftJis) < 0.5) return undefined;
  return gbk > shiftJis ? "gbk" : "shift_jis";
}

const codePages = new Map<DoubleByteEncoding, CodePage>();

/** Node decodes these encodings but cannot encode them, so both directions are tabulated from its decoder. */
function codePageOf(encoding: DoubleByteEncoding): CodePage {
  const known = codePages.get(encoding);
  if (known) return known;
  const page: CodePage = { units: new Map(), codes: new Map() };
  const decoder = new TextDecoder(encoding);
  let spare = SECOND_SPELLING_BASE;
  const add = (code: number, ...bytes: number[]): void => {
    const text = decoder.decode(Uint8Array.from(bytes));
    if (text.length !== 1 || text === "\ufffd" || text < "\x80") return;
    const unit = page.codes.has(text.charCodeAt(0)) ? spare++ : text.charCodeAt(0);
    page.units.set(code, unit);
    page.codes.set(unit, code);
  };
  for (let lead = 0x81; lead <= 0xfe; lead++) {
    if (encoding === "shift_jis" && isHalfWidthKana(lead)) add(lead, lead);
    for (let trail = 0x40; trail <= 0xfe; trail++) {
      if (isPair(encoding, lead, trail)) add((lead << 8) | trail, lead, trail);
    }
  }
  codePages.set(encoding, page);
  return page;
}

export function decodeDoubleByte(bytes: Uint8Array, encoding: DoubleByteEncoding): string {
  const { units } = codePageOf(encoding);
  const text = Buffer.allocUnsafe(bytes.length * 2);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const pair = byte < 0x80 ? undefined : units.get((byte << 8) | bytes[at + 1]);
    if (pair !== undefined) at++;
    length = text.writeUInt16LE(byte < 0x80 ? byte : (pair ?? units.get(byte) ?? STRAY_BYTE_BASE + byte), length);
  }
  return text.toString("utf16le", 0, length);
}

/** The bytes of one character beyond ASCII, or undefined if the encoding lacks it. */
export function encodeDoubleByte(codePoint: number, encoding: DoubleByteEncoding): number[] | undefined {
  const code = codePageOf(encoding).codes.get(codePoint);
  if (code === undefined) return undefined;
  return code > 0xff ? [code >> 8, code & 0xff] : [code];
}
