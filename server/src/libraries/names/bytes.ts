/** Tables and mangled names count in bytes, so they are handled as text with one character for each byte of UTF-8. */

const NOT_ASCII = /[\u0080-\uffff]/;

export function toBytes(text: string): string {
  return NOT_ASCII.test(text) ? Buffer.from(text, "utf8").toString("latin1") : text;
}

export function fromBytes(bytes: string): string {
  return NOT_ASCII.test(bytes) ? Buffer.from(bytes, "latin1").toString("utf8") : bytes;
}

/** The string that starts at `at` and ends with a zero byte. */
export function stringAt(bytes: string, at: number): string {
  const end = bytes.indexOf("\0", at);
  return fromBytes(bytes.slice(at, end < 0 ? undefined : end));
}
