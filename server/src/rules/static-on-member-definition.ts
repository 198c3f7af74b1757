import { hasQualifier } from "../link/entities";
import { has, Is } from "../syntax/facts";
import { shortName } from "./phrases";
import type { Rule } from "./rule";

export const staticOnMemberDefinition: Rule = {
  info: {
    id: "static-on-member-definition",
    summary: "`static` is repeated on a member's definition outside its class.",
    severity: "error",
    explanation:
      "Inside a class, `static` says that the member belongs to no object. Outside, the same word asks for internal " +
      "linkage, which a member cannot have, so the compiler rejects it. Write `static` only in the class.",
    silentOn: "A `static` function or variable whose type, and not its name, has a qualifier.",
    bad: {
      "main.cpp":
        "struct Clock {\n  static int now();\n};\nstatic int Clock::now() { return 0; }\nint main() { return Clock::now(); }\n",
    },
    good: {
      "main.cpp":
        "struct Clock {\n  static int now();\n};\nint Clock::now() { return 0; }\nint main() { return Clock::now(); }\n",
    },
    fixes: ["remove-static"],
  },

  *check(placement, index) {
    for (const entity of placement.symbols) {
      const { declaration, parent } = entity;
      if (parent || !has(declaration, Is.Static) || has(declaration, Is.Uncertain) || !hasQualifier(entity)) continue;
      if (!index.identity.classOf(entity)) continue;
      yield {
        rule: "static-on-member-definition",
        severity: "error",
        symbol: index.identity.spell(entity),
        message: `${shortName(entity, index)} is defined outside its class, where \`static\` is not allowed, so this will not compile. Remove \`static\` here, and keep it in the class.`,
        at: index.nameSpan(entity),
        programs: index.programsOf(placement.units),
        subject: entity,
      };
    }
  },
};
