import { hasSeveralIncluders, unitsHolding } from "../link/copies";
import type { LinkedIndex } from "../link/linked-index";
import { PerUnitState } from "../link/state";
import { fileOf, isField } from "../sema/entities";
import type { Entity } from "../sema/model";
import { InternalNames } from "../sema/screens/internal-names";
import { someType } from "../sema/types/type";
import { has, innermostType, Is } from "../syntax/facts";
import type { TypeSyntax } from "../syntax/facts";
import { isSourceFile } from "../workspace/file-kinds";
import { perUnitCopyCause } from "./causes";
import { includedHere, listUnits, reachesOf, shortName } from "./phrases";
import type { Fault, Rule } from "./rule";

export const inlineUsesInternal: Rule = {
  info: {
    id: "inline-uses-internal",
    summary:
      "An inline function, template or class in a shared header uses something of which each unit has its own copy.",
    severity: "warning",
    explanation:
      "The linker keeps one copy of an inline function, and that copy uses one unit's `static` variable; wherever the " +
      "compiler inlined the call, another unit's is used. Which one a call touches changes with the optimiser and the link " +
      "order. Likewise a class whose member has a type from an unnamed namespace is a different class in every unit.\n\n" +
      "Give the program one copy of the thing that is used: make it `inline`, or take the type out of the unnamed namespace.",
    silentOn:
      "Constants, variables that nothing writes, helpers that have no state, and functions that are themselves `static`.",
    bad: {
      "ids.h": "#pragma once\nstatic int last_id = 0;\ninline int next_id() { return ++last_id; }\n",
      "user.cpp": '#include "ids.h"\nint new_user() { return next_id(); }\n',
      "main.cpp": '#include "ids.h"\nint main() { return next_id() - last_id; }\n',
    },
    good: {
      "ids.h": "#pragma once\ninline int last_id = 0;\ninline int next_id() { return ++last_id; }\n",
      "user.cpp": '#include "ids.h"\nint new_user() { return next_id(); }\n',
      "main.cpp": '#include "ids.h"\nint main() { return next_id() - last_id; }\n',
    },
    fixes: [],
  },

  *check(placement, index) {
    if (
      placement.tokens.language === "c" ||
      isSourceFile(placement.file) ||
      !hasSeveralIncluders(placement.file, index)
    )
      return;
    const hasPrivateTypes = index.service(InternalNames).hasPrivateTypesInHeaders(placement.home);
    for (const entity of placement.entities) {
      if (entity.namespace.internal || has(entity.declaration, Is.Uncertain)) continue;
      yield* usesOfState(entity, index);
      if (hasPrivateTypes) yield* privateTypesIn(entity, index);
    }
  },

  watchesOtherCode: (placement, index) => index.service(PerUnitState).usesInternals(placement),
};

function* usesOfState(entity: Entity, index: LinkedIndex): Generator<Fault> {
  const { kind, body } = entity.declaration;
  if (!body || (kind !== "function" && kind !== "variable") || has(entity.declaration, Is.Weak)) return;
  const reported = new Set<Entity>();
  for (const { at, used, state } of index.service(PerUnitState).usesIn(entity)) {
    if (!isField(entity) && index.symbols.linkageOf(entity) !== "inline") return;
    if (reported.size === reported.add(state).size) continue;
    const what =
      used === state ? shortName(state, index) : `${shortName(state, index)} through ${shortName(used, index)}`;
    yield* report(entity, at, state, index, (units) => {
      const effect = "so the copy that a call touches depends on the linker";
      return `${shortName(entity, index)} is shared by ${units} but uses ${what}, of which each has its own copy, ${effect}. Make ${shortName(state, index)} inline, or move it to a source file.`;
    });
  }
}

function* privateTypesIn(entity: Entity, index: LinkedIndex): Generator<Fault> {
  const { declaration, parent } = entity;
  const holder = isField(entity) && parent ? parent : entity;
  const written: readonly TypeSyntax[] = isField(entity) && declaration.type ? [declaration.type] : declaration.bases;
  for (const syntax of written) {
    let hidden: Entity | undefined;
    const type = index.types.resolve(syntax, entity);
    someType(
      type,
      (part) => part.kind === "class" && part.entity.namespace.internal && Boolean((hidden = part.entity)),
    );
    const named = innermostType(syntax);
    if (!hidden || named.kind !== "named") continue;
    const name = shortName(hidden, index);
    const isItself = type.kind === "class" && type.entity === hidden;
    const role = `${holder === entity ? "a base" : "a member"} ${isItself ? "of type" : "whose type is made with"}`;
    yield* report(holder, named.at, hidden, index, (units) => {
      return `${shortName(holder, index)} is shared by ${units} but has ${role} ${name}, which is a different type in each because it is in an unnamed namespace. Take ${name} out of that namespace.`;
    });
  }
}

function* report(
  user: Entity,
  at: number,
  internal: Entity,
  index: LinkedIndex,
  word: (units: string) => string,
): Generator<Fault> {
  const header = fileOf(user);
  const sharing = index.sharing(unitsHolding(user, index));
  if (sharing.length === 0) return;
  const { units } = sharing[0];
  yield {
    rule: "inline-uses-internal",
    severity: "warning",
    symbol: index.identity.spell(user),
    message: word(listUnits(units, index)),
    cause: perUnitCopyCause(internal, index),
    at: index.tokenSpan(user.placement.tokens, at),
    related: [
      { ...index.nameSpan(internal), message: "each unit gets its own copy of this" },
      ...includedHere(units, header, index),
    ],
    programs: sharing.map(({ program }) => program),
    reaches: reachesOf(units, header),
    subject: user,
    others: [internal],
  };
}
