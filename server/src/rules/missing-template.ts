import { MissingKeywords } from "../sema/dependent/missing-keywords";
import type { Severity } from "../workspace/settings";
import { macroBodyCause } from "./causes";
import { excerpt } from "./excerpt";
import type { Rule } from "./rule";

const OUTCOMES: Record<Severity, string> = {
  error: "the compiler reads the `<` after it as less-than, and this will not compile",
  warning: "some compilers will not take it for a template, and will reject this",
  info: "only MSVC's permissive mode takes it for a template, and other compilers will reject this",
};

export const missingTemplate: Rule = {
  info: {
    id: "missing-template",
    summary: "A member template of something that depends on a template parameter is used without `template`.",
    severity: "error",
    explanation:
      "Until a template is instantiated, the compiler cannot know that `get` in `shape.get<0>()` is a template, and " +
      "reads the `<` as less-than. Write `shape.template get<0>()`, and likewise after `->` and `::`. Within a name " +
      "that follows `typename` compilers differ, so there it is a warning. It is `info` where MSVC's permissive mode " +
      "accepts the code.",
    silentOn: "Comparisons, objects and classes that are not dependent, and members of the current instantiation.",
    bad: { "width.h": "template <class Shape>\nint width(const Shape& shape) {\n  return shape.get<0>();\n}\n" },
    good: {
      "width.h": "template <class Shape>\nint width(const Shape& shape) {\n  return shape.template get<0>();\n}\n",
    },
    fixes: ["add-template"],
  },

  *check(placement, index) {
    const { tokens } = placement;
    for (const { entity, range, templates, compilersDiffer } of yield* index
      .service(MissingKeywords)
      .search(placement)) {
      const units = [...placement.units];
      const isAccepted = units.every(({ request }) => request.flags.permissive);
      const severity = isAccepted ? "info" : compilersDiffer ? "warning" : "error";
      for (const { text, at } of templates) {
        const owner = excerpt(tokens, { start: range.start, end: at - 1 });
        yield {
          rule: "missing-template",
          severity,
          symbol: tokens.spell(range.start, at + 1),
          message: `\`${text}\` is a member of \`${owner}\`, which depends on a template parameter, so ${OUTCOMES[severity]}. Write \`template\` before \`${text}\`.`,
          cause: macroBodyCause(tokens, at, index),
          at: index.tokenSpan(tokens, at),
          programs: index.programsOf(units),
          subject: entity,
          token: at,
        };
      }
    }
  },
};
