/** Text that remembers where each piece of it was written, and which pieces only running the build could tell. */
import type { ScriptPlace, Unknown } from "../evaluation";

export interface Piece {
  text: string;
  /** The whole word as the script wrote it. Undefined for what the tool supplies. */
  at?: ScriptPlace;
  /** The word of the command that brought it here, such as `$(LIBS)`. */
  placedAt?: ScriptPlace;
  /** `text` is only a stand-in, often empty, for any text at all. */
  unknown?: Unknown;
  /** What is unknown here are options and libraries, and no sources. */
  isOptions?: boolean;
  /** The piece is there only if this turns out a certain way. */
  dependsOn?: Unknown;
}

export type Text = readonly Piece[];

/** An argument, or an entry of a list. One with no text and an `unknown` stands for any number of words. */
export interface Word {
  text: string;
  pieces: Text;
  unknown: Unknown | undefined;
  dependsOn: Unknown | undefined;
}

export const SPACE: Piece = { text: " " };

export function unknownPiece(unknown: Unknown): Piece {
  return { text: "", at: unknown.at, unknown };
}

/** A script's text as it stands at `start` of `file`, cut so that each word has its own place. */
export function writtenText(text: string, file: string, start: number): Piece[] {
  return [...text.matchAll(/\s+|[^\s;&|()]+|./g)].map(({ 0: run, index }) => ({
    text: run,
    at: { file, start: start + index, end: start + index + run.length },
  }));
}

export function plain(text: Text): string {
  let joined = "";
  for (const piece of text) joined += piece.text;
  return joined;
}

/** Why the text may be other than it reads. */
export function doubtIn(text: Text): Unknown | undefined {
  for (const { unknown, dependsOn } of text) if (unknown ?? dependsOn) return unknown ?? dependsOn;
  return undefined;
}

export function dependingOn(text: Text, dependsOn: Unknown | undefined): Text {
  return dependsOn ? text.map((piece) => (piece.dependsOn ? piece : { ...piece, dependsOn })) : text;
}

/** The text as a stand-in for another. */
export function guessed(text: Text, unknown: Unknown | undefined): Text {
  if (!unknown) return text;
  if (plain(text).trim() === "") return [...text, unknownPiece(unknown)];
  return text.map((piece) => (piece.unknown || piece.text.trim() === "" ? piece : { ...piece, unknown }));
}

export function wordOf(pieces: Text): Word {
  let text = "";
  let unknown: Unknown | undefined;
  let dependsOn: Unknown | undefined;
  let hasSurePiece = false;
  for (const piece of pieces) {
    text += piece.text;
    unknown ??= piece.unknown;
    dependsOn ??= piece.dependsOn;
    hasSurePiece ||= !piece.dependsOn && piece.text !== "";
  }
  // In `app$(EXE)`, with a suffix that may be absent, the word is there and its spelling is unknown.
  if (dependsOn && hasSurePiece)
    return wordOf(pieces.map((piece) => ({ ...piece, unknown: doubtIn([piece]), dependsOn: undefined })));
  return { text, pieces, unknown, dependsOn };
}

export function literalWord(text: string, at?: ScriptPlace): Word {
  return wordOf([{ text, at }]);
}

/** Another spelling of a word, with its place and its doubts. */
export function respelled(word: Word, text: string): Word {
  const { unknown, dependsOn } = word;
  return wordOf([{ ...namingPiece(word), text, unknown, dependsOn }]);
}

export function isBlank(word: Word): boolean {
  return word.text === "" && word.unknown !== undefined;
}

const WHITE_SPACE = /[ \t\r\n]/;

/** Cuts at white space. Quotes mean nothing here. */
export function wordsOf(text: Text): Word[] {
  const words: Word[] = [];
  let pieces: Piece[] = [];
  const endWord = (): void => {
    if (pieces.length === 0) return;
    words.push(wordOf(pieces));
    pieces = [];
  };
  for (const piece of text) {
    if (piece.text === " ") endWord();
    else if (!WHITE_SPACE.test(piece.text)) {
      if (piece.text !== "" || piece.unknown) pieces.push(piece);
    } else {
      for (const [i, run] of piece.text.split(/[ \t\r\n]+/).entries()) {
        if (i > 0) endWord();
        if (run !== "") pieces.push({ ...piece, text: run });
      }
    }
  }
  endWord();
  return words;
}

export function joinWords(words: readonly Word[]): Piece[] {
  const text: Piece[] = [];
  for (const { pieces } of words) {
    if (text.length > 0) text.push(SPACE);
    for (const piece of pieces) text.push(piece);
  }
  return text;
}

/** An unknown with no text goes with the stretch that it lies in or touches. */
export function sliceText(text: Text, start: number, end: number = Infinity): Piece[] {
  const slice: Piece[] = [];
  let offset = 0;
  for (const piece of text) {
    if (offset > end) break;
    const next = offset + piece.text.length;
    if (offset >= start && next <= end) slice.push(piece);
    else if (next > start && offset < end)
      slice.push({ ...piece, text: piece.text.slice(Math.max(0, start - offset), end - offset) });
    offset = next;
  }
  return slice;
}

/** Text as one string for a parser, in which a NUL stands for an unknown with no text, so that it is a word. */
export class FlatText {
  readonly text: string;
  private readonly starts: number[] = [];

  constructor(private readonly pieces: Text) {
    let text = "";
    for (const piece of pieces) {
      this.starts.push(text.length);
      text += piece.text || (piece.unknown ? "\0" : "");
    }
    this.text = text;
  }

  slice(start: number, end: number): Piece[] {
    const { starts, pieces } = this;
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= start) low = middle;
      else high = middle - 1;
    }
    const slice: Piece[] = [];
    for (let i = low; i < pieces.length && starts[i] < end && start < end; i++) {
      const piece = pieces[i];
      const isWhole = starts[i] >= start && starts[i] + piece.text.length <= end;
      slice.push(
        isWhole ? piece : { ...piece, text: piece.text.slice(Math.max(0, start - starts[i]), end - starts[i]) },
      );
    }
    return slice;
  }
}

/** The piece that tells this word from its neighbours in a list: the `read` of `$(OBJ)/read.o`. */
export function namingPiece({ text, pieces }: Word): Piece | undefined {
  if (pieces.length === 1) return pieces[0];
  const dot = text.indexOf(".", text.lastIndexOf("/") + 2);
  const last = (dot < 0 ? text.length : dot) - 1;
  return sliceText(pieces, last, last + 1).find((piece) => piece.text && piece.at) ?? pieces.find((piece) => piece.at);
}

export function placeOf(word: Word): ScriptPlace | undefined {
  return namingPiece(word)?.at;
}

/** Code for a message: on one line, short, and with no backtick of its own. */
export function quoted(code: string): string {
  const line = code.slice(0, 400).replaceAll("`", "'").replace(/\s+/g, " ").trim();
  return `\`${line.length > 60 ? `${line.slice(0, 59)}…` : line}\``;
}
