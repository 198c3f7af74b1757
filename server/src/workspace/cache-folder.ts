import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { normalizePath } from "./paths";

/** Where this user's indexes are kept between runs, away from the sources. It is shared by all workspaces. */
export function cacheFolder(env: NodeJS.ProcessEnv = process.env, platform = process.platform): string | undefined {
  if (env.ODRLINT_CACHE_DIR) return normalizePath(env.ODRLINT_CACHE_DIR);
  const stated = platform === "win32" ? env.LOCALAPPDATA : env.XDG_CACHE_HOME;
  if (stated && (platform === "win32" || isAbsolute(stated))) return normalizePath(`${stated}/odrlint`);
  try {
    const home = homedir();
    return home ? normalizePath(join(home, platform === "darwin" ? "Library/Caches" : ".cache", "odrlint")) : undefined;
  } catch {
    // A container's user may have no home.
    return undefined;
  }
}
