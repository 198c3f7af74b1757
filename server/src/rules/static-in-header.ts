import { unitsHolding } from "../link/copies";
import type { LinkedIndex } from "../link/linked-index";
import { PerUnitState } from "../link/state";
import { fileOf, isTemplated } from "../sema/entities";
import { mayHideMacro } from "../sema/missing-macros";
import type { Entity, Unit } from "../sema/model";
import { isDeclaredInternal } from "../sema/screens/internal-names";
import { mentionsOfVariable } from "../sema/screens/internal-names";
import { WrittenUses } from "../sema/uses/written-uses";
import { has, Is } from "../syntax/facts";
import { isFragment, isSourceFile } from "../workspace/file-kinds";
import { internalDefinitionCause } from "./causes";
import { includedHere, listUnits, reachesOf, shortName, sourceFor } from "./phrases";
import type { Fault, Rule } from "./rule";
import { hasInlineVariables } from "./variable-in-header";

export const staticInHeader: Rule = {
  info: {
    id: "static-in-header",
    summary: "`static` or an unnamed namespace in a header gives every source file its own copy.",
    severity: "warning",
    explanation:
      "The program links, but each unit that includes the header gets a separate variable, or a separate function with " +
      "separate static locals. What one file stores, another never sees.\n\n" +
      "It is a warning when two units of one program include the header and the copy holds state. It is only information " +
      "while one unit includes it, for a variable that nothing writes (it is only read, passed by value or `const` " +
      "reference, or has `const` members called), and for a function without state that is not `inline`, which costs only space. To have one copy, write `inline` in place of `static`, or move " +
      "the definition to a source file.",
    silentOn:
      "`const` and `constexpr` objects, references, `static inline` functions without state, class members, objects of an " +
      "empty class, and an object that exists only for its constructor and that nothing names.",
    bad: {
      "visits.h": "#pragma once\nstatic int visits = 0;\nvoid visit();\n",
      "visits.cpp": '#include "visits.h"\nvoid visit() { ++visits; }\n',
      "main.cpp": '#include "visits.h"\nint main() {\n  visit();\n  return visits - 1;\n}\n',
    },
    good: {
      "visits.h": "#pragma once\ninline int visits = 0;\nvoid visit();\n",
      "visits.cpp": '#include "visits.h"\nvoid visit() { ++visits; }\n',
      "main.cpp": '#include "visits.h"\nint main() {\n  visit();\n  return visits - 1;\n}\n',
    },
    fixes: ["make-inline", "move-to-source"],
    clangTidyChecks: ["google-build-namespaces", "cert-dcl59-cpp", "misc-anonymous-namespace-in-header"],
  },

  *check(placement, index) {
    for (const entity of placement.symbols) {
      if (!isDeclaredInternal(entity) || isSourceFile(fileOf(entity)) || has(entity.declaration, Is.Uncertain))
        continue;
      if (
        !index.symbols.isDefinition(entity) ||
        index.symbols.linkageOf(entity) !== "internal" ||
        mayHideMacro(entity, index)
      )
        continue;
      const fault = judge(entity, index);
      if (fault) yield fault;
    }
  },

  watchesOtherCode: ({ symbols }) => symbols.some((each) => isDeclaredInternal(each) && !isSourceFile(fileOf(each))),
};

function judge(entity: Entity, index: LinkedIndex): Fault | undefined {
  const header = fileOf(entity);
  const state = index.service(PerUnitState).heldBy(entity);
  const isFunction = index.identity.kindOf(entity) === "function";
  if (
    !state &&
    (!isFunction || has(entity.declaration, Is.Inline | Is.Constexpr | Is.Retained | Is.Deleted) || isTemplated(entity))
  )
    return undefined;
  const holders = unitsHolding(entity, index);
  if (isFragment(header) && holders.length === 1) return undefined;
  if (!isFunction && isRegistration(entity, holders, index)) return undefined;

  const isWritten = state !== undefined && !index.service(PerUnitState).isConstantInEffect(state);
  const sharing = isWritten ? index.sharing(holders) : [];
  const units = sharing[0]?.units ?? [];
  const name = shortName(entity, index);
  const how = has(entity.declaration, Is.Static) ? "is static in a header" : "is in an unnamed namespace in a header";
  const who =
    units.length > 0 ? `${listUnits(units, index)} each get their` : "every source file that includes it gets its";
  const copy = state && isFunction ? `own copy of its static variable \`${state.declaration.name}\`` : "own copy";
  const stateEffect = isWritten ? ", and a change made in one is not seen in another" : ", though nothing changes it";
  const effect = state ? stateEffect : " of the code";
  const source = sourceFor(header, holders, index);
  const canBeInline = isFunction
    ? !state || entity.placement.tokens.language === "c++"
    : holders.every(hasInlineVariables);
  return {
    rule: "static-in-header",
    severity: units.length > 0 ? "warning" : "info",
    symbol: index.identity.spell(entity),
    message: `${name} ${how}, so ${who} ${copy}${effect}. ${canBeInline ? "Make it inline, or move" : "Move"} it to ${source}.`,
    cause: internalDefinitionCause(entity, index),
    at: index.nameSpan(entity),
    related: includedHere(units, header, index),
    programs: sharing.map(({ program }) => program),
    reaches: reachesOf(units, header),
    subject: entity,
  };
}

/** An object that is there only so that its constructor or initialiser runs in each unit. */
function isRegistration(entity: Entity, holders: Unit[], index: LinkedIndex): boolean {
  const { kind } = index.identity.objectTypeOf(entity);
  const isObject = kind !== "builtin" && kind !== "pointer" && kind !== "array";
  const mayRunCode =
    isObject ||
    has(entity.declaration, Is.Retained) ||
    index.service(WrittenUses).callsInInitialiser(entity).length > 0;
  return mayRunCode && mentionsOfVariable(entity, holders, index).next().done === true;
}
