/** Code that constructs, destroys or operates on a class need not name the member. It names the class, or something declared with it. */
import { intern, P } from "../../preprocess/spellings";
import { contains } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";
import { isField, isTemplated } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Unit } from "../model";
import { isStandardClass } from "../types/standard-types";
import { someType } from "../types/type";
import { isConstructor, isDestructor, isPrivate } from "./classes";
import { overlaps } from "../overlap";
import { mentionsOf } from "./mentions";
import type { Mention } from "./mentions";
import { isStream, unprefixed } from "./standard-library";
import { withoutReference } from "./values";

/** How many names are followed from the class. */
const MOST_LEADS = 32;
const FRIEND = intern("friend");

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

/** The standard classes, streams apart, that a function takes. A template that is given one may pass it on to that overload. */
export function standardParametersOf(target: Entity, { types }: LinkedIndex): string[] {
  const type = types.of(target);
  const parameters = type.kind === "function" ? type.parameters.map(withoutReference) : [];
  return parameters.flatMap((each) =>
    each.kind === "outside" && isStandardClass(each.name) && !isStream(each) ? [unprefixed(each.name)] : [],
  );
}

/** The declarations whose code may have to do with the target's class, each once, the nearest first. */
export function* codeAround(
  target: Entity,
  names: readonly string[],
  units: ReadonlySet<Unit>,
  index: LinkedIndex,
): Generator<Entity> {
  const { parent } = target;
  const isHeld = ({ placement }: Entity): boolean => overlaps(placement.units, units);
  const seen = new Set(parent ? codeOfMembers(parent, index).filter(isHeld) : []);
  yield* seen;
  const isHidden = target.declaration.kind === "function" && isPrivate(target);
  if (isHidden && parent && parent.placement.tokens.find(FRIEND, parent.declaration) < 0) return;
  const leads = new Set(names.filter(Boolean));
  for (const lead of leads) {
    for (const mention of mentionsOf(intern(lead), units, index)) {
      const { holder, at } = mention;
      if (!isHidden && leads.size < MOST_LEADS && !contains(holder.declaration.body, at) && !isProbe(holder, index))
        for (const next of leadsFrom(mention, target)) leads.add(next);
      if (seen.size < seen.add(holder).size) yield holder;
    }
  }
}

/** The definitions of the members of a class and of the classes in it, wherever they stand. */
function codeOfMembers({ members }: Entity, index: LinkedIndex): Entity[] {
  return members.flatMap((member) => {
    const { kind, body } = member.declaration;
    if (kind === "class") return codeOfMembers(member, index);
    if (body || !member.qualifiedName) return body ? [member] : [];
    return index.table.named(member.qualifiedName).filter((each) => !each.parent);
  });
}

/** A template's function that is defined nowhere is there for `decltype` alone, so it leads to no code. */
function isProbe(entity: Entity, { table }: LinkedIndex): boolean {
  const { declaration, qualifiedName } = entity;
  return (
    declaration.kind === "function" &&
    isTemplated(entity) &&
    table.named(qualifiedName).every((each) => !each.declaration.body)
  );
}

/** The names through which code can get at a class that a declaration mentions. */
function leadsFrom({ holder, at }: Mention, target: Entity): string[] {
  const { declaration, parent, placement } = holder;
  const next = placement.tokens.at(at + 1);
  const constructs = target.declaration.kind !== "function" || isConstructor(target);
  if (next === P.scope || at === declaration.nameAt || (next === P.star && constructs)) return [];
  // A caller has an object for a parameter already, unless the call makes one.
  if (declaration.kind === "function" && at > declaration.nameAt && !isConstructor(target)) return [];
  const own = isOperatorName(declaration.name) || isDestructor(holder) ? [] : [declaration.name];
  return (isField(holder) && parent ? [parent.declaration.name, ...own] : own).filter(Boolean);
}
