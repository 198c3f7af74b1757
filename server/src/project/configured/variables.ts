/** The options that a build folder was configured with, and the answers of its tests. */
import type { ConfiguredFolder } from "../scripts/build-scripts";
import { exists, objectsOf, readJson } from "./build-files";
import { CMAKE_CACHE, readCmakeCache } from "./cmake-cache";
import type { Listing } from "./reading";

export function configuredFolderOf({ buildDir, sourceDir, configuredWith }: Listing): ConfiguredFolder | undefined {
  if (buildDir === undefined || sourceDir === undefined) return undefined;
  if (configuredWith) return { ...configuredWith, buildDir, sourceDir, variables: () => configuredWith.variables };
  const [cache, options] = [`${buildDir}/${CMAKE_CACHE}`, `${buildDir}/meson-info/intro-buildoptions.json`];
  const system = exists(cache) ? "cmake" : exists(options) ? "meson" : undefined;
  let known: Record<string, string> | undefined;
  const variables = (): Record<string, string> =>
    (known ??=
      system === "cmake"
        ? Object.fromEntries(readCmakeCache(buildDir))
        : system === "meson"
          ? readMesonOptions(options)
          : {});
  return { buildDir, sourceDir, system, variables };
}

function readMesonOptions(file: string): Record<string, string> {
  try {
    return Object.fromEntries(objectsOf(readJson(file)).map(({ name, value }) => [String(name), String(value)]));
  } catch {
    return {};
  }
}
