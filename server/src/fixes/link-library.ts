import { linkLibrary as editsToLink } from "../project/scripts/link-edits";
import { changeOf } from "./editing";
import type { Fix } from "./fix";

export const linkLibrary: Fix = {
  id: "link-library",
  propose({ remedies = [] }, index) {
    const { scripts } = index.build;
    return remedies.flatMap((remedy) => {
      if (remedy.kind !== "link-library") return [];
      const { program, user, library, isSure } = remedy;
      const edits = scripts.remember(JSON.stringify(remedy), () => editsToLink(program, user, library, scripts));
      const name =
        library.kind === "c++-runtime"
          ? "the C++ library"
          : library.kind === "target"
            ? library.name
            : `lib${library.name}`;
      return edits
        ? {
            title: `Link ${name} in ${index.fileLabel(edits[0].file)}`,
            safe: isSure,
            choice: name,
            compute: () => changeOf(edits, index),
          }
        : [];
    });
  },
};
