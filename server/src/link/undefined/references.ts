/** Finds the code that certainly refers to a declaration, starting from the words that such code must hold. */
import { intern, P, spellingSet } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { isConstructor, isDestructor, takesItsOwnClass } from "../../sema/classes";
import { isField, isFullSpecialisation, isLocal, isSameText, isTemplated } from "../../sema/entities";
import type { Entity, Unit } from "../../sema/model";
import { findsAny } from "../../sema/pausing";
import type { Pausing, Search } from "../../sema/pausing";
import { accessTest, isPrivate, placementsWithAccess } from "../../sema/screens/access";
import { classNamesOf, codeAround, standardParametersOf } from "../../sema/screens/carriers";
import { searchFor } from "../../sema/screens/mentions";
import type { Mention } from "../../sema/screens/mentions";
import { contains, has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isConversionName, isOperatorName, startOfQualifiers } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";
import type { LinkedIndex } from "../linked-index";
import { Code } from "./code";
import { Instances } from "./instances";
import { isSpecialisedAs } from "./instantiations";
import { OutsideNames } from "./outside-names";
import { takes } from "./overload-resolution";
import { isInClassConstant } from "./recorder";
import type { Reference } from "./values";

/** A reference, with the function or variable whose code holds it. */
export interface Site extends Reference {
  user: Entity;
}

export type SiteTest = (site: Site) => boolean;

/** How many tokens are read for a use that has no name to look for. A miss costs less than a stall. */
const MOST_TOKENS = 40_000;
/** The same for a use that shows only once a template is instantiated. */
const MOST_TOKENS_FOR_TEMPLATES = 5_000;
const MOST_TOKENS_FOR_PROBES = 2_000;
const MOST_UNITS_FOR_TEMPLATES = 50;
const FEWEST_TOKENS = 100;
/** How many statements are read for a name. */
const MOST_STATEMENTS = 1_000;
const UNEVALUATED = spellingSet("sizeof decltype");

export class References {
  private readonly codes = new Map<Entity, Code>();

  constructor(private readonly index: LinkedIndex) {}

  /**
   * In code that some of these units hold, whether or not it is emitted. A class stands for its vtable.
   * Sites that `accepts` would turn down may be left out.
   */
  *to(target: Entity, units: ReadonlySet<Unit>, accepts?: SiteTest): Search<Site> {
    const isLoopedOver = target.parent && /^(begin|end)$/.test(target.declaration.name);
    if (isUsedByName(target)) yield* this.byName(target, units, accepts);
    if (!isUsedByName(target) || isLoopedOver) yield* this.byClass(target, units);
  }

  /** Where a template is given the target's class, and its body then names the target or applies it as an operator. */
  *throughTemplates(target: Entity, units: ReadonlySet<Unit>): Search<Site> {
    if (isPrivate(target) || isTemplated(target) || units.size > MOST_UNITS_FOR_TEMPLATES) return;
    if (isUsedByName(target) ? !(yield* this.isNamedInTemplate(target, units)) : operatorTokenOf(target) === undefined)
      return;
    for (const names of [classNamesOf(target, this.index), standardParametersOf(target, this.index)])
      if (names.length > 0)
        yield* this.readAround(target, names, units, MOST_TOKENS_FOR_TEMPLATES, undefined, () => true);
  }

  private *byClass(target: Entity, units: ReadonlySet<Unit>): Search<Site> {
    const mayUse = accessTest(target, this.index);
    const operator = operatorTokenOf(target);
    const forbidsCopying = isPrivate(target) && takesItsOwnClass(target, this.index);
    yield* this.readAround(
      target,
      classNamesOf(target, this.index),
      units,
      // A member template with no definition is nearly always a probe that is named only in `sizeof` and its kin.
      target.declaration.templates.length > 0 ? MOST_TOKENS_FOR_PROBES : MOST_TOKENS,
      operator,
      (user) => mayUse(user) && (!forbidsCopying || mayCopyItsOwn(user, target)),
    );
  }

