/** Cuts the lines that a report shows out of the user's files. */
import type { Location } from "../analysis/results";
import { LineMap } from "../workspace/line-map";
import type { CodeLine, Excerpt } from "./report-data";

export type TextOf = (file: string) => string | undefined;

/** A definition of up to this many lines is shown whole. */
const SHORT_DEFINITION = 14;
/** A definition of up to this many lines keeps its folded lines, so that the reader can open them. */
const LONGEST_KEPT_WHOLE = 120;
/** In a whole report, which the editor sends to its panel after every edit. */
const MOST_FOLDED_LINES = 10_000;
const MOST_UNFOLDED_LINES = 60;
const CONTEXT_LINES = 2;
const LONGEST_LINE = 240;

interface SplitText {
  text: string;
  lineStarts: number[];
}

export class Excerpts {
  private readonly files = new Map<string, SplitText | undefined>();
  private foldedLines = 0;

  constructor(private readonly textOf: TextOf) {}

  /** A name, marked, with the lines next to it. */
  around(name: Location): Excerpt {
    const file = this.split(name.file);
    if (!file) return [];
    const numbers = range(Math.max(1, name.line - 1), Math.min(name.line + 1, file.lineStarts.length));
    return numbers
      .map((number) => lineOf(file, number, [name]))
      .filter((line) => line.number === name.line || line.text.trim() !== "");
  }

  /** A definition with its differences marked. A long one is folded around them. */
  definition(extent: Location, differences: readonly Location[]): Excerpt {
    const file = this.split(extent.file);
    if (!file) return [];
    const last = Math.min(extent.endLine, file.lineStarts.length);
    const marks = differences.filter((mark) => mark.file === extent.file).sort((a, b) => a.start - b.start);
    const all = range(extent.line, last);
    const unfolded = new Set(all.length <= SHORT_DEFINITION ? all : linesWorthShowing(all, marks));
    const keptWhole = all.length <= LONGEST_KEPT_WHOLE && this.foldedLines < MOST_FOLDED_LINES;
    if (keptWhole) this.foldedLines += all.length - unfolded.size;
    return all
      .filter((number) => keptWhole || unfolded.has(number))
      .map((number) => ({ ...lineOf(file, number, marks), ...(unfolded.has(number) ? {} : { folded: true }) }));
  }

  private split(file: string): SplitText | undefined {
    if (!this.files.has(file)) {
      const text = this.textOf(file);
      this.files.set(file, text === undefined ? undefined : { text, lineStarts: new LineMap(text).starts });
    }
    return this.files.get(file);
  }
}

function range(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}

/** The head, the last line, and the lines around the first differences. */
function linesWorthShowing(all: readonly number[], marks: readonly Location[]): number[] {
  const shown = new Set(all.slice(0, marks.length > 0 ? CONTEXT_LINES : SHORT_DEFINITION - CONTEXT_LINES));
  for (const mark of marks) {
    for (let number = mark.line - CONTEXT_LINES; number <= mark.endLine + CONTEXT_LINES; number++) {
      if (shown.size < MOST_UNFOLDED_LINES) shown.add(number);
    }
  }
  shown.add(all[all.length - 1]);
  // Saying that one line is folded takes as much room as the line.
  return all.filter((number) => shown.has(number) || (shown.has(number - 1) && shown.has(number + 1)));
}

/** `marks` are sorted by their start. */
function lineOf(file: SplitText, number: number, marks: readonly Location[]): CodeLine {
  const start = file.lineStarts[number - 1];
  const text = file.text.slice(start, file.lineStarts[number]).trimEnd();
  const stretches: [number, number][] = [];
  for (const mark of marks) {
    if (mark.start >= start + text.length) break;
    const from = mark.start < start ? text.search(/\S|$/) : mark.start - start;
    const to = Math.min(mark.end - start, text.length);
    if (to <= from) continue;
    const previous = stretches.at(-1);
    if (previous && text.slice(previous[1], from).trim() === "") previous[1] = Math.max(previous[1], to);
    else stretches.push([from, to]);
  }
  return shorten({ number, text, ...(stretches.length > 0 && { marks: stretches }) });
}

/** Generated code can have lines of a megabyte: keeps the part around the first mark. */
function shorten(line: CodeLine): CodeLine {
  if (line.text.length <= LONGEST_LINE) return line;
  const wholeCharacter = (offset: number): number => offset - Number(/[\uDC00-\uDFFF]/.test(line.text[offset] ?? ""));
  const from = wholeCharacter(Math.max(0, (line.marks?.[0][0] ?? 0) - LONGEST_LINE / 4));
  const to = wholeCharacter(Math.min(line.text.length, from + LONGEST_LINE));
  const ellipsis = from > 0 ? "…" : "";
  const shift = ellipsis.length - from;
  return {
    number: line.number,
    text: ellipsis + line.text.slice(from, to) + (to < line.text.length ? "…" : ""),
    marks: line.marks
      ?.filter(([start]) => start < to)
      .map(([start, end]) => [start + shift, Math.min(end, to) + shift]),
  };
}
