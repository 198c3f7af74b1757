/** Small edits to lists in Make's syntax, which Automake shares. */
import { endOfLine, isFirstOnLine, lineEndOf, startOfNextLine } from "../../../workspace/lines";
import type { ScriptContext } from "../context";
import type { ScriptEdit, ScriptPlace, ScriptSource, ScriptTarget } from "../evaluation";
import { insertAfter, siblingsFor } from "../list-edits";
import { isEscaped, trim } from "./source";
import type { Assignment } from "./statements";

/** Make has no way to quote a space, and a shell reads the name after it. */
export function isPlainPath(path: string): boolean {
  return /^(?!-)[\p{L}\p{N}_./+-]+$/u.test(path);
}

export function samePlace(a: ScriptPlace, b: ScriptPlace): boolean {
  return a.file === b.file && a.start === b.start;
}

/** At the end of `place`. */
export function insertion({ file, end }: ScriptPlace, text: string): ScriptEdit {
  return { file, start: end, end, text };
}

/** The sources to list `file` beside: in lists of the target's own, and in lists that another target shares. */
export function siblingsByList(
  file: string,
  target: ScriptTarget,
  targets: readonly ScriptTarget[],
): Record<"own" | "shared", ScriptSource[]> {
  const keyOf = ({ at }: ScriptSource): string => `${at.start} ${at.file}`;
  const others = new Set(targets.flatMap(({ name, sources }) => (name === target.name ? [] : sources.map(keyOf))));
  const among = (isShared: boolean): ScriptSource[] =>
    siblingsFor(
      file,
      target.sources.filter((source) => others.has(keyOf(source)) === isShared),
    );
  return { own: among(false), shared: among(true) };
}

export class WrittenLists {
  constructor(private readonly context: ScriptContext) {}

  textAt({ file, start, end }: ScriptPlace): string {
    return this.textOf(file).slice(start, end);
  }

  textOf(file: string): string {
    return this.context.read(file) ?? "";
  }

  after(sibling: ScriptPlace, entry: string): ScriptEdit {
    return insertAfter(this.textOf(sibling.file), sibling, entry, { continuation: "\\", comment: "#" });
  }

  /** At the end of the assignment's value. */
  append({ value }: Assignment, entry: string): ScriptEdit {
    const { file = "", text } = value.source;
    const { start, end } = trim(value);
    if (start < end) return { file, start: end, end, text: ` ${entry}` };
    const afterSign = text.lastIndexOf("=", start - 1) + 1;
    const at = afterSign + Number(text[afterSign] === " ");
    return { file, start: at, end: at, text: (at === afterSign ? " " : "") + entry };
  }

  /** A line of its own, behind the logical line in which `place` ends. */
  lineAfter(place: ScriptPlace, line: string): ScriptEdit {
    const text = this.textOf(place.file);
    let end = endOfLine(text, place.end);
    while (end < text.length && isEscaped(text, end)) end = endOfLine(text, startOfNextLine(text, end));
    return insertion({ ...place, end }, lineEndOf(text) + line);
  }

  /** The whole of a command whose output is on the link line, with its backticks or its `$$(…)`. */
  widened(place: ScriptPlace): ScriptPlace {
    const text = this.textOf(place.file);
    const { start, end } = place;
    if (text[start - 1] === "`" && text[end] === "`") return { ...place, start: start - 1, end: end + 1 };
    return place;
  }

  /** Takes a word away with the gap before it, or with its line if it has one to itself. */
  removal(place: ScriptPlace): ScriptEdit {
    const text = this.textOf(place.file);
    const before = text.slice(Math.max(0, place.start - 200), place.start);
    const gap = /[ \t]*(\\\r?\n[ \t]*)?$/.exec(before)?.[0] ?? "";
    const startsLine = isFirstOnLine(text, place.start) && !gap.includes("\\");
    return { ...place, start: place.start - (startsLine ? 0 : gap.length), text: "" };
  }

  /** Moves words behind `anchor`. Undefined if one of them is the anchor. */
  move(places: readonly ScriptPlace[], anchor: ScriptPlace): ScriptEdit[] | undefined {
    const moved = this.distinct(places);
    const behind = this.widened(anchor);
    if (moved.length === 0 || moved.some((place) => samePlace(place, behind))) return undefined;
    return [
      ...moved.map((place) => this.removal(place)),
      insertion(behind, moved.map((place) => ` ${this.textAt(place)}`).join("")),
    ];
  }

  distinct(places: readonly ScriptPlace[]): ScriptPlace[] {
    return places
      .filter((place, i) => places.findIndex((other) => samePlace(other, place)) === i)
      .map((place) => this.widened(place));
  }
}
