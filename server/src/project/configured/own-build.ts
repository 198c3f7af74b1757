/** Where `odrlint configure` last put a workspace's build. The record is kept in the cache, and never among the sources. */
import { cacheFolder } from "../../workspace/cache-folder";
import { isSourceFile } from "../../workspace/file-kinds";
import { realPathOf, statOf } from "../../workspace/listing";
import { hashText } from "../../workspace/observations";
import { isInside } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import { readOptionalJson, textOf } from "./build-files";
import type { Listing } from "./reading";

export const OWN_BUILD_RECORD = "configured.json";

export interface OwnBuild {
  root: string;
  script: string;
  buildDir: string;
}

/** It holds the record, and the build folder unless the user named one. Undefined for a user who has no cache. */
export function ownFolderOf(root: string): string | undefined {
  const cache = cacheFolder();
  return cache && `${cache}/builds/${hashText(realPathOf(root) ?? root)}`;
}

export function readOwnBuild(ownFolder: string): OwnBuild | undefined {
  const record = readOptionalJson(`${ownFolder}/${OWN_BUILD_RECORD}`);
  const [root, script, buildDir] = [record.root, record.script, record.buildDir].map(textOf);
  return root && script && buildDir ? { root, script, buildDir } : undefined;
}

/**
 * Nobody builds from a dry run or from a folder in the cache. The real build may well find a newer source by a wildcard,
 * so there such a source counts as an edit of the scripts.
 */
export function sourceAddedToSnapshot(listing: Listing, configuredAt: number, files: SourceFiles): string | undefined {
  const ownFolder = ownFolderOf(files.root);
  const isOwn = ownFolder !== undefined && isInside(listing.file, ownFolder);
  if (!isOwn && listing.origin !== "dry-run") return undefined;
  const listed = new Set(listing.compilations.map(({ file }) => file));
  // A file that was moved here keeps its time of modification. One that is not saved yet has no times.
  const isNew = (file: string): boolean => (statOf(file)?.ctimeMs ?? Infinity) > configuredAt;
  return files.list().find((file) => isSourceFile(file) && !listed.has(file) && isNew(file));
}
