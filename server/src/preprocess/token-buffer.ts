import { resized } from "./spellings";

/** Inside the preprocessor a token is one integer, a word: its spelling shifted left, over these flags. */
export const enum Word {
  /** White space stands before it. */
  Space = 1,
  LineStart = 2,
  /** It named a macro that was being expanded, and so is never expanded again. */
  Painted = 4,
  Shift = 3,
}

/** Where a token came from is one integer too, an origin: an offset in its file shifted left, over one of these. */
export const enum Source {
  /** It stands at the offset. */
  Written = 0,
  /** It stands at the offset, inside the arguments of a macro. */
  Argument = 1,
  /** It comes from the body of the macro that is used at the offset. */
  Macro = 2,
  /** Likewise, from `assert`, `__LINE__` or their kin, which may differ between units with no harm. */
  Incidental = 3,
  Mask = 3,
  Shift = 2,
}

/** A growing list of tokens, each with its position. */
export class TokenBuffer {
  words: Int32Array;
  origins: Int32Array;
  length = 0;

  constructor(capacity: number = 1024) {
    this.words = new Int32Array(capacity);
    this.origins = new Int32Array(capacity);
  }

  push(word: number, origin: number): void {
    if (this.length === this.words.length) this.reserve(1);
    this.words[this.length] = word;
    this.origins[this.length++] = origin;
  }

  reserve(more: number): void {
    if (this.length + more <= this.words.length) return;
    const capacity = Math.max(this.words.length * 2, this.length + more);
    this.words = resized(this.words, new Int32Array(capacity));
    this.origins = resized(this.origins, new Int32Array(capacity));
  }
}
