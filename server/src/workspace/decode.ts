/**
 * Bytes to text and back. Decoding loses nothing, not even invalid bytes: `encode(text, form)` gives back the bytes
 * that were decoded, so writing an edited text changes only the edit. Line ends stay as they are.
 */
import { isAscii, isUtf8 } from "node:buffer";
import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import type { DoubleByteEncoding } from "./double-byte";
import { decodeDoubleByte, detectDoubleByte, encodeDoubleByte, STRAY_BYTE_BASE } from "./double-byte";
import { causeOf, WorkspaceError } from "./workspace-error";

export type Encoding = "ascii" | "utf-8" | "utf-16le" | "utf-16be" | "latin1" | DoubleByteEncoding;

/** How a text was saved. */
export interface TextForm {
  encoding: Encoding;
  byteOrderMark: boolean;
  /** The last byte of a UTF-16 file that was cut in the middle of a unit. */
  oddByte?: number;
}

export interface DecodedText {
  text: string;
  form: TextForm;
}

const MAX_FILE_MEGABYTES = 64;
const SNIFFED_BYTES = 4096;
const BYTE_ORDER_MARK = "\ufeff";

/** Thousands of short-lived buffers would each cost an allocation, and between them a full collection. */
const scratch = Buffer.allocUnsafeSlow(1 << 20);

/** Throws a `WorkspaceError` whose message is the cause as a clause: "it is not a text file". */
export function readTextFile(path: string): string {
  return decode(borrowBytes(path)).text;
}

/** Throws as `readTextFile` does. */
export function readBytes(path: string): Buffer {
  return Buffer.from(borrowBytes(path));
}

/** They last until the next call. */
function borrowBytes(path: string): Buffer {
  try {
    const stats = statSync(path);
    // Opening a pipe or a device can block for ever.
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? "it is a folder" : "it is not a regular file");
    if (stats.size > MAX_FILE_MEGABYTES * 2 ** 20) throw new Error(`it is over the limit of ${MAX_FILE_MEGABYTES} MB`);
    return (stats.size < scratch.length && readExactly(path, stats.size)) || readFileSync(path);
  } catch (error) {
    throw new WorkspaceError(causeOf(error), { cause: error });
  }
}

/** Undefined if one read gives another number of bytes, as when the file is being written. */
function readExactly(path: string, size: number): Buffer | undefined {
  const descriptor = openSync(path, "r");
  try {
    return readSync(descriptor, scratch, 0, size + 1, 0) === size ? scratch.subarray(0, size) : undefined;
  } finally {
    closeSync(descriptor);
  }
}

export function decode(bytes: Buffer): DecodedText {
  const hasZero = bytes.subarray(0, SNIFFED_BYTES).includes(0);
  if (!hasZero && isAscii(bytes)) {
    return { text: bytes.toString("latin1"), form: { encoding: "ascii", byteOrderMark: false } };
  }
  const marked = markedEncoding(bytes);
  if (hasZero && looksBinary(decodeAs(bytes.subarray(0, SNIFFED_BYTES), marked ?? "latin1"))) {
    const isUtf32 = /^(fffe0000|0000feff)$/.test(bytes.toString("hex", 0, 4));
    throw new WorkspaceError(isUtf32 ? "it is saved as UTF-32; save it as UTF-8" : "it is not a text file");
  }
  const certain = marked ?? (isUtf8(bytes) ? "utf-8" : undefined);
  const encoding = certain ?? guessLegacyEncoding(bytes);
  const text = certain ? decodeAs(bytes, encoding) : withoutFalseSplices(decodeAs(bytes, encoding));
  const form: TextForm = { encoding, byteOrderMark: text.startsWith(BYTE_ORDER_MARK) };
  if (encoding.startsWith("utf-16") && bytes.length % 2 === 1) form.oddByte = bytes[bytes.length - 1];
  return { text: form.byteOrderMark ? text.slice(1) : text, form };
}

/** Whether the bytes themselves settle the encoding, so that any editor reads the same text from them. */
export function hasCertainEncoding(bytes: Buffer): boolean {
  return isUtf8(bytes) || (markedEncoding(bytes)?.startsWith("utf-16") ?? false);
}

