/** Bounds well above what real projects need. Past one, a file gets a note and the rest of the workspace is checked. */
export const LIMITS = {
  /** As in GCC. */
  includeDepth: 200,
  inclusionsPerUnit: 200_000,
  /** Tokens produced on the way to expanding one use of a macro, and all the uses between two includes. */
  tokensPerMacroUse: 20_000_000,
  tokensPerSegment: 100_000_000,
  tokensPerFile: 12_000_000,
  /** Macro calls within arguments, and parentheses within `#if`. */
  macroNesting: 600,
  /** Characters in a token made by `#` or `##`. */
  madeTokenLength: 1_000_000,
  /** Brackets of any kind within brackets, and the parts of a namespace's name. */
  bracketNesting: 256,
  /** To read one file's declarations. The largest real files take a small part of a second. */
  parseSeconds: 20,
  /** Aliases of aliases. Past this a name is unknown. */
  lookupDepth: 64,
  /** The bases, or the namespaces behind using-directives, that one lookup enters. Past this a name is unknown. */
  scopesPerLookup: 256,
  /** The names and pointers that make up what an alias stands for. Past this it is unknown. */
  partsPerType: 1000,
  /** For one question about one file, in the steps of `budget.ts`; and more for each token that it may have to read. */
  steps: 500_000_000,
  stepsPerToken: 100,
} as const;

/** Its message completes the sentence "The file was not checked because …". */
export class LimitExceeded extends Error {}
