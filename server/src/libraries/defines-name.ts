/** Answers a build script's test for a function from a library's table. */
import { openPrebuilt } from "./open";

/** Linker scripts name libraries, and hardly ever other scripts. */
const MOST_DEPTH = 3;

/** Undefined if the file, or one that it stands for, cannot be read. */
export function definesName(file: string, name: string, depth: number = 0): boolean | undefined {
  const prebuilt = openPrebuilt(file);
  if (prebuilt.kind === "unreadable" || depth === MOST_DEPTH) return undefined;
  if (prebuilt.kind !== "script") return prebuilt.symbols.defines(name);
  const answers = prebuilt.inputs.map((input) =>
    input.name.startsWith("/") ? definesName(input.name, name, depth + 1) : undefined,
  );
  return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
}
