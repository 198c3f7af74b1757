import { REPLACEABLE_OPERATORS } from "../sema/known/standard-names";
import { checkHeaderDefinitions } from "./header-definitions";
import type { Rule } from "./rule";

export const functionInHeader: Rule = {
  info: {
    id: "function-in-header",
    summary: "A function that is not inline is defined in a header.",
    severity: "error",
    explanation:
      "Every source file that includes the header compiles its own copy of the function, and the linker accepts only one. " +
      "An include guard does not help: it works within one source file. Operators, members defined outside their class, " +
      'full specialisations and `extern "C"` functions are all ordinary functions in this respect.\n\n' +
      "It is an error when two units that the linker takes into one program include the header; from a static library it " +
      "takes only those that it needs. Otherwise it is a warning, since the next " +
      "`#include` breaks the link. Make the function `inline` (in C, `static inline`), or move its body to a source file.",
    silentOn:
      "Functions that are inline in any way (the keyword, a macro, an earlier declaration, `constexpr`, a body inside the " +
      "class), templates, deleted and weak functions; a section that one unit switches on with a macro; a fragment such as " +
      "`.inl` or `.inc` that one unit includes.",
    bad: {
      "area.h": "#pragma once\nint area(int side) { return side * side; }\n",
      "floor.cpp": '#include "area.h"\nint floor_area() { return area(4); }\n',
      "main.cpp": '#include "area.h"\nint main() { return area(0); }\n',
    },
    good: {
      "area.h": "#pragma once\ninline int area(int side) { return side * side; }\n",
      "floor.cpp": '#include "area.h"\nint floor_area() { return area(4); }\n',
      "main.cpp": '#include "area.h"\nint main() { return area(0); }\n',
    },
    fixes: ["make-inline", "move-to-source"],
    clangTidyChecks: ["misc-definitions-in-headers"],
  },

  check: (placement, index) =>
    checkHeaderDefinitions(placement, index, "function", ({ qualifiedName }, source) => {
      if (!canBeInline(qualifiedName)) return `Move it to ${source}.`;
      return `Make it ${placement.tokens.language === "c" ? "static inline" : "inline"}, or move it to ${source}.`;
    }),
};

/** [basic.start.main] and [replacement.functions] forbid it for these. */
export function canBeInline(qualifiedName: string): boolean {
  return qualifiedName !== "main" && !REPLACEABLE_OPERATORS.test(qualifiedName);
}
