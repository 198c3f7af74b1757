import type { Span } from "../syntax/tokens";
import { LineMap } from "../workspace/line-map";
import type { SourceFiles } from "../workspace/source-files";
import type { Location } from "./results";

/** Gives offsets their lines and columns. */
export class Locator {
  private readonly maps = new Map<string, { text: string; lines: LineMap }>();
  private readonly counts = new Map<string, { text: string; count: number }>();

  constructor(private readonly files: SourceFiles) {}

  locate({ file, start, end }: Span): Location {
    const text = this.files.read(file) ?? "";
    let known = this.maps.get(file);
    if (known?.text !== text) this.maps.set(file, (known = { text, lines: new LineMap(text) }));
    const { line: endLine, column: endColumn } = known.lines.positionAt(end);
    return { file, start, end, ...known.lines.positionAt(start), endLine, endColumn };
  }

  lineCount(file: string): number {
    const text = this.files.read(file) ?? "";
    const known = this.counts.get(file);
    if (known?.text === text) return known.count;
    const lineEnd = text.includes("\n") ? "\n" : "\r";
    let count = Number(text !== "" && !text.endsWith(lineEnd));
    for (let at = text.indexOf(lineEnd); at >= 0; at = text.indexOf(lineEnd, at + 1)) count++;
    this.counts.set(file, { text, count });
    return count;
  }
}
