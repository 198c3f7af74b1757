/** The folder that a tool configures into. Its result counts only once it is recorded, so none is ever half there. */
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { realPathOf, statOf } from "../../workspace/listing";
import { folderOf, isInside, joinPath, normalizePath } from "../../workspace/paths";
import { causeOf, WorkspaceError } from "../../workspace/workspace-error";
import { replaceFile } from "../../workspace/write-files";
import { entriesIn, exists } from "../configured/build-files";
import { CMAKE_CACHE } from "../configured/cmake-cache";
import { DRY_RUN } from "../configured/dry-run";
import { OWN_BUILD_RECORD, ownFolderOf, readOwnBuild } from "../configured/own-build";
import type { BuildSystemId } from "../scripts/evaluation";

export interface BuildFolder {
  path: string;
  /** Makes it the build that later checks use. */
  keep(): void;
  /** Removes it, unless it was a build folder before. */
  discard(): void;
}

/** A folder of ours is named for the process that fills it, so that another run can tell one that is still in use. */
const OWN_NAME = /^build-(\d+)-/;

/** `named` is the user's choice. Else it is a new folder, since a build folder cannot be moved into place afterwards. */
export function openBuildFolder(
  root: string,
  script: string,
  system: BuildSystemId,
  named: string | undefined,
): BuildFolder {
  const ownFolder = ownFolderOf(root);
  if (ownFolder === undefined)
    throw new WorkspaceError("There is no cache folder to keep the result in. Set ODRLINT_CACHE_DIR.");
  const wasThere = named !== undefined && exists(named);
  const wasUsed = named !== undefined && entriesIn(named).length > 0;
  if (named !== undefined && wasThere) checkNamed(named, script, system);
  let path = named ?? ownFolder;
  try {
    mkdirSync(ownFolder, { recursive: true });
    if (named === undefined) path = normalizePath(mkdtempSync(`${ownFolder}/build-${process.pid}-`));
    else mkdirSync(named, { recursive: true });
  } catch (error) {
    const folder = (error as NodeJS.ErrnoException).path ?? path;
    throw new WorkspaceError(`Cannot make the folder ${folder}: ${causeOf(error)}.`, { cause: error });
  }
  return {
    path,
    keep() {
      const before = readOwnBuild(ownFolder)?.buildDir;
      replaceFile(joinPath(ownFolder, OWN_BUILD_RECORD), JSON.stringify({ root, script, buildDir: path }));
      if (before !== undefined && before !== path && folderOf(before) === ownFolder) remove(before);
      removeAbandoned(folderOf(ownFolder));
    },
    discard() {
      if (!wasThere) remove(path);
      else if (!wasUsed) for (const { name } of entriesIn(path)) remove(joinPath(path, name));
    },
  };
}

function checkNamed(folder: string, script: string, system: BuildSystemId): void {
  const marker = system === "cmake" ? CMAKE_CACHE : system === "meson" ? "meson-private" : DRY_RUN;
  const real = (path: string): string => realPathOf(path) ?? path;
  const problem = !statOf(folder)?.isDirectory()
    ? "it is not a folder"
    : isInside(real(script), real(folder))
      ? "it holds the sources"
      : entriesIn(folder).length > 0 && !exists(joinPath(folder, marker))
        ? "it holds other files, and no build of this kind"
        : undefined;
  if (problem) throw new WorkspaceError(`Cannot configure into ${folder}: ${problem}. Name a new or empty folder.`);
}

/** The builds of workspaces that are gone, and those that a killed run left behind. */
function removeAbandoned(builds: string): void {
  for (const ownFolder of entriesIn(builds).map(({ name }) => joinPath(builds, name))) {
    const record = readOwnBuild(ownFolder);
    if (record && !exists(record.root)) remove(ownFolder);
    for (const { name } of entriesIn(ownFolder)) {
      const pid = OWN_NAME.exec(name)?.[1];
      const folder = joinPath(ownFolder, name);
      if (pid !== undefined && !isRunning(Number(pid)) && folder !== readOwnBuild(ownFolder)?.buildDir) remove(folder);
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

function remove(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 2 });
  } catch {
    // No record leads to it, so it only takes room.
  }
}
