/** Arduino's tools and PlatformIO list no sources: they compile what they find in certain folders. */
import { realPathOf } from "../../../workspace/listing";
import { joinPath } from "../../../workspace/paths";
import type { Budget } from "../budget";
import type { ScriptContext } from "../context";
import type { ScriptPlace } from "../evaluation";

export interface Search {
  context: ScriptContext;
  budget: Budget;
  /** Takes the blame for a search that does not end. */
  at: ScriptPlace;
}

/** Without hidden ones. */
export function entriesIn(folder: string, kind: "files" | "folders", { context, budget, at }: Search): string[] {
  const entries = context.entriesOf(folder);
  budget.step(at, 20 + entries.length);
  return entries.flatMap(({ name, isFolder }) =>
    name[0] !== "." && isFolder === (kind === "folders") ? joinPath(folder, name) : [],
  );
}

export function filesBelow(top: string, search: Search): string[] {
  const folders = [top];
  // A link may lead back up.
  const seen = new Set([realPathOf(top)]);
  for (const folder of folders) {
    for (const inner of entriesIn(folder, "folders", search))
      if (seen.size < seen.add(realPathOf(inner) ?? inner).size) folders.push(inner);
  }
  return folders.flatMap((folder) => entriesIn(folder, "files", search)).sort();
}

export function isCompiled(file: string): boolean {
  return /\.(c|cc|cpp|cxx|c\+\+|S|s|sx|spp|SPP|asm|ASM)$/.test(file);
}
