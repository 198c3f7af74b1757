/** Places the include paths on a grid: a row for each, from the program on the left to the files that they reach. */
import type { IncludePath, Place } from "../report-data";

export const BOX_HEIGHT = 26;
const ROW_HEIGHT = 34;
const COLUMN_GAP = 38;
const PADDING = 10;
/** Of the picture's fixed-width font. */
const CHARACTER_WIDTH = 7;
const LONGEST_LABEL = 26;
/** Headers between a unit and the definition's file. A longer path shows its first and counts the rest. */
const MOST_BETWEEN = 2;

export interface Box {
  kind: "program" | "file" | "more" | "target";
  label: string;
  title: string;
  file?: string;
  include?: Place;
  x: number;
  /** Of its middle. */
  y: number;
  width: number;
}

export interface Layout {
  boxes: Box[];
  arrows: { from: Box; to: Box }[];
  width: number;
  height: number;
}

export function layOutPaths(paths: readonly IncludePath[], program: string | undefined): Layout {
  const targetOf = (path: IncludePath): string => path.stops[path.stops.length - 1].file;
  const files = [...new Set(paths.map(targetOf))];
  // Paths to one file are neighbours, so that no arrows cross.
  const ordered = files.flatMap((file) => paths.filter((path) => targetOf(path) === file));
  const nameOf = shortNamer(paths);
  const start = program === undefined ? [] : [boxOf("program", program)];
  const targets = files.map((file) => ({ ...boxOf("target", file, nameOf(file)), file }));
  const between = ordered.map((path) => boxesBeforeTarget(path, nameOf));
  const rows = ordered.map((path, row) => [...start, ...between[row], targets[files.indexOf(targetOf(path))]]);

  const depth = Math.max(...between.map((boxes) => boxes.length));
  const middle = Array.from({ length: depth }, (_, column) => between.flatMap((boxes) => boxes[column] ?? []));
  const columns = [start, ...middle, targets].filter((column) => column.length > 0);
  let x = 1;
  for (const column of columns) {
    const width = Math.max(...column.map((box) => box.label.length)) * CHARACTER_WIDTH + 2 * PADDING;
    for (const box of column) {
      const own = rows.flatMap((boxes, row) => (boxes.includes(box) ? [row] : []));
      Object.assign(box, { x, width, y: ((own[0] + own[own.length - 1] + 1) / 2) * ROW_HEIGHT });
    }
    x += width + COLUMN_GAP;
  }
  return {
    boxes: columns.flat(),
    arrows: rows.flatMap((boxes) => boxes.slice(1).map((to, index) => ({ from: boxes[index], to }))),
    width: x - COLUMN_GAP + 1,
    height: rows.length * ROW_HEIGHT,
  };
}

/** Runs level until the gap before its end, so that it passes no box of another row. */
export function arrowPath({ from, to }: Layout["arrows"][number]): string {
  const bend = to.x - COLUMN_GAP / 2;
  const end = to.x - 2;
  return `M${from.x + from.width} ${from.y}H${to.x - COLUMN_GAP}C${bend} ${from.y} ${bend - 4} ${to.y} ${end - 4} ${to.y}H${end}m-4 -3.5l4 3.5l-4 3.5`;
}

/** A file goes by its last name, unless another file in the picture has the same. */
function shortNamer(paths: readonly IncludePath[]): (file: string) => string {
  const files = paths.flatMap(({ stops }) => stops.map(({ file }) => file));
  const lastNameOf = (file: string): string => file.slice(file.lastIndexOf("/") + 1);
  return (file) =>
    files.some((other) => other !== file && lastNameOf(other) === lastNameOf(file)) ? file : lastNameOf(file);
}

function boxesBeforeTarget({ stops }: IncludePath, nameOf: (file: string) => string): Box[] {
  const boxes = stops.slice(0, -1).map(({ file, include }) => {
    const line = include ? `:${include.line}` : "";
    return { ...boxOf("file", file + line, nameOf(file) + line), file, include };
  });
  if (boxes.length <= 1 + MOST_BETWEEN) return boxes;
  const hidden = boxes.slice(MOST_BETWEEN);
  const more = { ...boxOf("more", `${hidden.length} more`), title: hidden.map((box) => box.title).join(" → ") };
  return [...boxes.slice(0, MOST_BETWEEN), more];
}

function boxOf(kind: Box["kind"], title: string, name = title): Box {
  const label = name.length > LONGEST_LABEL ? `…${name.slice(1 - LONGEST_LABEL)}` : name;
  return { kind, label, title, x: 0, y: 0, width: 0 };
}
