/** `write_file`, by which a project hands settings to those after it. The text is kept in memory. */
import { isInside } from "../../../workspace/paths";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Build } from "./project";
import { absolutePath } from "./replace-functions";
import type { Call } from "./replace-functions";
import { doubtIn } from "./words";
import type { Word, Words } from "./words";

export interface WrittenFile {
  lines: Words;
  at: ScriptPlace;
  dependsOn?: Unknown;
}

export function writeFile({ project, args: [path, variable, mode = ""], at }: Call): true {
  const { written, parsed, budget } = project.build;
  const file = absolutePath(project, path);
  const before = mode.includes("append") ? written.get(file) : undefined;
  const lines = [...(before?.lines ?? []), ...(variable === undefined ? [] : project.read(variable, at))];
  budget.characters(
    at,
    lines.reduce((sum, { text }) => sum + 8 + text.length, 0),
  );
  written.set(file, { lines, at, dependsOn: project.branches.guard ?? before?.dependsOn });
  parsed.delete(file);
  return true;
}

/** Of a line such as `BINS=$$(PREFIX)`, only the value is unknown. A call whose result is unknown stands in for it. */
export function asScript({ lines, dependsOn }: WrittenFile): { text: string; doubt: Unknown | undefined } {
  const isAssignment = ({ text, dependsOn }: Word): boolean => !dependsOn && /^[\w.]+ *[+*]?=[^"'#]*$/.test(text);
  const text = lines
    .map((line) => (!line.unknown ? line.text : isAssignment(line) ? `${line.text}$$prompt()` : ""))
    .join("\n");
  return { text, doubt: dependsOn ?? doubtIn(lines.filter((line) => !isAssignment(line))) };
}

export function configuredFilesOf({ written, context }: Build): Map<string, string> {
  const known = [...written].filter(
    ([file, { lines, dependsOn }]) => isInside(file, context.buildDir) && !(dependsOn ?? doubtIn(lines)),
  );
  return new Map(known.map(([file, { lines }]) => [file, lines.map(({ text }) => `${text}\n`).join("")]));
}
