/** Adds up the time that the main thread spends in each stage, for `ODRLINT_TIMINGS` and the benchmark. */

export type Stage =
  | "files and build"
  | "preprocess"
  | "take in from workers"
  | "parse and place"
  | "link"
  | "rules"
  | "findings and fixes";

export const stageTimes = new Map<Stage, number>();

export function timed<T>(stage: Stage, work: () => T): T {
  const start = performance.now();
  try {
    return work();
  } finally {
    stageTimes.set(stage, (stageTimes.get(stage) ?? 0) + performance.now() - start);
  }
}
