/** `check` from start to exit, beside its peers. The contestants take turns, so that a busy moment hits them alike. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { measure, median, ODRLINT, printTable, scratchFolder } from "./processes";
import type { Measurement } from "./processes";

export interface WholeRunOptions {
  buildDir?: string;
  runs: number;
  tidy?: string;
  /** The `odrlint.js` of another build. */
  against?: string;
}

interface Timings {
  stages: Record<string, number>;
  lines: number;
}

export function coldCheck(folder: string, buildDir: string | undefined): Promise<Measurement> {
  return measure([...checkCommand(folder, buildDir), "--no-cache"], { ODRLINT_TIMINGS: "1" });
}

function checkCommand(folder: string, buildDir: string | undefined, odrlint: string = ODRLINT): string[] {
  return [
    process.execPath,
    odrlint,
    "check",
    folder,
    "--format",
    "json",
    ...(buildDir ? ["--build-dir", buildDir] : []),
  ];
}

export function timingsOf({ stderr }: Measurement): Timings {
  return JSON.parse(/^timings (.*)$/m.exec(stderr)?.[1] ?? "") as Timings;
}

export async function compareWholeRuns(
  folder: string,
  { buildDir, runs, tidy, against }: WholeRunOptions,
): Promise<void> {
  const cache = { ODRLINT_CACHE_DIR: scratchFolder() };
  const warm = (): Promise<Measurement> => measure(checkCommand(folder, buildDir), cache);
  const contestants = new Map<string, () => Promise<Measurement>>([
    ["odrlint, cold", () => coldCheck(folder, buildDir)],
    ["odrlint, warm cache", warm],
    ["bare tree-sitter parse", () => measure([process.execPath, __filename, "bare-parse", folder])],
  ]);
  if (against)
    contestants.set("the other odrlint, cold", () =>
      measure([...checkCommand(folder, buildDir, against), "--no-cache"]),
    );
  if (tidy && buildDir) contestants.set("clang-tidy, two processes", () => clangTidy(tidy, buildDir));
  await warm();
  const results = new Map([...contestants.keys()].map((name): [string, Measurement[]] => [name, []]));
  for (let run = 0; run < runs; run++) for (const [name, go] of contestants) results.get(name)?.push(await go());

  const [cold] = results.values();
  const secondsOf = (measurements: Measurement[]): number => median(measurements.map((each) => each.seconds));
  const { lines, stages } = timingsOf(cold[0]);
  console.log(`${folder}: ${lines} lines read; medians of ${runs} runs\n`);
  printTable([
    ["", "seconds", "against cold", "peak MB"],
    ...[...results].map(([name, measurements]) => [
      name,
      secondsOf(measurements).toFixed(2),
      `${(secondsOf(measurements) / secondsOf(cold)).toFixed(2)}x`,
      median(measurements.map((each) => each.peakMegabytes)).toFixed(0),
    ]),
  ]);
  const millisecondsIn = (stage: string): number => median(cold.map((each) => timingsOf(each).stages[stage] ?? 0));
  printTable([
    ["cold, on the main thread", "ms"],
    ...Object.keys(stages).map((stage) => [stage, millisecondsIn(stage).toFixed(0)]),
  ]);
}

async function clangTidy(tool: string, buildDir: string): Promise<Measurement> {
  const entries = JSON.parse(readFileSync(join(buildDir, "compile_commands.json"), "utf8")) as { file: string }[];
  const queue = [...new Set(entries.map((entry) => entry.file))];
  const start = performance.now();
  const drain = async (): Promise<number> => {
    let peak = 0;
    for (let file = queue.pop(); file; file = queue.pop()) {
      const run = await measure([
        tool,
        "-p",
        buildDir,
        "--quiet",
        "--config={Checks: '-*,misc-definitions-in-headers'}",
        "--header-filter=.*",
        file,
      ]);
      peak = Math.max(peak, run.peakMegabytes);
    }
    return peak;
  };
  const [first, second] = await Promise.all([drain(), drain()]);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, cpuSeconds: NaN, peakMegabytes: first + second, stdout: "", stderr: "" };
}
