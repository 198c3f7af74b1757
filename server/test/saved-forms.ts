/** One text as different editors save it. The legacy bytes are spelled out, so that no decoder vouches for itself. */
const bytewise = (bytes: Record<string, string>) => (text: string) =>
  Buffer.concat([...text].map((it) => (it in bytes ? Buffer.from(bytes[it], "hex") : Buffer.from(it, "latin1"))));

const utf8 = (text: string) => Buffer.from(text);
const utf16 = (text: string) => Buffer.from(text, "utf16le");

export interface SavedForm {
  /** Words for a comment. In GBK and Shift-JIS their last byte is that of a backslash. */
  words: string;
  save(text: string): Buffer;
}

export const ENCODED_FORMS: Record<string, SavedForm> = {
  "UTF-8": { words: "größe 表 😀", save: utf8 },
  "UTF-8 with a mark": { words: "größe", save: (text) => utf8(`\ufeff${text}`) },
  "UTF-16 LE with a mark": { words: "größe 表 😀", save: (text) => utf16(`\ufeff${text}`) },
  "UTF-16 BE with a mark": { words: "größe 表", save: (text) => utf16(`\ufeff${text}`).swap16() },
  "UTF-16 LE": { words: "größe 表", save: utf16 },
  "UTF-16 BE": { words: "größe 表", save: (text) => utf16(text).swap16() },
  "Latin-1": { words: "Größe für éléphant", save: bytewise({}) },
  GBK: { words: "计算面积乗", save: bytewise({ 计: "bcc6", 算: "cbe3", 面: "c3e6", 积: "bbfd", 乗: "815c" }) },
  "Shift-JIS": { words: "これは表", save: bytewise({ こ: "82b1", れ: "82ea", は: "82cd", 表: "955c" }) },
};
