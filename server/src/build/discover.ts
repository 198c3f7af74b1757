/** Finds the best description of the build that the workspace has. */
import { normalizePath } from "../workspace/paths";
import type { Settings } from "../workspace/settings";
import type { SourceFiles } from "../workspace/source-files";
import type { BuildDescription } from "./description";
import { FlagsPool } from "./flags/flags-pool";

export interface BuildRequest {
  files: SourceFiles;
  settings: Settings;
  /** From `--build-dir`. It wins over the setting of that name. */
  buildDir?: string;
  /** Folders to try first, such as the editor's `cmake.buildDirectory`. One that holds nothing is passed over. */
  buildDirHints?: string[];
}

export function describeBuild({ files, settings }: BuildRequest): BuildDescription {
  const pool = new FlagsPool(settings, (path, base) => files.canonical(normalizePath(path, base)));
  const plain = { args: [], directory: files.root };
  const defaultFlags = { c: pool.of({ ...plain, language: "c" }), "c++": pool.of({ ...plain, language: "c++" }) };
  return { origin: "none", units: [], targets: [], defaultFlags, watched: [], notes: [] };
}
