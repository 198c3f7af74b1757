/** The outcome of a condition in a build script. */
import type { Unknown } from "./evaluation";

/** A test holds, fails, or rests on an unknown. */
export type Truth = boolean | Unknown;

export function not(truth: Truth): Truth {
  return typeof truth === "boolean" ? !truth : truth;
}
