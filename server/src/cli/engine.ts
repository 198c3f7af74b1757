/** Settings of V8 that suit an index: much data that lasts, built by code that is run for seconds and not for hours. */
import { setFlagsFromString } from "node:v8";

const FLAGS = [
  // The optimiser competes with the check for the cores. Inlining triples its work and wins little of that back.
  "--no-turbo-inlining",
  // tree-sitter parses a few hundred short lines, in less time than it takes to optimise its lexer.
  "--no-wasm-dynamic-tiering",
  "--no-wasm-tier-up",
  // By default the heap may grow to four times what is live, which for a large index is a gigabyte of garbage.
  "--heap-growing-percent=30",
];

/** Call it once the code is loaded: Node's own modules load more slowly after any flag has changed. */
export function tuneEngine(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}
