/** What every kind of terminal output shares. */
import type { Colors } from "picocolors/types";

export interface TerminalStyle {
  colors: Colors;
  /** How to name a file so that it can be opened from the terminal's folder. */
  pathOf(file: string): string;
}

/** Control characters, those that reorder text, and the lone surrogates that stand for undecodable bytes. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

/** Makes the user's text or file name unable to move the cursor, start a line or change colours. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    // U+2400 onwards are pictures of the control characters.
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\ufffd";
  });
}

/** How many terminal cells a printable text takes. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    width += character < "\u0300" ? 1 : ZERO_WIDTH.test(character) ? 0 : DOUBLE_WIDTH.test(character) ? 2 : 1;
  }
  return width;
}
