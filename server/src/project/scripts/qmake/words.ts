/** Every value in qmake is a list of words. */
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Truth } from "../truth";

export interface Word {
  /** Of an unknown word, the start that is known: the `-L` of `-L$$(SDK)`. */
  text: string;
  at: ScriptPlace;
  /** It stands for any number of words. */
  unknown?: Unknown;
  dependsOn?: Unknown;
}

export type Words = readonly Word[];

export function unknownWord(unknown: Unknown, text: string = ""): Word {
  return { text, at: unknown.at, unknown };
}

export function doubtOf(word: Word): Unknown | undefined {
  return word.unknown ?? word.dependsOn;
}

export function doubtIn(words: Words): Unknown | undefined {
  const word = words.find(doubtOf);
  return word && doubtOf(word);
}

export function inDoubt(word: Word, why: Unknown | undefined): Word {
  return !why || word.dependsOn ? word : { ...word, dependsOn: why };
}

export function textOf(words: Words, glue: string = " "): string {
  return words.map(({ text }) => text).join(glue);
}

export function wordsAt(at: ScriptPlace, texts: readonly string[]): Word[] {
  return texts.map((text) => ({ text, at }));
}

/** All the words as one, as between quotes. */
export function joined(words: Words, at: ScriptPlace): Word {
  const unknown = doubtIn(words);
  return unknown ? unknownWord(unknown) : { text: textOf(words), at: words.length === 1 ? words[0].at : at };
}

export function holdsAny(words: Words, fits: (text: string) => boolean): Truth {
  if (words.some((word) => !doubtOf(word) && fits(word.text))) return true;
  return doubtIn(words.filter((word) => word.unknown ?? fits(word.text))) ?? false;
}

/** Whether `wanted` is the last of `rivals`, as `debug` must be in `CONFIG(debug, debug|release)`. */
export function isLastOf(words: Words, wanted: string, rivals: readonly string[]): Truth {
  const candidates = words.filter((word) => word.unknown ?? rivals.includes(word.text));
  const last = candidates.findLastIndex((word) => !doubtOf(word));
  const answer = candidates[last]?.text === wanted;
  return (
    doubtIn(candidates.slice(last + 1).filter((word) => word.unknown ?? (word.text === wanted) !== answer)) ?? answer
  );
}

/** Keeps the first of equal words, or the first that is certain. */
export function withoutRepeats(words: Words): Word[] {
  const kept = new Map<unknown, Word>();
  for (const word of words) {
    const key = word.unknown ? word : word.text;
    const earlier = kept.get(key);
    if (!earlier || (earlier.dependsOn && !word.dependsOn)) kept.set(key, word);
  }
  return [...kept.values()];
}
