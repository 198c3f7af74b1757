/** What is asked of a real build tool. */
import { spawnSync } from "node:child_process";
import type { TargetKind } from "../../server/src/project/description";
import type { BuildSystemId } from "../../server/src/project/scripts/evaluation";

export interface RealTarget {
  name: string;
  kind: TargetKind;
  sources: string[];
  /** Built in some of the project's configurations and not in others, so right whether listed or not. */
  optional?: string[];
}

export interface RealTool {
  id: BuildSystemId;
  /** The names of the scripts that start a build, best first. */
  scripts: readonly RegExp[];
  /** The script is in a copy of the project, and `build` is an empty folder beside the copy. Paths are absolute. */
  targetsOf(script: string, build: string): RealTarget[];
}

/** The project cannot be measured; the message says why. */
export class ToolError extends Error {}

const TIME_LIMIT_MS = 600_000;
const SHOWN_LINES = 12;

export interface ToolRun {
  succeeded: boolean;
  stdout: string;
  stderr: string;
}

export function tryTool(
  tool: string,
  args: readonly string[],
  cwd: string,
  variables: NodeJS.ProcessEnv = {},
): ToolRun {
  const env = { ...process.env, LC_ALL: "C.UTF-8", MAKEFLAGS: "", PWD: cwd, ...variables };
  const options = { cwd, env, encoding: "utf8", maxBuffer: 1 << 28, timeout: TIME_LIMIT_MS } as const;
  const { status, stdout, stderr, error } = spawnSync(tool, args, options);
  if (error) throw new ToolError(`${tool} could not be run: ${error.message}`);
  return { succeeded: status === 0, stdout, stderr };
}

export function failureOf(tool: string, { stdout, stderr }: ToolRun): ToolError {
  return new ToolError(`${tool} failed:\n${(stdout + stderr).trimEnd().split("\n").slice(-SHOWN_LINES).join("\n")}`);
}

/** Returns what the tool printed. */
export function runTool(tool: string, args: readonly string[], cwd: string): string {
  const run = tryTool(tool, args, cwd);
  if (!run.succeeded) throw failureOf(tool, run);
  return run.stdout;
}
