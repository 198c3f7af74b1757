/** Finds the code that certainly refers to a declaration, starting from the words that such code must hold. */
import { intern, P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { contains, has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isConversionName, isOperatorName } from "../../syntax/names";
import { isField, isLocal, isSameText } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Placement, Unit } from "../model";
import { someType } from "../type";
import { isConstructor, isDestructor, isPrivate } from "./classes";
import { Code } from "./code";
import { mentionsOf } from "./mentions";
import type { Mention } from "./mentions";
import { OutsideNames } from "./outside-names";
import type { Reference } from "./values";

/** A reference, with the function or variable whose code holds it. */
export interface Site extends Reference {
  user: Entity;
}

/** How many names are followed from a class to the code that may construct, destroy or operate on it. */
const MOST_LEADS = 32;
/** How many functions are read for one such search. A miss costs less than a stall. */
const MOST_READINGS = 400;

export class References {
  private readonly codes = new Map<Entity, Code>();

  constructor(private readonly index: LinkedIndex) {}

  /** In code that some of these units hold, whether or not it is emitted. A class stands for its vtable. */
  *to(target: Entity, units: ReadonlySet<Unit>): Generator<Site> {
    const { name, kind } = target.declaration;
    const isUnnamed =
      kind === "class" || isField(target) || isConstructor(target) || isDestructor(target) || isOperatorName(name);
    if (!isUnnamed) yield* this.byName(target, units);
    if (isUnnamed || (target.parent && (name === "begin" || name === "end"))) yield* this.byClass(target, units);
  }

  private *byName(target: Entity, units: ReadonlySet<Unit>): Generator<Site> {
    const mayUse = this.accessTest(target);
    for (const mention of mentionsOf(intern(target.declaration.name), this.placementsFor(units), units)) {
      const { holder, at } = mention;
      if (!isInCode(mention) || !this.hasCode(holder) || !suitsArity(target, mention) || !mayUse(holder)) continue;
      for (const reference of this.codeOf(holder).referencesAt(at))
        if (reference.at === at && this.refersTo(reference, target, holder)) yield { ...reference, user: holder };
    }
  }

  /** Such code need not name the target, but it names its class, or something that was declared with that class. */
  private *byClass(target: Entity, units: ReadonlySet<Unit>): Generator<Site> {
    const mayUse = this.accessTest(target);
    const operator = operatorTokenOf(target);
    const leads = new Set(this.classNamesOf(target));
    const read = new Set<Entity>();
    const { parent } = target;
    const isHidden =
      isPrivate(target) && !isField(target) && !parent?.members.some(({ declaration }) => has(declaration, Is.Friend));
    const placements = this.placementsFor(units);
    const members = (parent?.members ?? []).filter((member) => member.declaration.kind === "function");
    for (const lead of leads) {
      const mentions = mentionsOf(intern(lead), placements, units);
      for (const { holder, at } of withOwnMembers(read.size === 0 ? members : [], mentions)) {
        const { declaration, placement } = holder;
        if (!isHidden && leads.size < MOST_LEADS && !contains(declaration.body, at))
          for (const next of leadsFrom(holder, at, operator !== undefined || isDestructor(target))) leads.add(next);
        if (read.has(holder) || !this.hasCode(holder) || !mayUse(holder)) continue;
        if (operator !== undefined && (!declaration.body || placement.tokens.find(operator, declaration.body) < 0))
          continue;
        if (read.add(holder).size > MOST_READINGS) return;
        for (const reference of this.codeOf(holder).references())
          if (this.refersTo(reference, target, holder)) yield { ...reference, user: holder };
      }
    }
  }

  private classNamesOf(target: Entity): string[] {
    const owner = target.declaration.kind === "class" ? target : this.index.identity.classOf(target);
    if (owner) return [owner.declaration.name];
    const names: string[] = [];
    const type = this.index.types.of(target);
    for (const parameter of type.kind === "function" ? type.parameters : [])
      someType(parameter, (part) => part.kind === "class" && names.push(part.entity.declaration.name) < 0);
    return names;
  }

  private placementsFor(units: ReadonlySet<Unit>): ReadonlySet<Placement> {
    const { placements } = this.index.table;
    return units.size > 4 ? placements : new Set([...units].flatMap((unit) => [...unit.visitOf.keys()]));
  }

