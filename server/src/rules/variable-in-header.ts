import type { Unit } from "../sema/model";
import { checkHeaderDefinitions } from "./header-definitions";
import type { Rule } from "./rule";

export const variableInHeader: Rule = {
  info: {
    id: "variable-in-header",
    summary: "A variable that is not inline is defined in a header.",
    severity: "error",
    explanation:
      "Every source file that includes the header defines the variable again, and the linker accepts only one definition. " +
      "A declaration with no `extern` is a definition even with no initialiser. So are the definition of a static data " +
      "member, `const char* p` (the pointer itself is not const), and in C any `const` variable.\n\n" +
      "It is an error when two units of one program include the header, and otherwise a warning. Make the variable " +
      "`inline` (C++17), or declare it `extern` in the header and define it in one source file.",
    silentOn:
      "C++ constants, which each unit keeps to itself; `inline`, weak and `selectany` variables, templates and `extern` " +
      "declarations; C's tentative definitions under `-fcommon`; a section that one unit switches on, or a fragment that " +
      "one unit includes.",
    bad: {
      "score.h": "#pragma once\nint score = 0;\n",
      "bonus.cpp": '#include "score.h"\nvoid add_bonus() { score += 10; }\n',
      "main.cpp": '#include "score.h"\nint main() { return score; }\n',
    },
    good: {
      "score.h": "#pragma once\ninline int score = 0;\n",
      "bonus.cpp": '#include "score.h"\nvoid add_bonus() { score += 10; }\n',
      "main.cpp": '#include "score.h"\nint main() { return score; }\n',
    },
    fixes: ["make-inline", "move-to-source"],
    clangTidyChecks: ["misc-definitions-in-headers"],
  },

  check: (placement, index) =>
    checkHeaderDefinitions(placement, index, "variable", (entity, source) => {
      const move = index.identity.classOf(entity)
        ? `move it to ${source}.`
        : `declare it extern here and define it in ${source}.`;
      return [...placement.units].every(hasInlineVariables)
        ? `Make it inline, or ${move}`
        : move[0].toUpperCase() + move.slice(1);
    }),
};

export function hasInlineVariables({ request: { flags } }: Unit): boolean {
  return flags.language === "c++" && (flags.standard ?? 2017) >= 2017;
}
