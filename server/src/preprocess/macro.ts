import type { LexedText } from "./lexer";
import { intern, isIdentifier, P, textOf } from "./spellings";
import type { Spelling } from "./spellings";
import { Source, Word } from "./token-buffer";

/** The macros whose value the preprocessor computes. */
export const enum Builtin {
  None,
  Line,
  File,
  Counter,
  /** Has a value of no interest here, such as `__DATE__`. */
  Constant,
  HasInclude,
  HasFeature,
  Pragma,
}

export interface Macro {
  name: Spelling;
  /** -1 for an object-like macro. The variable arguments count as the last parameter. */
  parameterCount: number;
  variadic: boolean;
  /** The replacement list, as words. */
  body: readonly number[];
  /** For each word of the body, the parameter that it names, or -1. Empty for an object-like macro. */
  parameterAt: readonly number[];
  hasOperators: boolean;
  builtin: Builtin;
  /** For the entry that stands for a `push_macro` stack: what was pushed. */
  pushed: readonly (Macro | undefined)[] | undefined;
  /** Where it was defined. */
  file: string;
  offset: number;
}

export const VA_OPT = intern("__VA_OPT__");
const VA_ARGS = intern("__VA_ARGS__");
const NONE: readonly number[] = [];

export function plainMacro(name: Spelling, body: readonly number[], file: string, offset: number): Macro {
  return {
    name,
    parameterCount: -1,
    variadic: false,
    body,
    parameterAt: NONE,
    hasOperators: false,
    builtin: Builtin.None,
    pushed: undefined,
    file,
    offset,
  };
}

/** Reads the words of a `#define` from its name up to `end`. A malformed one defines nothing. */
export function parseMacro({ words, origins }: LexedText, start: number, end: number, file: string): Macro | undefined {
  if (start >= end || !isIdentifier(words[start] >> Word.Shift)) return undefined;
  const body: number[] = [];
  const macro = plainMacro(words[start] >> Word.Shift, body, file, origins[start] >> Source.Shift);
  const parameters: Spelling[] = [];
  let at = start + 1;
  if (at < end && words[at] === P.lparen << Word.Shift) {
    for (at++; at < end && words[at] >> Word.Shift !== P.rparen; at++) {
      const spelling = words[at] >> Word.Shift;
      if (spelling === P.ellipsis) {
        macro.variadic = true;
        // GNU's `args...` gives the variable arguments a name.
        if (!isIdentifier(words[at - 1] >> Word.Shift)) parameters.push(VA_ARGS);
      } else if (isIdentifier(spelling)) parameters.push(spelling);
      else if (spelling !== P.comma) return undefined;
    }
    if (at++ === end) return undefined;
    macro.parameterCount = parameters.length;
  }
  for (; at < end; at++) {
    const spelling = words[at] >> Word.Shift;
    body.push(body.length === 0 ? words[at] & ~Word.Space : words[at]);
    macro.hasOperators ||= spelling === P.hashHash || spelling === P.hash || spelling === VA_OPT;
  }
  if (macro.parameterCount >= 0) macro.parameterAt = body.map((word) => parameters.indexOf(word >> Word.Shift));
  return macro;
}

/** Whether code that uses one macro would mean the same with the other, wherever they were defined. */
export function sameMeaning(a: Macro | undefined, b: Macro | undefined): boolean {
  if (a === b) return true;
  if (!a || !b) return false;
  return (
    a.parameterCount === b.parameterCount &&
    a.variadic === b.variadic &&
    a.builtin === b.builtin &&
    a.body.length === b.body.length &&
    a.body.every((word, i) => word === b.body[i] && a.parameterAt[i] === b.parameterAt[i]) &&
    a.pushed?.length === b.pushed?.length &&
    (a.pushed ?? []).every((macro, i) => sameMeaning(macro, b.pushed?.[i]))
  );
}

/** Spells words as they were written, with one space wherever there was any. */
export function spellWords(words: ArrayLike<number>, start: number = 0, end: number = words.length): string {
  let text = "";
  for (let i = start; i < end; i++)
    text += (i > start && words[i] & Word.Space ? " " : "") + textOf(words[i] >> Word.Shift);
  return text;
}
