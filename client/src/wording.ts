/** Phrases that the status item, the notes and the report panel share. */
import type { Progress } from "../../server/src/analysis/results";
import type { BuildOrigin } from "../../server/src/build/description";

export const BUILD_SOURCES: Record<BuildOrigin, string> = {
  settings: "settings",
  "cmake-file-api": "CMake",
  meson: "Meson",
  "compile-commands": "compile_commands.json",
  "compile-flags": "compile_flags.txt",
  "c-cpp-properties": "c_cpp_properties.json",
  none: "inferred",
};

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function describeProgress({ stage, done, total }: Progress): string {
  return total > 0 ? `${stage} ${Math.floor((100 * done) / total)}%` : stage;
}

/** A notification turns `[text](command:…)` into a link, and a message may hold the names of the user's files. */
export function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}
