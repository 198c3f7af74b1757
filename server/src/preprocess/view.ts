/** From the token at index `at` on, `#pragma pack` has this value; 0 is the default. */
export interface PackingChange {
  at: number;
  value: number;
}

/** One meaning of one file: its own tokens after preprocessing. Units that read a file alike share one view. */
export interface View {
  file: string;
  /** `>>` is two tokens here, since it may close two template argument lists. */
  spellings: Int32Array;
  /** See `Source`. */
  origins: Int32Array;
  packing: readonly PackingChange[];
  /** The names after `#pragma weak`, if there are any. */
  weakNames?: readonly string[];
}

/** One file as one unit read it. */
export interface Inclusion {
  view: View;
  /** The index, among the includer's tokens, before which this file's tokens belong. */
  at: number;
  /** The offset of the `#include` in the includer, or -1 if a flag included it. */
  offset: number;
  /** The workspace's files that it included in turn. */
  children: Inclusion[];
}

export function weakNamesIn(parts: readonly Pick<View, "weakNames">[]): View["weakNames"] {
  return parts.some((part) => part.weakNames) ? parts.flatMap((part) => part.weakNames ?? []) : undefined;
}

export function sameView(a: View, b: View): boolean {
  if (a.spellings.length !== b.spellings.length) return false;
  for (let i = 0; i < a.spellings.length; i++) {
    if (a.spellings[i] !== b.spellings[i] || a.origins[i] !== b.origins[i]) return false;
  }
  return JSON.stringify(a.packing) === JSON.stringify(b.packing) && a.weakNames?.join() === b.weakNames?.join();
}
