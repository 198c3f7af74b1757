/** Code that constructs, destroys or operates on a class need not name the member. It names the class, or something declared with it. */
import { intern, P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { contains } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isOperatorName } from "../../syntax/names";
import { isConstructor, isDestructor } from "../classes";
import { isField, isTemplated } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity, Unit } from "../model";
import { overlaps } from "../overlap";
import type { Search } from "../pausing";
import { withoutReference } from "../types/operations";
import { isStandardClass, unprefixed } from "../types/standard-types";
import { someType } from "../types/type";
import { codeOfMembers, hasFriends, isPrivate } from "./access";
import { searchFor } from "./mentions";
import type { Mention } from "./mentions";

/** How many names are followed from the class. */
const MOST_LEADS = 32;

/** A declaration whose code may have to do with the class, through these words. */
export interface Lead {
  user: Entity;
  words: readonly Spelling[];
}

/** The class itself, a member's class, or the classes among a free function's parameters. */
export function classNamesOf(target: Entity, { identity, types }: FrontEnd): string[] {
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
export function standardParametersOf(target: Entity, { types }: FrontEnd): string[] {
  const type = types.of(target);
  const parameters = type.kind === "function" ? type.parameters.map(withoutReference) : [];
  return parameters.flatMap((each) =>
    each.kind === "outside" && isStandardClass(each.name) && !each.name.endsWith("stream")
      ? [unprefixed(each.name)]
      : [],
  );
}

/** The nearest first. A declaration comes again for each further word that leads to it. */
export function* codeAround(
  target: Entity,
  names: readonly string[],
  units: ReadonlySet<Unit>,
  frontEnd: FrontEnd,
): Search<Lead> {
  const { parent } = target;
  if (parent) {
    const words = [K.this, ...wordsForItself(parent)];
    for (const user of codeOfMembers(parent, frontEnd))
      if (overlaps(user.placement.units, units)) yield { user, words };
  }
  const isHidden = target.declaration.kind === "function" && isPrivate(target);
  if (isHidden && parent && !hasFriends(parent)) return;
  const leads = new Set(names.filter(Boolean));
  for (const lead of leads) {
    const word = intern(lead);
    let previous: Entity | undefined;
    for (const mention of searchFor(word, { units }, frontEnd)) {
      if (!mention) {
        yield;
        continue;
      }
      const { holder, at } = mention;
      if (!isHidden && leads.size < MOST_LEADS && !contains(holder.declaration.body, at) && !isProbe(holder, frontEnd))
        for (const next of leadsFrom(mention, target)) leads.add(next);
      if (holder !== previous) yield { user: (previous = holder), words: [word] };
    }
  }
}

/** The name of a class, and those of the members in it that are declared with that name. */
function wordsForItself(owner: Entity): Spelling[] {
  const { tokens } = owner.placement;
  const own = tokens.at(owner.declaration.nameAt);
  const words = new Set([own]);
  const addFrom = ({ declaration: { kind, start, end, body, nameAt }, members }: Entity): void => {
    if (kind === "class") members.forEach(addFrom);
    if (tokens.isName(nameAt) && tokens.find(own, { start, end: body?.start ?? end }) >= 0)
      words.add(tokens.at(nameAt));
  };
  owner.members.forEach(addFrom);
  return [...words];
}

/** A template's function that is defined nowhere is there for `decltype` alone, so it leads to no code. */
function isProbe(entity: Entity, { table }: FrontEnd): boolean {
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
