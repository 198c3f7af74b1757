import type { Finding, Location, Results } from "../src/analysis/results";
import { finding, results } from "./report-samples";

/** The place of the first `name` in a text, at or after an offset. */
export function locate(file: string, text: string, name: string, from = 0): Location {
  const start = text.indexOf(name, from);
  if (start < 0) throw new Error(`There is no ${name} in ${file}.`);
  const lines = text.slice(0, start).split(/\r\n?|\n/);
  const [line, column] = [lines.length, lines.at(-1)!.length + 1];
  return { file, start, end: start + name.length, line, column, endLine: line, endColumn: column + name.length };
}

export function findingAt(location: Location, more: Partial<Finding> = {}): Finding {
  return finding({ location, symbol: "twice(int)", message: "`twice` is defined in a header.", ...more });
}

export function resultsOf(findings: Finding[], more: Partial<Results> = {}): Results {
  return results({
    root: "/w",
    findings,
    coverage: { origin: "none", units: 2, files: 3, lines: 30, partlyUnread: 0 },
    ...more,
  });
}
