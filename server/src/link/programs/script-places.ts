/** Where a build script says something of a target, for a message or a squiggle. */
import type { ScriptPlace } from "../../project/scripts/evaluation";
import type { Unknown } from "../../project/scripts/evaluation";
import { siblingsFor } from "../../project/scripts/list-edits";
import { RUN_CONFIGURE } from "../doubt";
import type { Doubt } from "../doubt";
import type { LinkedIndex } from "../linked-index";

/** `Makefile:3`. */
export function labelOf(place: ScriptPlace, index: LinkedIndex): string {
  return `${index.fileLabel(place.file)}:${index.build.scripts.lineOf(place)}`;
}

export function placeOfTarget(name: string, { build }: LinkedIndex): ScriptPlace | undefined {
  return build.scripts.targets.get(name)?.target.at;
}

/** The entry beside which a file would be listed. */
export function placeToList(file: string, name: string, { build }: LinkedIndex): ScriptPlace | undefined {
  const target = build.scripts.targets.get(name)?.target;
  return target && (siblingsFor(file, target.sources)[0]?.at ?? target.at);
}

export function placeOfSource(file: string, name: string | undefined, { build }: LinkedIndex): ScriptPlace | undefined {
  const sources = name === undefined ? [] : (build.scripts.targets.get(name)?.target.sources ?? []);
  return sources.find((source) => source.file === file && !source.dependsOn)?.at;
}

/** `subject` ends in its verb: "Its sources depend". */
export function doubtOfUnknown(subject: string, { what, at }: Unknown, index: LinkedIndex): Doubt {
  return { reason: `${subject} on ${what} (${labelOf(at, index)}).`, remedy: RUN_CONFIGURE };
}
