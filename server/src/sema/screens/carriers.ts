/** Code that constructs, destroys or operates on a class need not name the member. It names a carrier: the class, or something declared with it. */
import { intern, P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { contains } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";
import { isConstructor, isDestructor } from "../classes";
import { isField, isTemplated } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity, Unit } from "../model";
import { overlaps } from "../overlap";
import type { Search } from "../pausing";
import { someType } from "../types/type";
import { codeOfMembers, hasFriends, isPrivate } from "./access";
import { searchFor } from "./mentions";
import type { Mention } from "./mentions";

/** How many names are followed from the class. */
const MOST_CARRIERS = 32;

/** The class itself, a member's class, or the classes among a free function's parameters. A stream tells nothing. */
export function classNamesOf(target: Entity, { identity, types }: FrontEnd): string[] {
  const owner = target.declaration.kind === "class" ? target : identity.classOf(target);
  if (owner) return [owner.declaration.name];
  const own: string[] = [];
  const outside: string[] = [];
  const type = types.of(target);
  for (const parameter of type.kind === "function" ? type.parameters : []) {
    someType(parameter, (part) => {
      if (part.kind === "class") own.push(part.entity.declaration.name);
      if (part.kind === "outside" && !part.name.endsWith("stream")) outside.push(part.name.replace(/.*::/, ""));
      return false;
    });
  }
  return own.length > 0 ? own : outside;
}

/** The declarations that may have to do with the target's class, the nearest first. Adds the names that it follows to `met`. */
export function* codeAround(
  target: Entity,
  met: Set<Spelling>,
  units: ReadonlySet<Unit>,
  frontEnd: FrontEnd,
): Search<Entity> {
  const owner = target.declaration.kind === "class" ? target : target.parent;
  // Within its class, a member that is declared with the class needs no object before it.
  for (const member of owner?.members ?? [])
    if (owner && isDeclaredWith(member, owner)) met.add(intern(member.declaration.name));
  for (const user of owner ? codeOfMembers(owner, frontEnd) : []) if (overlaps(user.placement.units, units)) yield user;
  const isHidden = target.declaration.kind === "function" && isPrivate(target);
  if (isHidden && owner && !hasFriends(owner)) return;
  const carriers = new Set(classNamesOf(target, frontEnd).filter(Boolean));
  for (const carrier of carriers) {
    // A template may be given a class that holds this one, so all that a word leads to is known before any code is read.
    const holders = new Set<Entity>();
    for (const mention of searchFor(intern(carrier), { units }, frontEnd)) {
      if (!mention || (carrier === owner?.declaration.name && namesAnother(mention, owner, frontEnd))) yield;
      else {
        const { holder, at } = mention;
        holders.add(holder);
        if (
          !isHidden &&
          carriers.size < MOST_CARRIERS &&
          !contains(holder.declaration.body, at) &&
          !isProbe(holder, frontEnd)
        )
          for (const next of carriersFrom(mention, target)) {
            carriers.add(next);
            met.add(intern(next));
          }
      }
    }
    for (const holder of holders) {
      yield holder;
      // What a class does with a field or a base of the target's class, it does in its members, which need name neither.
      const user = holder.declaration.kind === "class" ? holder : isField(holder) ? holder.parent : undefined;
      if (user) yield* codeOfMembers(user, frontEnd).filter((each) => isConstructor(each) || isDestructor(each));
    }
  }
}

/** Many classes have an `Iterator` or an `Impl` of their own. */
function namesAnother({ holder, at }: Mention, wanted: Entity, { lookup }: FrontEnd): boolean {
  const { tokens } = holder.placement;
  if (!wanted.parent || tokens.at(at - 1) === P.scope) return false;
  const found = lookup.unqualified(tokens.text(at), { entity: holder, at }, "type");
  const [named] = found.kind === "entities" ? found.entities : [];
  return named?.declaration.kind === "class" && named.qualifiedName !== wanted.qualifiedName;
}

function isDeclaredWith(
  { declaration: { start, end, body }, placement: { tokens } }: Entity,
  { declaration }: Entity,
): boolean {
  return tokens.find(tokens.at(declaration.nameAt), { start, end: body?.start ?? end }) >= 0;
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
function carriersFrom({ holder, at }: Mention, target: Entity): string[] {
  const { declaration, parent, placement } = holder;
  const next = placement.tokens.at(at + 1);
  const constructs = target.declaration.kind !== "function" || isConstructor(target);
  if (next === P.scope || at === declaration.nameAt || (next === P.star && constructs)) return [];
  // A caller has an object for a parameter already, unless the call makes one.
  if (declaration.kind === "function" && at > declaration.nameAt && !isConstructor(target)) return [];
  const own = isOperatorName(declaration.name) || isDestructor(holder) ? [] : [declaration.name];
  return (isField(holder) && parent ? [parent.declaration.name, ...own] : own).filter(Boolean);
}
