import { linkLater } from "../project/scripts/link-edits";
import type { LibraryName } from "../project/scripts/link-edits";
import { changeOf } from "./editing";
import type { Fix } from "./fix";

function spell(library: LibraryName): string {
  return "target" in library ? library.target : `lib${library.prebuilt}`;
}

export const reorderLibraries: Fix = {
  id: "reorder-libraries",
  propose({ remedies = [] }, index) {
    const { scripts } = index.build;
    return remedies.flatMap((remedy) => {
      if (remedy.kind !== "link-later") return [];
      const { program, libraries, user } = remedy;
      const edits = scripts.remember(JSON.stringify(remedy), () => linkLater(program, libraries, user, scripts));
      return edits
        ? {
            title: `Link ${libraries.map(spell).join(" and ")} after ${user ? spell(user) : "the objects"}`,
            safe: true,
            compute: () => changeOf(edits, index),
          }
        : [];
    });
  },
};