  /** Reads the code that has to do with the target's class. What a template does there is put down to the template's use. */
  private *readAround(
    target: Entity,
    names: readonly string[],
    units: ReadonlySet<Unit>,
    budget: number,
    operator: Spelling | undefined,
    isWorthReading: (user: Entity) => boolean,
  ): Search<Site> {
    const instances = new Instances(this.index, names);
    const paidFor = new Set<Entity>();
    for (const lead of codeAround(target, names, units, this.index)) {
      yield;
      if (!lead || !this.hasCode(lead.user)) continue;
      const { user, words } = lead;
      if (!paidFor.has(user)) {
        const { start, end, body } = user.declaration;
        if (budget < FEWEST_TOKENS) return;
        // One long function must not use up the budget of the short ones after it.
        if (end - start > budget || !isWorthReading(user)) continue;
        if (operator !== undefined && (!body || user.placement.tokens.find(operator, body) < 0)) continue;
        budget -= end - start;
        paidFor.add(user);
      }
      for (const reference of this.codeOf(user).referencesAround(words, operator)) {
        if (!reference) {
          yield;
          continue;
        }
        if (this.refersTo(reference, target, user)) yield { ...reference, user };
        const { at, runs } = reference;
        for (const inner of instances.referencesBehind(reference, user))
          yield inner && this.refersTo(inner, target, user) ? { ...inner, at, runs, user } : undefined;
      }
    }
  }

  /** The places where the target's name stands in a way that could be a use of it. */
  private mentionsOf(target: Entity, units: ReadonlySet<Unit>): Search<Mention> {
    const placements = placementsWithAccess(target, this.index);
    const keeps = (tokens: Tokens, at: number): boolean => mayBeUse(target, tokens, at);
    return searchFor(intern(target.declaration.name), { units, placements, keeps }, this.index);
  }

  private isNamedInTemplate(target: Entity, units: ReadonlySet<Unit>): Pausing<boolean> {
    return findsAny(this.mentionsOf(target, units), (mention) => isTemplated(mention.holder) && isInCode(mention));
  }

  private *byName(target: Entity, units: ReadonlySet<Unit>, accepts: SiteTest | undefined): Search<Site> {
    const mayUse = accessTest(target, this.index);
    const isMember = target.parent !== undefined && !has(target.declaration, Is.Friend);
    const [head] = isTemplated(target) ? target.declaration.templates : [];
    let readings = 0;
    for (const mention of this.mentionsOf(target, units)) {
      yield;
      if (!mention) continue;
      const { holder, at } = mention;
      if (!isInCode(mention)) yield* this.inDefaultArgument(target, mention, units);
      else if (this.hasCode(holder) && mayUse(holder)) {
        if (++readings > MOST_STATEMENTS) return;
        const code = this.codeOf(holder);
        if (isMember && !code.mayName(target, at)) continue;
        // Written template arguments can show that a call needs some other specialisation, with nothing else read.
        const ownArguments = accepts && head && !target.parent ? code.templateArgumentsAt(at) : undefined;
        const isWrittenOut = ownArguments !== undefined && ownArguments.length === head?.parameters.length;
        if (isWrittenOut && accepts?.({ entity: target, at, runs: true, user: holder, ownArguments }) === false)
          continue;
        for (const reference of code.referencesAt(at))
          if (reference.at === at && this.refersTo(reference, target, holder)) yield { ...reference, user: holder };
      }
    }
  }

