/** Phrases that the status item, the notes and the report panel share. */
import type { Progress } from "../../server/src/analysis/results";
import type { BuildOrigin } from "../../server/src/project/description";

export const BUILD_SOURCES: Record<BuildOrigin, string> = {
  settings: "settings",
  "cmake-file-api": "CMake",
  "cmake-folder": "CMake",
  "dry-run": "make -n",
  meson: "Meson",
  "compile-commands": "compile_commands.json",
  scripts: "build scripts",
  "compile-flags": "compile_flags.txt",
  "c-cpp-properties": "c_cpp_properties.json",
  none: "inferred",
};

export const NOT_RUNNING = 'The odrlint server is not running. Run "odrlint: Restart Server".';

export function describeProgress({ stage, done, total }: Progress): string {
  return total > 0 ? `${stage} ${Math.floor((100 * done) / total)}%` : stage;
}