  /** A private member can be used only by its class and its friends, which rules out most code unread. */
  private accessTest(target: Entity): (user: Entity) => boolean {
    const { parent } = target;
    if (!parent || isField(target) || target.declaration.kind === "class" || !isPrivate(target)) return () => true;
    const friends = new Set<string>();
    const { tokens } = parent.placement;
    const { start, end } = parent.declaration;
    for (let at = start; at < end; at++)
      if (tokens.text(at) === "friend")
        for (; at < end && tokens.at(at) !== P.semicolon; at++) friends.add(tokens.text(at));
    return (user) => {
      const path = this.index.lookup.qualifiedNameOf(user);
      return (
        path.startsWith(`${parent.qualifiedName}::`) ||
        path.split("::").some((part) => friends.has(isOperatorName(part) ? "operator" : part))
      );
    };
  }

  private hasCode(entity: Entity): boolean {
    const { kind, body } = entity.declaration;
    if (kind !== "function" && kind !== "variable") return false;
    return isField(entity) ? body !== undefined : this.index.symbols.isDefinition(entity);
  }

  private codeOf(user: Entity): Code {
    let code = this.codes.get(user);
    if (!code) this.codes.set(user, (code = new Code(this.index, user)));
    return code;
  }

  private refersTo({ entity, doubtful }: Reference, target: Entity, user: Entity): boolean {
    const { name, kind } = target.declaration;
    if (entity.declaration.name !== name || (entity.declaration.kind === "class") !== (kind === "class")) return false;
    if (doubtful && this.index.service(OutsideNames).isWrittenOutside(name, user.placement.home)) return false;
    if (entity === target || (isSameText(entity, target) && entity.declaration.nameAt === target.declaration.nameAt))
      return true;
    if (isField(entity) || isField(target) || isLocal(entity) || entity.qualifiedName !== target.qualifiedName)
      return false;
    if (entity.parent && target.parent && !has(entity.declaration, Is.Friend) && !isSameText(entity, target))
      return false;
    return (
      kind === "class" ||
      user.placement.tokens.language === "c" ||
      this.index.identity.compareSignatures(entity, target) === "same"
    );
  }
}

function* withOwnMembers(members: readonly Entity[], mentions: Iterable<Mention>): Generator<Mention> {
  for (const holder of members) if (holder.declaration.body) yield { holder, at: holder.declaration.body.start };
  yield* mentions;
}

function isInCode({ holder: { declaration }, at }: Mention): boolean {
  return contains(declaration.body, at) || (has(declaration, Is.PerhapsObject) && at > declaration.nameAt);
}

/** Rules out, by tokens alone, a call with more arguments than the target takes, and a method that is not called. */
function suitsArity({ declaration: { type }, parent }: Entity, { holder, at }: Mention): boolean {
  const { tokens } = holder.placement;
  if (type?.kind !== "function" || tokens.language === "c") return true;
  if (tokens.at(at + 1) !== P.lparen)
    return tokens.at(at + 1) === P.less || ![P.dot, P.arrow].includes(tokens.at(at - 1));
  if (!parent && [P.dot, P.arrow].includes(tokens.at(at - 1))) return false;
  const isOpen = type.variadic || type.parameters.some(({ pack }) => pack);
  return isOpen || tokens.splitList(at + 2, tokens.skip(at + 1) - 1).length <= type.parameters.length;
}

/** The names through which code can get at a class that a declaration mentions. */
function leadsFrom(holder: Entity, at: number, throughPointers: boolean): string[] {
  const { declaration, parent, placement } = holder;
  const next = placement.tokens.at(at + 1);
  if (next === P.scope || at === declaration.nameAt || (next === P.star && !throughPointers)) return [];
  const own = isOperatorName(declaration.name) || isDestructor(holder) ? [] : [declaration.name];
  return isField(holder) && parent?.declaration.name ? [parent.declaration.name, ...own] : own;
}

/** The token that code must hold to apply an operator, where there is one. */
function operatorTokenOf({ declaration: { name } }: Entity): Spelling | undefined {
  if (name === "begin" || name === "end") return K.for;
  // Comparisons are also applied by algorithms, and through other comparisons.
  if (!isOperatorName(name) || isConversionName(name) || /^operator(<|==|<=>)$/.test(name)) return undefined;
  const symbol = name.slice("operator".length);
  return intern(/^(\(\)|\[\]|>>)$/.test(symbol) ? symbol[0] : symbol);
}
