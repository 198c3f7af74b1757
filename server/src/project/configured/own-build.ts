/** Where `odrlint configure` last put a workspace's build. The record is kept in the cache, and never among the sources. */
import { cacheFolder } from "../../workspace/cache-folder";
import { realPathOf } from "../../workspace/listing";
import { hashText } from "../../workspace/observations";
import { readOptionalJson, textOf } from "./build-files";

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
