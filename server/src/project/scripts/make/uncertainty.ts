/** Tests on text that is partly unknown, and the value that stands for either of two. */
import { sourceLanguageOf } from "../../../workspace/file-kinds";
import { isObjectFile } from "../commands/arguments";
import { dependingOn, doubtIn, guessed, joinWords, plain, sliceText, SPACE, wordOf, wordsOf } from "../commands/text";
import type { Text, Word } from "../commands/text";
import type { Unknown } from "../evaluation";

/** With an `unknown`, `holds` is what the stand-ins give. */
export interface Verdict {
  holds: boolean;
  unknown?: Unknown;
}

export function isNotEmpty(text: Text): Verdict {
  const filled = text.filter((piece) => piece.text.trim() !== "");
  if (filled.some(({ unknown, dependsOn }) => !unknown && !dependsOn)) return { holds: true };
  return { holds: filled.some(({ dependsOn }) => !dependsOn), unknown: doubtIn(text) };
}

export function areEqual(a: Text, b: Text): Verdict {
  const [first, second] = [isNotEmpty(a), isNotEmpty(b)];
  if (!first.unknown && !second.unknown && first.holds !== second.holds) return { holds: false };
  return { holds: plain(a) === plain(b), unknown: doubtIn(a) ?? doubtIn(b) };
}

/** An unknown in the file's own name, as against its folder. */
export function unknownInName({ text, pieces, unknown }: Word): Unknown | undefined {
  return unknown && sliceText(pieces, text.lastIndexOf("/") + 1).find((piece) => piece.unknown)?.unknown;
}

/** The word as it is if it is there. */
export function certain(word: Word): Word {
  return word.dependsOn ? wordOf(word.pieces.map((piece) => ({ ...piece, dependsOn: undefined }))) : word;
}

export function onlyIf(word: Word, dependsOn: Unknown | undefined): Word {
  return dependsOn && !word.dependsOn ? wordOf(dependingOn(word.pieces, dependsOn)) : word;
}

/** Each text once, and certain if any of its copies is. */
export function distinct(words: readonly Word[]): Word[] {
  const byText = new Map<string, Word>();
  for (const word of words) {
    const earlier = byText.get(word.text);
    if (!earlier || (earlier.dependsOn && !word.dependsOn)) byText.set(word.text, word);
  }
  return [...byText.values()];
}

/** Two lists give one, in which what they do not share depends on the unknown. Of two names, one stands in for both. */
export function eitherOf(likely: Text, other: Text, unknown: Unknown, areLists: boolean = false): Text {
  const [first, second] = [plain(likely), plain(other)];
  if (first === second && !doubtIn(other)) return likely;
  const [words, others] = [wordsOf(likely), wordsOf(other)];
  const isEntry = (text: string): boolean =>
    /^[\s-]/.test(text) || isObjectFile(text) || sourceLanguageOf(text) !== undefined;
  const areNames = words.length === 1 && others.length === 1 && !isEntry(first) && !isEntry(second);
  if (first.includes("\n") || second.includes("\n"))
    return first.trim() ? guessed(likely, unknown) : guessed(other, unknown);
  if (areNames && !areLists) return guessed(words[0].text ? likely : other, unknown);
  const inOthers = new Map(distinct(others).map((word) => [word.text, word]));
  const keyOf = (word: Word): string | Unknown | undefined => word.text || word.unknown;
  const inLikely = new Set(words.map(keyOf));
  const merged = [
    ...words.map((word) => {
      const twin = inOthers.get(word.text);
      return onlyIf(word, twin ? (twin.dependsOn ?? twin.unknown) : unknown);
    }),
    ...others.filter((word) => !inLikely.has(keyOf(word))).map((word) => onlyIf(word, unknown)),
  ];
  const gap = (pattern: RegExp): Text => (pattern.test(first) || pattern.test(second) ? [SPACE] : []);
  return [...gap(/^\s/), ...joinWords(merged), ...gap(/\s$/)];
}
