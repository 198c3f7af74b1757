/** Settings of V8 that suit an index: much data that lasts, built by code that runs for seconds and not for hours. */
import { setFlagsFromString } from "node:v8";

/** Left alone, the optimiser's threads use more CPU time than a small check does, and take its cores. */
const THRIFTY_OPTIMISER = [
  "--no-turbo-inlining",
  "--no-turbo-loop-peeling",
  // tree-sitter parses a few hundred short lines, in less time than it takes to optimise its lexer.
  "--no-wasm-dynamic-tiering",
  "--no-wasm-tier-up",
];
/** Optimises only code that has run four times as long. Later versions have another scheme, and reject the flag. */
const PATIENT_OPTIMISER_IN_V8_11_3 = "--interrupt-budget=250000";
/** By default the heap may grow to four times what is live, which for a large index is a gigabyte of garbage. */
const TIGHT_HEAP = "--heap-growing-percent=30";
/** A run that is over by then has too small a heap to be worth the extra collections. */
const TIGHT_HEAP_AFTER_MS = 1500;

/** Call it once the code is loaded: Node's own modules load more slowly after any flag has changed. */
export function tuneEngine(): void {
  for (const flag of THRIFTY_OPTIMISER) setFlagsFromString(flag);
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString(PATIENT_OPTIMISER_IN_V8_11_3);
  setTimeout(() => setFlagsFromString(TIGHT_HEAP), TIGHT_HEAP_AFTER_MS).unref();
}
