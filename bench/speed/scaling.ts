/** For each shape, the time of a check against that for ten times the declarations in one file. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, printTable, scratchFolder } from "./processes";
import type { Measurement } from "./processes";
import { generateShape } from "./shapes";
import type { ShapeName } from "./shapes";
import { coldCheck } from "./whole-runs";

export interface ScalingOptions {
  repetitions: number;
  runs: number;
  seed: string;
}

const MOST_GROWTH = 12;

/** Returns whether every shape was checked whole, with no finding, in at most twelve times the time. */
export async function compareShapes(names: readonly ShapeName[], options: ScalingOptions): Promise<boolean> {
  const { repetitions, runs, seed } = options;
  const rows = [
    ["CPU seconds", "start-up", String(repetitions), String(10 * repetitions), "ratio", "less start-up", ""],
  ];
  let isLinear = true;
  for (const name of names) {
    const sizes = [1, repetitions, 10 * repetitions].map((count) => ({
      folder: folderOf(generateShape(name, count, seed)),
      results: [] as Measurement[],
    }));
    for (let run = 0; run < runs; run++)
      for (const { folder, results } of sizes) results.push(await coldCheck(folder, undefined));
    const [least, small, large] = sizes.map(({ results }) => median(results.map((each) => each.cpuSeconds)));
    const isSilent = sizes.every(({ results }) => hasNothingToSay(results[0]));
    const fault = !isSilent ? "finding or note" : large / small > MOST_GROWTH ? "too slow" : "";
    isLinear &&= fault === "";
    const ratios = [large / small, (large - least) / (small - least)].map((ratio) => ratio.toFixed(1));
    rows.push([name, ...[least, small, large].map((seconds) => seconds.toFixed(2)), ...ratios, fault]);
  }
  printTable(rows);
  return isLinear;
}

function folderOf(files: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

function hasNothingToSay({ stdout }: Measurement): boolean {
  const { findings, notes } = JSON.parse(stdout) as { findings: unknown[]; notes: unknown[] };
  return findings.length + notes.length === 0;
}
