/** MSBuild's values are texts, and a list is a text with `;` in it. Each piece of one remembers where it came from. */
import type { ScriptPlace, Unknown } from "../evaluation";
import { sliceOf } from "./xml";

export interface Piece {
  /** Still escaped: `%3B` is a semicolon that separates nothing. */
  text: string;
  /** Undefined for what Visual Studio supplies. */
  at?: ScriptPlace;
  /** The `$(Name)` or `%(Name)` that brought it here. */
  placedAt?: ScriptPlace;
  /** It stands for any text. */
  unknown?: Unknown;
  /** It stands for a property that nothing sets. That is empty here, and may be an environment variable elsewhere. */
  unset?: Unknown;
  /** It is either there or not. */
  dependsOn?: Unknown;
}

export type Value = readonly Piece[];

/** One entry of a list. */
export interface Entry extends Piece {
  /** As `$(SDK)\include` does. Without its start, such a path would name a folder at the top of the disk. */
  startsUnset?: boolean;
}

export function escaped(text: string): string {
  return text.replace(/[%$@;?*']/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function unescaped(text: string): string {
  return text.replace(/%([0-7][\da-f])/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

export function literal(text: string): Value {
  return [{ text: escaped(text) }];
}

export function unknownValue(unknown: Unknown): Value {
  return [{ text: "", unknown }];
}

/** The whole text, or why it is not known. */
export function textOf(value: Value): string | Unknown {
  const doubtful = value.find(({ unknown, dependsOn }) => unknown ?? dependsOn);
  return doubtful?.unknown ?? doubtful?.dependsOn ?? unescaped(value.map(({ text }) => text).join(""));
}

/** What a property holds after it was set under a condition that is unknown. Most such settings add to a list. */
export function either(before: Value, after: Value, dependsOn: Unknown): Value {
  const isKept = (piece: Piece, other: Piece | undefined): boolean =>
    piece.text === other?.text && piece.at === other.at && piece.unknown === other.unknown;
  const start = before.length === 0 ? 0 : after.findIndex((piece) => isKept(before[0], piece));
  if (start >= 0 && before.every((piece, i) => isKept(piece, after[start + i])))
    return after.map((piece, i) => (i >= start && i < start + before.length ? piece : { dependsOn, ...piece }));
  return textOf(before) === textOf(after) ? before : unknownValue(dependsOn);
}

export function entriesOf(value: Value): Entry[] {
  const groups: Piece[][] = [[]];
  for (const piece of value) {
    if (piece.unknown ?? piece.unset) groups[groups.length - 1].push(piece);
    for (let from = 0; from < piece.text.length;) {
      const semicolon = piece.text.indexOf(";", from);
      const to = semicolon < 0 ? piece.text.length : semicolon;
      if (to > from) groups[groups.length - 1].push(to - from === piece.text.length ? piece : sliceOf(piece, from, to));
      if (semicolon >= 0) groups.push([]);
      from = to + 1;
    }
  }
  return groups.flatMap((pieces) => entryOf(pieces) ?? []);
}

function entryOf(pieces: Piece[]): Entry | undefined {
  const isSolid = ({ text, unknown }: Piece): boolean => unknown !== undefined || text.trim() !== "";
  const first = pieces.findIndex(isSolid);
  if (first < 0) return undefined;
  const solid = pieces.slice(first, pieces.findLastIndex(isSolid) + 1);
  solid[0] = sliceOf(solid[0], solid[0].text.length - solid[0].text.trimStart().length, solid[0].text.length);
  const [untrimmed] = solid.splice(-1);
  const last = sliceOf(untrimmed, 0, untrimmed.text.trimEnd().length);
  solid.push(last);
  const dependsOn = solid.find((piece) => piece.dependsOn)?.dependsOn;
  const isPartlyThere = solid.some((piece) => piece.dependsOn !== dependsOn);
  return {
    text: solid.map(({ text }) => text).join(""),
    ...placesOf(solid[0], last),
    unknown: solid.find((piece) => piece.unknown)?.unknown ?? (isPartlyThere ? dependsOn : undefined),
    unset: pieces.find((piece) => piece.unset)?.unset,
    startsUnset: pieces.slice(0, first).some((piece) => piece.unset),
    dependsOn,
  };
}

/** All of `$(Folder)\a.cpp`; but of `$(Sources)`, the entry where that property is set. */
function placesOf(first: Piece, last: Piece): Pick<Piece, "at" | "placedAt"> {
  const [from, to] = [first.placedAt ?? first.at, last.placedAt ?? last.at];
  if (from && to && from !== to && from.file === to.file && from.start <= to.start)
    return { at: { file: from.file, start: from.start, end: to.end } };
  return { at: last.at, placedAt: last.placedAt };
}
