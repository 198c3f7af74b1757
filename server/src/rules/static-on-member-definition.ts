import type { LinkedIndex } from "../link/linked-index";
import { hasQualifier } from "../sema/entities";
import type { Entity, Unit } from "../sema/model";
import { has, Is } from "../syntax/facts";
import { isClang, isPermissiveGcc } from "./leniency";
import { shortName } from "./phrases";
import type { Rule } from "./rule";

export const staticOnMemberDefinition: Rule = {
  info: {
    id: "static-on-member-definition",
    summary: "`static` is repeated on a member's definition outside its class.",
    severity: "error",
    explanation:
      "Inside a class, `static` says that the member belongs to no object. Outside, the same word asks for internal " +
      "linkage, which a member cannot have, so the compiler rejects it. Write `static` only in the class.\n\n" +
      "It is a warning where the build's compiler lets it through: GCC with `-fpermissive`, Clang on a function of a class " +
      "template, and MSVC's permissive mode on a member template.",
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
      const units = [...placement.units];
      const strict = units.filter((unit) => !isAcceptedIn(unit, entity, index));
      const outcome =
        strict.length > 0
          ? "so this will not compile"
          : "and only the leniency of this build's compiler lets it through";
      yield {
        rule: "static-on-member-definition",
        severity: strict.length > 0 ? "error" : "warning",
        symbol: index.identity.spell(entity),
        message: `${shortName(entity, index)} is defined outside its class, where \`static\` is not allowed, ${outcome}. Remove \`static\` here, and keep it in the class.`,
        at: index.nameSpan(entity),
        programs: index.programsOf(strict.length > 0 ? strict : units),
        latent: strict.length === 0,
        subject: entity,
      };
    }
  },
};

function isAcceptedIn(unit: Unit, member: Entity, { identity }: LinkedIndex): boolean {
  const { templates } = member.declaration;
  // An explicit specialisation takes no storage class under any flag.
  if (templates.at(-1)?.parameters.length === 0) return false;
  if (isPermissiveGcc(unit)) return true;
  if (identity.kindOf(member) !== "function") return false;
  const classes: Entity[] = [];
  for (let owner = identity.classOf(member); owner && !classes.includes(owner); owner = identity.classOf(owner))
    classes.push(owner);
  const isTemplate = ({ declaration }: Entity): boolean => declaration.templates.length > 0;
  const isMemberTemplate = templates.length > classes.filter(isTemplate).length;
  return (isClang(unit) && isTemplate(classes[0])) || (unit.request.flags.permissive && isMemberTemplate);
}
