/** Something that odrlint does not know, in words for the user. */
export interface Doubt {
  /** A sentence. Code stands between backticks. */
  reason: string;
  /** What would settle it, as a sentence. */
  remedy: string;
}

/** A doubt about whether a program links, and where it arises. */
export interface PlacedDoubt extends Doubt {
  file: string;
  offset?: number;
}

/**
 * Why a symbol that has no definition in view may have one all the same.
 * `supplied`: it certainly has. `silence`: it may well have. `warning`: it could have, but hardly does.
 */
export interface DefinerDoubt extends Doubt {
  outcome: "supplied" | "silence" | "warning";
}

export function silence(reason: string, remedy: string): DefinerDoubt {
  return { outcome: "silence", reason, remedy };
}

export const CONFIGURE = "Give the project a build script, or state its programs in `.odrlint.json`.";
export const RUN_CONFIGURE = "Configure the project, as `odrlint configure` does.";
export const ONLY_A_BUILD = "Only a build can tell.";
export const FIND_THE_HEADER = "Install or generate that header, or add its folder to the include paths.";
