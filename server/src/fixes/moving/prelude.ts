/** The lines that open a new source file. */
import type { LinkedIndex } from "../../link/linked-index";
import type { Unit } from "../../link/model";
import { includeSpelling } from "../text/includes";

export function preludeFor(header: string, path: string, model: Unit, index: LinkedIndex): string[] {
  return [`#include ${includeSpelling(header, path, model, index)}`];
}
