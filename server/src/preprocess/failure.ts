import { Overrun } from "./budget";
import type { Problem } from "./segment";

/**
 * Says how some work on a file ended in a bug of odrlint's: "parsing it failed (RangeError: …)". Every stage that goes
 * on past an exception calls this, so that `ODRLINT_DEBUG` can stop the run there instead.
 */
export function describeFailure(doing: string, error: unknown): string {
  if (process.env.ODRLINT_DEBUG) throw error;
  return error instanceof Overrun ? `${doing} took too long and was stopped` : `${doing} failed (${String(error)})`;
}

export function failedReading(file: string, doing: string, error: unknown): Problem {
  return { kind: "unreadable", file, offset: 0, detail: describeFailure(doing, error), isFailure: true };
}
