import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** A file that ships with odrlint, by its path from the package's root, which is some way above both bundle and source. */
export function installedFile(path: string): string | undefined {
  for (let folder = __dirname; dirname(folder) !== folder; folder = dirname(folder)) {
    if (existsSync(join(folder, path))) return join(folder, path);
  }
  return undefined;
}
