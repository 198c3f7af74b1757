import { expect, test } from "vitest";
import { RULE_SAMPLE } from "../../test/report-samples";
import { ruleAsMarkdown, ruleAsText } from "./rule-help";
import { renderRulesPage } from "./rules-page";

test("a terminal gets wrapped text and indented examples", () => {
  expect(ruleAsText(RULE_SAMPLE)).toMatchInlineSnapshot(`
    "function-in-header

    A function is defined in a header.

    Highest severity: \`error\`.

    Every unit that includes the header defines the function again, even
    \`char** f()\`, and the linker refuses.

    - Mark it \`inline\`, which lets the linker keep one copy and drop all of the
      others that it sees.
    - Move it.

        int  f();

    Reported:

        // a.h
        int f() { return 1; }

        // b.c
        #include "a.h"

    Repaired:

        // a.h
        inline int f() { return 1; }

    Not reported:

    Templates.

    Fixes:

    - \`make-inline\` marks the definition \`inline\`, so that the linker merges its
      copies.

    Silencing it:

    Write \`// odrlint-ignore function-in-header\` at the line. A \`NOLINT\` for
    clang-tidy's \`misc-definitions-in-headers\` works too.
    "
  `);
});

test("Markdown keeps the metadata's own, and fences each file of an example", () => {
  const markdown = ruleAsMarkdown(RULE_SAMPLE);
  expect(markdown).toContain(RULE_SAMPLE.explanation);
  expect(markdown).toContain("## Reported\n\n```cpp\n// a.h\nint f() { return 1; }\n```\n\n```c\n// b.c\n");
});

test("the page of rules links each row of its table to a section", () => {
  const page = renderRulesPage([RULE_SAMPLE]);
  expect(page).toContain("| [`function-in-header`](#function-in-header) | error |");
  expect(page).toContain("\n## function-in-header\n");
  expect(page).toContain("\n### Repaired\n");
});
