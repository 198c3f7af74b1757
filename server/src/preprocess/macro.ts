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
  /** For each parameter, once the expander has worked it out. */
  expandsArgument: (boolean | undefined)[];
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
    expandsArgument: [],
    builtin: Builtin.None,
    pushed: undefined,
    file,
    offset,
  };
}

/** Reads the words of a `#define` from its name up to `end`. A malformed one defines nothing. */
export function parseMacro({ words, origins }: LexedText, start: number, end: number, file: string): Macro | undefined {
  if (start >= end || !isIdentifier(words[start] >> Word.Shift)) return undefined;
  const macro = plainMacro(words[start] >> Word.Shift, NONE, file, origins[start] >> Source.Shift);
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
  const body = (macro.body = new Array<number>(end - at));
  for (let i = 0; at < end; at++, i++) {
    const spelling = words[at] >> Word.Shift;
    body[i] = i === 0 ? words[at] & ~Word.Space : words[at];
    macro.hasOperators ||= spelling === P.hashHash || spelling === P.hash || spelling === VA_OPT;
  }
  if (macro.parameterCount >= 0) macro.parameterAt = body.map((word) => parameters.indexOf(word >> Word.Shift));
  return macro;
}

/**
 * A hash that is equal for macros that mean the same, wherever they were defined, and 0 for none.
 * Only definitions of one name are ever compared, so 30 bits are plenty.
 */
export function meaningOf(macro: Macro | undefined): number {
  if (!macro) return 0;
  const { body, parameterAt, pushed } = macro;
  let hash = mix(mix(mix(0, macro.parameterCount), Number(macro.variadic)), macro.builtin);
  for (let i = 0; i < body.length; i++) hash = mix(mix(hash, body[i]), i < parameterAt.length ? parameterAt[i] : 0);
  for (const earlier of pushed ?? []) hash = mix(hash, meaningOf(earlier));
  return hash >> 2 || 1;
}

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1) + 0x7f4a7c15;
  return product ^ (product >>> 15);
}

export function sameMeaning(a: Macro | undefined, b: Macro | undefined): boolean {
  return meaningOf(a) === meaningOf(b);
}

/** Spells words as they were written, with one space wherever there was any. */
export function spellWords(words: ArrayLike<number>, start: number = 0, end: number = words.length): string {
  let text = "";
  for (let i = start; i < end; i++)
    text += (i > start && words[i] & Word.Space ? " " : "") + textOf(words[i] >> Word.Shift);
  return text;
}
