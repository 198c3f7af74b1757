/** Code that constructs, destroys or operates on a class need not name the member. It names the class, or something declared with it. */
import { intern, P } from "../../preprocess/spellings";
import { contains, has, Is } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";
import { isField } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Unit } from "../model";
import { someType } from "../type";
import { isConstructor, isDestructor, isPrivate } from "./classes";
import { mentionsOf } from "./mentions";
import type { Mention } from "./mentions";

/** How many names are followed from the class. */
const MOST_LEADS = 32;

/** The class itself, a member's class, or the classes among a free function's parameters. */
export function classNamesOf(target: Entity, { identity, types }: LinkedIndex): string[] {
  const owner = target.declaration.kind === "class" ? target : identity.classOf(target);
  if (owner) return [owner.declaration.name];
  const names: string[] = [];
  const type = types.of(target);
  for (const parameter of type.kind === "function" ? type.parameters : []) {
    someType(parameter, (part) => {
      if (part.kind === "class") names.push(part.entity.declaration.name);
      return false;
    });
  }
  return names;
}

/** The declarations whose code may have to do with the target's class, each once, the nearest first. */
export function* codeAround(target: Entity, units: ReadonlySet<Unit>, index: LinkedIndex): Generator<Entity> {
  const siblings = target.parent?.members ?? [];
  const seen = new Set(siblings.filter(({ declaration }) => declaration.kind === "function" && declaration.body));
  yield* seen;
  const isHidden =
    isPrivate(target) && !isField(target) && !siblings.some(({ declaration }) => has(declaration, Is.Friend));
  const throughPointers = target.declaration.kind === "function" && !isConstructor(target);
  const leads = new Set(classNamesOf(target, index).filter(Boolean));
  for (const lead of leads) {
    for (const mention of mentionsOf(intern(lead), units, index)) {
      const { holder, at } = mention;
      if (!isHidden && leads.size < MOST_LEADS && !contains(holder.declaration.body, at))
        for (const next of leadsFrom(mention, throughPointers)) leads.add(next);
      if (seen.size < seen.add(holder).size) yield holder;
    }
  }
}

/** The names through which code can get at a class that a declaration mentions. */
function leadsFrom({ holder, at }: Mention, throughPointers: boolean): string[] {
  const { declaration, parent, placement } = holder;
  const next = placement.tokens.at(at + 1);
  if (next === P.scope || at === declaration.nameAt || (next === P.star && !throughPointers)) return [];
  const own = isOperatorName(declaration.name) || isDestructor(holder) ? [] : [declaration.name];
  return (isField(holder) && parent ? [parent.declaration.name, ...own] : own).filter(Boolean);
}
