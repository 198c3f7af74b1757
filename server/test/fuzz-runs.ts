const SCALE = Number(process.env.ODRLINT_TEST_RUNS ?? 120) / 120;

/** Settings for fast-check. The same inputs each time, unless `ODRLINT_TEST_SEED` or `ODRLINT_TEST_RUNS` asks for others. */
export function fuzzRuns(runs: number): { seed: number; numRuns: number } {
  return { seed: Number(process.env.ODRLINT_TEST_SEED ?? 1), numRuns: Math.ceil(runs * SCALE) };
}
