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

/** Times the steps of some work and not the pauses between them, in which it yields `progress`. */
export function* timedSteps<T, Progress>(
  stage: Stage,
  steps: Generator<void, T>,
  progress: Progress,
): Generator<Progress, T> {
  const next = (): IteratorResult<void, T> => steps.next();
  for (;;) {
    const step = timed(stage, next);
    if (step.done) return step.value;
    yield progress;
  }
}
