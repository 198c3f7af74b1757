/** Runs whole processes and measures them. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ODRLINT = resolve(__dirname, "../dist/odrlint.js");
const GNU_TIME = "/usr/bin/time";

export interface Measurement {
  seconds: number;
  /** User and system time, of all its threads. The same as `seconds` where GNU time is not installed. */
  cpuSeconds: number;
  /** NaN where GNU time is not installed. */
  peakMegabytes: number;
  stdout: string;
  stderr: string;
}

export async function measure(command: string[], env: Record<string, string> = {}): Promise<Measurement> {
  const [program, ...words] =
    process.platform === "linux" && existsSync(GNU_TIME) ? [GNU_TIME, "-f", "\nused %M %U %S", ...command] : command;
  const start = performance.now();
  const child = spawn(program, words, { env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].on("data", (chunk: Buffer) => (output[name] += chunk.toString()));
  const [status] = (await once(child, "close")) as [number | null];
  if (status !== 0 && status !== 1)
    throw new Error(`${command.slice(0, 3).join(" ")} failed: ${output.stderr.slice(0, 500)}`);
  const seconds = (performance.now() - start) / 1000;
  const [kilobytes = NaN, user = seconds, system = 0] =
    /\nused (.*)\n$/.exec(output.stderr)?.[1].split(" ").map(Number) ?? [];
  return { seconds, cpuSeconds: user + system, peakMegabytes: kilobytes / 1024, ...output };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

let scratch: string | undefined;

/** A folder that lasts as long as this process. */
export function scratchFolder(): string {
  if (scratch === undefined) {
    const parent = (scratch = mkdtempSync(join(tmpdir(), "odrlint-bench-")));
    process.on("exit", () => rmSync(parent, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratch, "run-"));
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows)
    console.log(
      row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  "),
    );
  console.log();
}
