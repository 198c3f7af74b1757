/** The options that a build folder was configured with, and the answers of its tests. */
import type { ConfiguredFolder } from "../scripts/build-scripts";
import { exists, objectsOf, readJson, readOptionalFile } from "./build-files";
import type { Listing } from "./reading";

export function configuredFolderOf({ buildDir, sourceDir }: Listing): ConfiguredFolder | undefined {
  if (buildDir === undefined || sourceDir === undefined) return undefined;
  const [cache, options] = [`${buildDir}/CMakeCache.txt`, `${buildDir}/meson-info/intro-buildoptions.json`];
  const system = exists(cache) ? "cmake" : exists(options) ? "meson" : undefined;
  let known: Record<string, string> | undefined;
  const variables = (): Record<string, string> =>
    (known ??= system === "cmake" ? readCmakeCache(cache) : system === "meson" ? readMesonOptions(options) : {});
  return { buildDir, sourceDir, system, variables };
}

function readCmakeCache(file: string): Record<string, string> {
  const entries = readOptionalFile(file).matchAll(/^(?:"([^"\r\n]*)"|([^#/"][^:\r\n]*)):[A-Z]+=(.*)/gm);
  return Object.fromEntries([...entries].map(([, quoted, plain, value]) => [(quoted ?? plain).trim(), value]));
}

function readMesonOptions(file: string): Record<string, string> {
  try {
    return Object.fromEntries(objectsOf(readJson(file)).map(({ name, value }) => [String(name), String(value)]));
  } catch {
    return {};
  }
}
