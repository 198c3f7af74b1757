/** The command's standard output and error. The process is never ended by hand, so a pipe gets every byte. */
import { statSync, writeFileSync } from "node:fs";
import { createColors } from "picocolors";
import type { Progress } from "../analysis/results";
import { printable, widthOf, type TerminalStyle } from "../report/terminal";
import { isInside, normalizePath, relativeTo } from "../workspace/paths";
import { causeOf, WorkspaceError } from "../workspace/workspace-error";
import { replaceFile } from "../workspace/write-files";

export const EXIT = { clean: 0, findings: 1, failure: 2 } as const;

/** A run that ends sooner than this shows no progress. */
const QUIET_MILLISECONDS = 400;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

export function handleOutputErrors(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough. The exit status still tells of the findings.
    if (error.code === "EPIPE") return;
    warn(`Cannot write the output: ${causeOf(error)}.`);
    process.once("exit", () => (process.exitCode = EXIT.failure));
  });
  process.stderr.on("error", () => undefined);
}

export function print(content: string | Buffer): void {
  process.stdout.write(content);
}

/** For the person, when standard output is for a program. The lines must be printable already. */
export function tell(lines: readonly string[]): void {
  if (lines.length > 0) process.stderr.write(`${lines.join("\n")}\n`);
}

export function warn(message: string): void {
  tell([`odrlint: ${printable(message)}`]);
}

export function writeOutputFile(file: string, content: string): void {
  try {
    // Only a regular file may be replaced: /dev/null or a named pipe must stay what it is.
    if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) writeFileSync(file, content);
    else replaceFile(normalizePath(file), content);
  } catch (error) {
    throw new WorkspaceError(`Cannot write ${file}: ${causeOf(error)}.`, { cause: error });
  }
}

/** Without a stream, it is the style for a file. */
export function styleOf(stream?: NodeJS.WriteStream): TerminalStyle {
  const here = normalizePath(".");
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const wanted = FORCE_COLOR ? !["0", "false"].includes(FORCE_COLOR) : stream !== undefined && isTerminal(stream);
  return {
    colors: createColors(stream !== undefined && wanted && !NO_COLOR),
    pathOf: (file) => printable(isInside(file, here) ? relativeTo(here, file) || "." : file),
  };
}

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== "dumb";
}

/** One line of standard error that is written over, if that is a terminal. The text must be printable already. */
export function statusLine(): { show(text: string): void; clear(): void } | undefined {
  if (!isTerminal(process.stderr)) return undefined;
  const draw = (text: string): void => {
    const room = (process.stderr.columns || 80) - 1;
    const characters = [...text.slice(0, room)];
    while (widthOf(characters.join("")) > room) characters.pop();
    process.stderr.write(CLEAR_LINE + characters.join(""));
  };
  return { show: (text) => (text.trim() === "" ? undefined : draw(text)), clear: () => draw("") };
}

/** Runs slow work under a progress line, which is gone when the work ends. */
export async function withProgress<Result>(
  work: (onProgress?: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  if (!isTerminal(process.stderr)) return work();
  let nextDraw = Date.now() + QUIET_MILLISECONDS;
  let drawn = false;
  try {
    return await work(({ stage, done, total }) => {
      if (Date.now() < nextDraw) return;
      nextDraw = Date.now() + REDRAW_MILLISECONDS;
      drawn = true;
      process.stderr.write(`${CLEAR_LINE}${stage === "indexing" ? "Indexing" : "Checking"} ${done} of ${total}`);
    });
  } finally {
    if (drawn) process.stderr.write(CLEAR_LINE);
  }
}
