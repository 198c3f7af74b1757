/** Make's functions on text and lists. An unknown entry passes through as a word does, so `$(X:.c=.o)` ends in `.o`. */
import { compareText } from "../../../workspace/paths";
import {
  doubtIn,
  FlatText,
  guessed,
  isBlank,
  joinWords,
  plain,
  sliceText,
  unknownPiece,
  wordOf,
  wordsOf,
} from "../commands/text";
import type { Piece, Text, Word } from "../commands/text";
import { Pattern } from "./patterns";
import { certain, distinct, onlyIf, unknownInName } from "./uncertainty";

/** `change` gives the pieces of the new word. */
export function mapWords(list: Text, change: (word: Word) => Text): Text {
  const changed = wordsOf(list).map((word) => onlyIf(wordOf(change(certain(word))), word.dependsOn));
  return joinWords(changed.filter(({ text, unknown }) => text !== "" || unknown));
}

export function substitutePattern(from: Text, to: Text, list: Text): Text {
  const [pattern, replacement] = [new Pattern(from), new Pattern(to)];
  const changed = mapWords(list, (word) => {
    if (isBlank(word)) return replacement.with(word.pieces).pieces;
    if (!pattern.fits(word.text)) return word.pieces;
    const { pieces } = pattern.hasStem ? replacement.with(pattern.stemOf(word)) : { pieces: to };
    return doubtIn(pieces) ? pieces : guessed(pieces, unknownInName(word));
  });
  // A pattern that has its unknowns in common with the list, as a folder is, fits whatever they are.
  const foreign = from.filter((piece) => !piece.unknown || !list.some(({ unknown }) => unknown === piece.unknown));
  return guessed(changed, doubtIn(foreign));
}

function substitute(from: Text, to: Text, text: Text): Text {
  const sought = plain(from);
  if (sought === "") return doubtIn(from) ? guessed(text, doubtIn(from)) : [...text, ...to];
  const flat = new FlatText(text);
  const result: Piece[] = [];
  let start = 0;
  for (let found; (found = flat.text.indexOf(sought, start)) >= 0; start = found + sought.length) {
    const [{ unknown, dependsOn }] = flat.slice(found, found + sought.length);
    for (const piece of flat.slice(start, found)) result.push(piece);
    for (const piece of guessed(to, unknown)) result.push(dependsOn ? { ...piece, dependsOn } : piece);
  }
  return guessed([...result, ...flat.slice(start, flat.text.length)], doubtIn(from));
}

function filter(patternText: Text, list: Text, keepsFitting: boolean): Text {
  const all = distinct(wordsOf(patternText));
  const names = new Map(all.map((word) => [word.text, word]));
  const patterns = all
    .filter(({ text }) => text.includes("%"))
    .map((word) => ({ word, pattern: new Pattern(word.pieces) }));
  const open = all.map(unknownInName).find(Boolean);
  const kept = wordsOf(list).flatMap((word): Word | [] => {
    const fitting = [
      names.get(word.text) ?? [],
      patterns.flatMap((each) => (each.pattern.fits(word.text) ? each.word : [])),
    ].flat();
    const doubts = fitting.map((each) => each.dependsOn ?? unknownInName(each));
    const doubt = doubts.includes(undefined) ? undefined : (doubts[0] ?? open);
    if (doubt) return onlyIf(word, doubt);
    if (fitting.length > 0 === keepsFitting) return word;
    const unknown = all.length > 0 ? unknownInName(word) : undefined;
    // Whatever `$(X).o` is, `%.c` does not fit it and `%.o` does.
    const hasKnownSuffix = !word.pieces.at(-1)?.unknown && all.every(({ text }) => /^%\.\w+$/.test(text));
    if (!unknown || hasKnownSuffix) return [];
    return isBlank(word) ? word : wordOf([unknownPiece(unknown)]);
  });
  return joinWords(kept);
}

/** For a function that counts: any doubt about the first `reach` entries may shift them. */
function counted(list: Text, reach: number, pick: (words: Word[]) => Word[], others: Text = []): Text {
  const words = wordsOf(list);
  const shifting = words.slice(0, reach).find((word) => word.dependsOn ?? isBlank(word));
  return guessed(joinWords(pick(words).map(certain)), shifting?.dependsOn ?? shifting?.unknown ?? doubtIn(others));
}

function numberIn(text: Text): number {
  return Math.max(0, Number.parseInt(plain(text), 10) || 0);
}

function suffixStart({ text }: Word): number {
  const dot = text.lastIndexOf(".");
  return dot > text.lastIndexOf("/") ? dot : text.length;
}

export function folderPart(word: Word): Text {
  const end = word.text.lastIndexOf("/") + 1;
  if (end > 0) return sliceText(word.pieces, 0, end);
  return isBlank(word) ? word.pieces : [{ text: "./", unknown: word.unknown }];
}

export function namePart(word: Word): Text {
  return sliceText(word.pieces, word.text.lastIndexOf("/") + 1);
}

export const WORD_FUNCTIONS = new Map<string, (...args: Text[]) => Text>([
  ["subst", substitute],
  ["patsubst", substitutePattern],
  ["strip", (text) => joinWords(wordsOf(text))],
  [
    "findstring",
    (sought, text) => {
      const found = plain(text).indexOf(plain(sought));
      const around =
        found < 0 ? text : sliceText(text, found, found + plain(sought).length).filter((piece) => piece.text);
      return guessed(found < 0 ? [] : sought, doubtIn(sought) ?? doubtIn(around));
    },
  ],
  ["filter", (patterns, list) => filter(patterns, list, true)],
  ["filter-out", (patterns, list) => filter(patterns, list, false)],
  ["sort", (list) => joinWords(distinct(wordsOf(list)).sort((a, b) => compareText(a.text, b.text)))],
  ["word", (n, list) => counted(list, numberIn(n), (words) => words.slice(numberIn(n) - 1, numberIn(n)), n)],
  [
    "wordlist",
    (first, last, list) =>
      counted(list, numberIn(last), (words) => words.slice(Math.max(0, numberIn(first) - 1), numberIn(last)), [
        ...first,
        ...last,
      ]),
  ],
  ["words", (list) => guessed([{ text: String(wordsOf(list).length) }], doubtIn(list))],
  ["firstword", (list) => counted(list, 1, (words) => words.slice(0, 1))],
  ["lastword", (list) => counted(joinWords(wordsOf(list).slice(-1)), 1, (words) => words)],
  ["dir", (list) => mapWords(list, folderPart)],
  ["notdir", (list) => mapWords(list, namePart)],
  ["suffix", (list) => mapWords(list, (word) => sliceText(word.pieces, suffixStart(word)))],
  ["basename", (list) => mapWords(list, (word) => sliceText(word.pieces, 0, suffixStart(word)))],
  ["addsuffix", (suffix, list) => mapWords(list, ({ pieces }) => [...pieces, ...suffix])],
  ["addprefix", (prefix, list) => mapWords(list, ({ pieces }) => [...prefix, ...pieces])],
  [
    "join",
    (first, second) => {
      const [a, b] = [wordsOf(first), wordsOf(second)];
      const longer = a.length > b.length ? a : b;
      const joined = longer.map((_, i) => wordOf([...(a[i]?.pieces ?? []), ...(b[i]?.pieces ?? [])]));
      return guessed(joinWords(joined), doubtIn(first) ?? doubtIn(second));
    },
  ],
]);
