/** Finds the code that certainly refers to a declaration, starting from the words that such code must hold. */
import { intern, P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { contains, has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isConversionName, isOperatorName } from "../../syntax/names";
import { isField, isFullSpecialisation, isLocal, isSameText, isTemplated } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Unit } from "../model";

import { accessTest, isConstructor, isDestructor } from "./classes";
import { Code } from "./code";
import { Instances } from "./instances";
import { isSpecialisedAs } from "./instantiations";
import { classNamesOf, codeAround } from "./leads";
import { mentionsOf } from "./mentions";
import type { Mention } from "./mentions";
import { OutsideNames } from "./outside-names";
import { takes } from "./overloads";
import type { Reference } from "./values";

/** A reference, with the function or variable whose code holds it. */
export interface Site extends Reference {
  user: Entity;
}

/** How many functions are read for a use that has no name to look for. A miss costs less than a stall. */
const MOST_READINGS = 400;
/** The same for a use that shows only once a template is instantiated. */
const MOST_READINGS_FOR_TEMPLATES = 40;

export class References {
  private readonly codes = new Map<Entity, Code>();

  constructor(private readonly index: LinkedIndex) {}

  /** In code that some of these units hold, whether or not it is emitted. A class stands for its vtable. */
  *to(target: Entity, units: ReadonlySet<Unit>): Generator<Site> {
    const isLoopedOver = target.parent && /^(begin|end)$/.test(target.declaration.name);
    if (isUsedByName(target)) yield* this.byName(target, units);
    if (!isUsedByName(target) || isLoopedOver) yield* this.byClass(target, units);
  }

  /** Where a template is given the target's class, and its body then names the target or applies it as an operator. */
  *throughTemplates(target: Entity, units: ReadonlySet<Unit>): Generator<Site> {
    if (isUsedByName(target) ? !this.isNamedInTemplate(target, units) : operatorTokenOf(target) === undefined) return;
    yield* this.readAround(target, units, MOST_READINGS_FOR_TEMPLATES, () => true);
  }

  private *byClass(target: Entity, units: ReadonlySet<Unit>): Generator<Site> {
    const mayUse = accessTest(target, this.index);
    const operator = operatorTokenOf(target);
    const mayApply = ({ declaration: { body }, placement: { tokens } }: Entity): boolean =>
      operator === undefined || (body !== undefined && tokens.find(operator, body) >= 0);
    yield* this.readAround(target, units, MOST_READINGS, (user) => mayApply(user) && mayUse(user));
  }

  /** Reads the code that has to do with the target's class. What a template does there is put down to the template's use. */
  private *readAround(
    target: Entity,
    units: ReadonlySet<Unit>,
    most: number,
    isWorthReading: (user: Entity) => boolean,
  ): Generator<Site> {
    const instances = new Instances(this.index, classNamesOf(target, this.index));
    let readings = 0;
    for (const user of codeAround(target, units, this.index)) {
      if (!this.hasCode(user) || !isWorthReading(user)) continue;
      if (++readings > most) return;
      for (const reference of this.codeOf(user).references()) {
        if (this.refersTo(reference, target, user)) yield { ...reference, user };
        for (const inner of instances.referencesBehind(reference, user))
          if (this.refersTo(inner, target, user)) yield { ...inner, at: reference.at, runs: reference.runs, user };
      }
    }
  }

  private isNamedInTemplate(target: Entity, units: ReadonlySet<Unit>): boolean {
    for (const mention of mentionsOf(intern(target.declaration.name), units, this.index))
      if (isTemplated(mention.holder) && isInCode(mention) && suitsArity(target, mention)) return true;
    return false;
  }

  private *byName(target: Entity, units: ReadonlySet<Unit>): Generator<Site> {
    const mayUse = accessTest(target, this.index);
    for (const mention of mentionsOf(intern(target.declaration.name), units, this.index)) {
      const { holder, at } = mention;
      if (!suitsArity(target, mention)) continue;
      if (!isInCode(mention)) yield* this.inDefaultArgument(target, mention, units);
      else if (this.hasCode(holder) && mayUse(holder)) {
        for (const reference of this.codeOf(holder).referencesAt(at))
          if (reference.at === at && this.refersTo(reference, target, holder)) yield { ...reference, user: holder };
      }
    }
  }

  /** A default argument is evaluated by each call that leaves it out. */
  private *inDefaultArgument(target: Entity, { holder, at }: Mention, units: ReadonlySet<Unit>): Generator<Site> {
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
      if ((call.operandCount ?? Infinity) <= position) yield { ...reference, at: call.at, runs: true, user: call.user };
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

function isUsedByName(target: Entity): boolean {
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

/** Rules out, by tokens alone, a call with the wrong number of arguments, and a method that is not called. */
function suitsArity({ declaration: { type }, parent }: Entity, { holder, at }: Mention): boolean {
  const { tokens } = holder.placement;
  if (type?.kind !== "function" || tokens.language === "c") return true;
  const followsObject = tokens.at(at - 1) === P.dot || tokens.at(at - 1) === P.arrow;
  if (tokens.at(at + 1) !== P.lparen) return tokens.at(at + 1) === P.less || !followsObject;
  if (!parent && followsObject) return false;
  const count = tokens.splitList(at + 2, tokens.skip(at + 1) - 1).length;
  // Another declaration of a free function may add default arguments.
  return takes(type, count) || (!parent && count < type.parameters.length);
}

/** The token that code must hold to apply an operator, where there is one. */
function operatorTokenOf({ declaration: { name } }: Entity): Spelling | undefined {
  if (name === "begin" || name === "end") return K.for;
  // Comparisons are also applied by algorithms, and through other comparisons.
  if (!isOperatorName(name) || isConversionName(name) || /^operator(<|==|<=>)$/.test(name)) return undefined;
  const symbol = name.slice("operator".length);
  return intern(/^(\(\)|\[\]|>>)$/.test(symbol) ? symbol[0] : symbol);
}