/** Throws a `WorkspaceError` if the encoding lacks one of the characters. ASCII grows into UTF-8. */
export function encode(text: string, form: TextForm): Buffer {
  const whole = form.byteOrderMark ? BYTE_ORDER_MARK + text : text;
  const { encoding } = form;
  if (encoding === "utf-16le" || encoding === "utf-16be") {
    const units = Buffer.from(whole, "utf16le");
    if (encoding === "utf-16be") units.swap16();
    return form.oddByte === undefined ? units : Buffer.concat([units, Buffer.of(form.oddByte)]);
  }
  const asBytes = whole.replace(/[^\0-\x7f]/gu, (character) => String.fromCharCode(...bytesOf(character, encoding)));
  return Buffer.from(asBytes, "latin1");
}

function bytesOf(character: string, encoding: Exclude<Encoding, "utf-16le" | "utf-16be">): Iterable<number> {
  const codePoint = character.codePointAt(0) ?? 0;
  const stray = codePoint - STRAY_BYTE_BASE;
  if (stray >= 0 && stray <= 0xff) return [stray];
  if (encoding === "ascii" || encoding === "utf-8") return Buffer.from(character, "utf8");
  if (encoding === "latin1" && codePoint <= 0xff) return [codePoint];
  const bytes = encoding === "latin1" ? undefined : encodeDoubleByte(codePoint, encoding);
  if (!bytes) throw new WorkspaceError(`its encoding, ${encoding}, has no "${character}"`);
  return bytes;
}

/** The encoding that a byte-order mark or the zero bytes give away. */
function markedEncoding(bytes: Buffer): Encoding | undefined {
  const start = bytes.toString("hex", 0, 3);
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  if (start === "efbbbf") return "utf-8";
  return sniffUtf16(bytes);
}

/** Code is largely ASCII, so in UTF-16 many bytes are zero, and nearly all of them on the same side. */
function sniffUtf16(bytes: Buffer): Encoding | undefined {
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (bytes[at] === 0) zeros[at % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) <= length / 10 || Math.min(even, odd) * 8 > Math.max(even, odd)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Matches, in bytes read as Latin-1, a well-formed UTF-8 sequence (captured) or else one byte beyond ASCII. */
const UTF8_OR_STRAY =
  /([\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})|[\x80-\xff]/g;

function guessLegacyEncoding(bytes: Buffer): Encoding {
  const sample = bytes.toString("latin1");
  let wellFormed = 0;
  let stray = 0;
  for (const [, sequence] of sample.matchAll(UTF8_OR_STRAY)) {
    if (sequence) wellFormed += sequence.length;
    else stray++;
  }
  // Some GBK is well-formed UTF-8 by chance, so it takes a clear majority to overrule it.
  if (wellFormed > 4 * stray) return "utf-8";
  return detectDoubleByte(bytes) ?? (wellFormed >= stray ? "utf-8" : "latin1");
}

/**
 * A guess can be wrong, and one file can mix encodings. So a backslash between a character beyond ASCII and the line's
 * end is taken for the second byte of a character, and does not join two lines.
 */
function withoutFalseSplices(text: string): string {
  return text.replace(/(?<=[^\0-\x7f])\\(?=[\r\n])/g, String.fromCharCode(STRAY_BYTE_BASE + 0x5c));
}

function decodeAs(bytes: Buffer, encoding: Encoding): string {
  switch (encoding) {
    case "ascii":
    case "latin1":
      return bytes.toString("latin1");
    case "utf-16le":
      return bytes.toString("utf16le");
    case "utf-16be":
      return Buffer.from(bytes.subarray(0, bytes.length & ~1))
        .swap16()
        .toString("utf16le");
    case "utf-8":
      if (isUtf8(bytes)) return bytes.toString("utf8");
      return bytes
        .toString("latin1")
        .replace(UTF8_OR_STRAY, (match: string, sequence: string | undefined) =>
          sequence
            ? Buffer.from(sequence, "latin1").toString("utf8")
            : String.fromCharCode(STRAY_BYTE_BASE + match.charCodeAt(0)),
        );
    default:
      return decodeDoubleByte(bytes, encoding);
  }
}

/** Compilers pass over a stray zero byte, so it takes more than that. */
function looksBinary(head: string): boolean {
  const controls = head.match(/[^\t-\r -\uffff]/g)?.length ?? 0;
  return controls > Math.max(2, head.length / 50);
}
