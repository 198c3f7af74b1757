/** Applies a source filter such as `+<*> -<old/>`. */
import { filesBelow } from "../arduino/folders";
import type { Search } from "../arduino/folders";
import { placeOf, plain, sliceText, wordOf } from "../commands/text";
import type { Text } from "../commands/text";
import type { ScriptPlace } from "../evaluation";
import { expandGlob } from "../glob";

/** The files of any kind that are left, each with the pattern that took it in. */
export function filteredFiles(folder: string, filter: readonly Text[], search: Search): Map<string, ScriptPlace> {
  const { context, budget } = search;
  const files = new Map<string, ScriptPlace>();
  for (const line of filter) {
    for (const { 0: whole, 1: sign, 2: pattern, index } of plain(line).matchAll(/([+-])<([^<>]+)>/g)) {
      const at = placeOf(wordOf(sliceText(line, index, index + whole.length))) ?? search.at;
      budget.step(at, 10 + line.length / 16);
      // A bracket in the project's own path is no pattern.
      const glob = context.resolve(pattern.replaceAll("\\", "/"), folder.replaceAll("[", "[[]"));
      for (const path of expandGlob(glob, { context, budget, at })) {
        const found = context.isFolder(path) ? filesBelow(path, search) : /[\\/]$/.test(pattern) ? [] : [path];
        for (const file of found) {
          if (sign === "-") files.delete(file);
          else if (!files.has(file)) files.set(file, at);
        }
      }
    }
  }
  return files;
}
