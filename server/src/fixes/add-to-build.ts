import { definesMain } from "../link/undefined/left-out";
import { addSource } from "../project/scripts/proven-edits";
import { relativeTo } from "../workspace/paths";
import { changeOf } from "./editing";
import type { Fix } from "./fix";

/** Each is tried out on the scripts, which takes a while in a large build. */
const MOST_CHOICES = 4;

export const addToBuild: Fix = {
  id: "add-to-build",
  propose({ remedies = [] }, index) {
    const { scripts } = index.build;
    const wanted = remedies.filter((remedy) => remedy.kind === "add-source").slice(0, MOST_CHOICES);
    return wanted.flatMap(({ target, file, isSure }) => {
      const hasNoOtherMain = (gained: readonly string[]): boolean =>
        gained.every((each) => each === file || !definesMain(each, index));
      const addition = addSource(target, file, scripts, hasNoOtherMain);
      if (!addition || addition.edits.length === 0) return [];
      const others = addition.gained.length - 1;
      const along = others > 0 ? ` (and ${others} more ${others === 1 ? "source" : "sources"} with it)` : "";
      return {
        title: `Add ${index.fileLabel(file)} to ${target} in ${index.fileLabel(addition.edits[0].file)}${along}`,
        safe: isSure && others === 0,
        choice: relativeTo(index.files.root, file),
        compute: () => changeOf(addition.edits, index),
      };
    });
  },
};
