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
  /** NaN where GNU time is not installed. */
  peakMegabytes: number;
  stdout: string;
  stderr: string;
}

export async function measure(command: string[], env: Record<string, string> = {}): Promise<Measurement> {
  const [program, ...words] =
    process.platform === "linux" && existsSync(GNU_TIME) ? [GNU_TIME, "-f", "\npeak %M", ...command] : command;
  const start = performance.now();
  const child = spawn(program, words, { env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].on("data", (chunk: Buffer) => (output[name] += chunk.toString()));
  const [status] = (await once(child, "close")) as [number | null];
  if (status !== 0 && status !== 1)
    throw new Error(`${command.slice(0, 3).join(" ")} failed: ${output.stderr.slice(0, 500)}`);
  const peakMegabytes = Number(/\npeak (\d+)\n$/.exec(output.stderr)?.[1]) / 1024;
  return { seconds: (performance.now() - start) / 1000, peakMegabytes, ...output };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A folder that lasts as long as this process. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "odrlint-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows)
    console.log(
      row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  "),
    );
  console.log();
}