  /** A default argument is evaluated by each call that leaves it out. */
  private *inDefaultArgument(target: Entity, { holder, at }: Mention, units: ReadonlySet<Unit>): Search<Site> {
    const { type, name } = holder.declaration;
    if (type?.kind !== "function" || name === target.declaration.name) return;
    const position = type.parameters.findIndex(({ defaultAt, end }) => defaultAt >= 0 && defaultAt < at && at < end);
    if (position < 0) return;
    const { defaultAt, end } = type.parameters[position];
    const reference = this.codeOf(holder)
      .referencesInExpression({ start: defaultAt + 1, end })
      .find((each) => this.refersTo(each, target, holder));
    if (!reference) return;
    for (const call of this.to(holder, units))
      yield call && (call.operandCount ?? Infinity) <= position
        ? { ...reference, at: call.at, runs: true, user: call.user }
        : undefined;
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

  private refersTo(reference: Reference, target: Entity, user: Entity): boolean {
    const { entity, doubtful } = reference;
    const { name, kind, nameAt } = target.declaration;
    if (entity.declaration.name !== name || (entity.declaration.kind === "class") !== (kind === "class")) return false;
    if (doubtful && this.index.service(OutsideNames).isWrittenOutside(name, user.placement.home)) return false;
    if (entity === target || (isSameText(entity, target) && entity.declaration.nameAt === nameAt)) return true;
    if (isField(entity) || isField(target) || isLocal(entity) || entity.qualifiedName !== target.qualifiedName)
      return false;
    if (isFullSpecialisation(target) && isTemplated(entity)) return isSpecialisedAs(target, reference, this.index);
    if (entity.parent && target.parent && !has(entity.declaration, Is.Friend) && !isSameText(entity, target))
      return false;
    const isOneName = kind === "class" || user.placement.tokens.language === "c";
    return isOneName || this.index.identity.compareSignatures(entity, target) === "same";
  }
}

export function isUsedByName(target: Entity): boolean {
  const { kind, name } = target.declaration;
  return !(
    kind === "class" ||
    isField(target) ||
    isConstructor(target) ||
    isDestructor(target) ||
    isOperatorName(name)
  );
}

function isInCode({ holder: { declaration }, at }: Mention): boolean {
  return contains(declaration.body, at) || (has(declaration, Is.PerhapsObject) && at > declaration.nameAt);
}

/** Rules out, by tokens alone, the operand of `sizeof`, the wrong number of arguments, and a method that is not called. */
function mayBeUse(target: Entity, tokens: Tokens, at: number): boolean {
  const { parent } = target;
  const { type } = target.declaration;
  if (tokens.at(at + 1) === P.scope) return false;
  const start = startOfQualifiers(tokens, at);
  if (tokens.at(start - 1) === P.lparen && UNEVALUATED.has(tokens.at(start - 2))) return false;
  if (isInClassConstant(target)) return standsAlone(tokens, start, at);
  if (type?.kind !== "function" || tokens.language === "c") return true;
  const followsObject = tokens.at(at - 1) === P.dot || tokens.at(at - 1) === P.arrow;
  if (tokens.at(at + 1) !== P.lparen) return tokens.at(at + 1) === P.less || !followsObject;
  if (!parent && followsObject) return false;
  const count = tokens.splitList(at + 2, tokens.skip(at + 1) - 1).length;
  // Another declaration of a free function may add default arguments.
  return takes(type, count) || (!parent && count < type.parameters.length);
}

/** A constant that is an operand of arithmetic is only read. */
function standsAlone(tokens: Tokens, start: number, at: number): boolean {
  const [before, after] = [tokens.text(start - 1), tokens.text(at + 1)];
  return (
    /^[[.]$/.test(after) ||
    /^(&|<<)$/.test(before) ||
    (/^([([{,=.>]|->|return)$/.test(before) && /^[)\]},;]$/.test(after))
  );
}

/** Copying is commonly forbidden by a private declaration. The class's own code can break that only with a second object. */
function mayCopyItsOwn({ declaration: { nameAt, end }, placement: { tokens } }: Entity, { parent }: Entity): boolean {
  const own = parent?.placement.tokens.at(parent.declaration.nameAt);
  for (let at = nameAt + 1; at < end; at++) {
    if (
      tokens.at(at) === own ? tokens.at(at + 1) !== P.scope : tokens.at(at) === K.this && tokens.at(at - 1) === P.star
    )
      return true;
  }
  return false;
}

/** The token that code must hold to apply an operator, where there is one. */
function operatorTokenOf({ declaration: { name } }: Entity): Spelling | undefined {
  if (name === "begin" || name === "end") return K.for;
  // Comparisons are also applied by algorithms, and through other comparisons.
  if (!isOperatorName(name) || isConversionName(name) || /^operator(<|==|<=>)$/.test(name)) return undefined;
  const symbol = name.slice("operator".length);
  return intern(/^(\(\)|\[\]|>>)$/.test(symbol) ? symbol[0] : symbol);
}
