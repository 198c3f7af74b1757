/** Tries one function on the operands of a call: deduces its template arguments, and ranks each conversion. */
import { readTypeId } from "../../syntax/declarators";
import { Cv, has, innermostType, Is, isAuto } from "../../syntax/facts";
import type { FunctionSyntax, TemplateHead } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isConversionName } from "../../syntax/names";
import { isMethod } from "../classes";
import { isLocal } from "../entities";
import { UnitMemo } from "../instantiation/context";
import type { Context, Member } from "../instantiation/context";
import { Deduction } from "../instantiation/deduction";
import { isUndecided } from "../instantiation/substitution";
import { allOf } from "../model";
import type { Comparison, Entity, Unit } from "../model";
import type { Semantics } from "../semantics";
import { decayed, isConst, UNKNOWN_TYPE, withoutReference } from "../types/operations";
import { cvOf, INVALID_TYPE, someType, withCv } from "../types/type";
import type { FunctionType, Type } from "../types/type";
import type { SpecialMember } from "../uses/use";
import { amend, deduceAuto } from "../uses/values";
import type { Value } from "../uses/values";
import { ANY_FIT, exactly, isOpaque, listElementOf, NO_FIT, Rank } from "./conversions";
import type { Fit } from "./conversions";

export interface Call {
  unit: Unit;
  operands: readonly Value[];
  /** The object of a member function. */
  object?: Value;
  /** An operator's first operand is the object of those candidates that are members. */
  isOperator?: boolean;
  /** Those that are written. */
  templateArguments?: readonly Type[];
  /** No operand may go through a constructor or a conversion function. */
  standardOnly?: boolean;
  /** What a conversion function is to give. */
  convertsTo?: Type;
  /** Headers outside the workspace are read to tell what their types are. */
  readsOutside?: boolean;
}

/** A function with all its template arguments, which `bindings` end with. */
export interface Candidate extends Member {
  /** For a special member that the class does not declare; `entity` is then the class. */
  part?: SpecialMember;
  parameters: Type[];
  returns: Type;
  /** The operands that go to `parameters`. */
  operands: readonly Value[];
  /** The object's first, then one for each operand; for an operator, one for each operand. */
  fits: Fit[];
  /** For a template: its parameters' types before deduction, without references and `const`. */
  patterns?: Type[];
  /** For each fit, whether the parameter's type is the operand's by deduction. */
  isDeduced?: boolean[];
  /** Substitution or a constraint might rule it out. */
  mayDropOut: boolean;
}

export function takes({ parameters, variadic }: FunctionSyntax, count: number): boolean {
  if (count >= parameters.length) return count === parameters.length || variadic || parameters.some(({ pack }) => pack);
  for (let i = 0; i <= count; i++) if (parameters[i].defaultAt >= 0 || parameters[i].pack) return true;
  return false;
}

/** C++23's `void f(this Self& self)`. */
export function hasObjectParameter({ declaration: { type }, placement: { tokens } }: Entity): boolean {
  return type?.kind === "function" && tokens.at(type.at + 1) === K.this;
}

interface Specialisation {
  member: Member;
  type: FunctionType;
  patterns?: Type[];
  mayDropOut: boolean;
}

export class Candidates {
  private readonly types = new UnitMemo<Type>(UNKNOWN_TYPE);
  private readonly patterns = new UnitMemo<Type[]>([]);

  constructor(private readonly semantics: Semantics) {}

  /** Undefined if the call certainly cannot mean it. */
  match(member: Member, call: Call): Candidate | undefined {
    const { entity } = member;
    const { declaration } = entity;
    const syntax = declaration.type?.kind === "function" ? declaration.type : undefined;
    const takesObject = entity.parent?.declaration.kind === "class" && !has(declaration, Is.Friend);
    const object = call.isOperator ? (takesObject ? call.operands[0] : undefined) : call.object;
    const written = call.isOperator && takesObject ? call.operands.slice(1) : call.operands;
    const isExplicitObject = object !== undefined && hasObjectParameter(entity);
    const operands = isExplicitObject ? [object, ...written] : written;
    const isOpen = operands.some(({ isExpansion }) => isExpansion);
    const head = declaration.templates.at(-1);
    // A specialisation takes no part: its template does.
    if (head?.parameters.length === 0 || (call.templateArguments && !head && !has(declaration, Is.Abbreviated)))
      return undefined;
    const isMiscounted = syntax !== undefined && !isOpen && !takes(syntax, operands.length);
    if (isMiscounted && !(operands.length === 0 && syntax.parameters.length === 1)) return undefined;

    const chosen =
      head && syntax ? this.specialise(member, head, syntax, operands, call) : this.plain(member, call.unit);
    if (!chosen) return undefined;
    const { type, patterns } = chosen;
    // `f(VOID)` takes nothing, which shows only in its type.
    if (isMiscounted && type.parameters.length > 0) return undefined;
    if (
      !type.variadic &&
      !isOpen &&
      operands.length > type.parameters.length &&
      type.parameters.at(-1)?.kind !== "expansion"
    )
      return undefined;
    const parameters = type.parameters.map((each, i) =>
      holdsAuto(each) && operands[i] ? deduceAuto(each, operands[i]) : each,
    );
    const fits: Fit[] = [];
    const isDeduced: boolean[] = [];
    if (!isExplicitObject && (takesObject || !call.isOperator)) {
      fits.push(object && isMethod(entity) ? objectFit(object, type) : exactly(Rank.Exact));
      isDeduced.push(false);
      if (fits[0].best === Rank.None) return undefined;
    }
    let isPastPack = isOpen;
    for (let i = 0; i < operands.length; i++) {
      const parameter: Type | undefined = parameters[i];
      const pattern = patterns?.[Math.min(i, patterns.length - 1)];
      const bare = pattern?.kind === "expansion" ? withoutReference(pattern.pattern) : pattern;
      const deduces = bare?.kind === "parameter" || (parameter !== undefined && holdsAuto(type.parameters[i]));
      isPastPack ||= parameter?.kind === "expansion";
      const fit = isPastPack ? ANY_FIT : this.fit(operands[i], parameter, deduces, call);
      if (fit.best === Rank.None) return undefined;
      fits.push(fit);
      isDeduced.push(deduces);
    }
    const mayDropOut = chosen.mayDropOut || has(declaration, Is.Constrained | Is.Uncertain | Is.Abbreviated);
    const asTemplate = patterns ?? (has(declaration, Is.Abbreviated) ? [] : undefined);
    return {
      entity,
      bindings: chosen.member.bindings,
      owner: member.owner,
      part: undefined,
      parameters,
      returns: type.returns,
      operands,
      fits,
      patterns: asTemplate,
      isDeduced,
      mayDropOut,
    };
  }

  private fit(operand: Value, parameter: Type | undefined, isDeduced: boolean, call: Call): Fit {
    if (!parameter) return exactly(Rank.Ellipsis);
    if (isDeduced && isOpaque(operand.type) && !operand.items) return exactly(Rank.Exact, bindingOf(parameter));
    const { conversions } = this.semantics;
    if (!call.readsOutside) return conversions.fit(operand, parameter, call.unit, call.standardOnly);
    const argument = amend(operand, { type: conversions.resolved(operand.type) });
    return conversions.fit(argument, conversions.resolved(parameter, true), call.unit, call.standardOnly);
  }

  private plain(member: Member, unit: Unit): Specialisation | undefined {
    const type = this.typeOf(member, unit);
    if (type.kind === "function") return { member, type, patterns: undefined, mayDropOut: false };
    const anything: FunctionType = {
      kind: "function",
      returns: UNKNOWN_TYPE,
      parameters: [ANY_PARAMETERS],
      variadic: false,
      cv: Cv.Const,
      ref: "",
    };
    return { member, type: anything, patterns: undefined, mayDropOut: true };
  }

  /** Of a function that has all its template arguments. A conversion function returns what it is named for. */
  typeOf({ entity, bindings }: Member, asker: Unit): Type {
    const { substitution } = this.semantics;
    const unit = this.semantics.unitFor(entity, bindings, asker);
    const resolve = (): Type => {
      const context = { entity, bindings, unit };
      const type = this.semantics.nested(() => substitution.typeOf(entity.declaration.type, context), UNKNOWN_TYPE);
      return type.kind === "function" && isConversionName(entity.declaration.name)
        ? { ...type, returns: this.convertedType(context) }
        : type;
    };
    return isLocal(entity) ? resolve() : this.types.ofMember(unit, entity, bindings, resolve);
  }

  private convertedType(context: Context): Type {
    const {
      declaration: { nameAt, type },
      placement,
    } = context.entity;
    const range = { start: nameAt + 1, end: type?.kind === "function" ? type.at : nameAt };
    return this.semantics.substitution.typeOf(readTypeId(placement.tokens, range), context);
  }

  /** [temp.deduct]: from the arguments that are written, then the operands, then the defaults. */
  private specialise(
    member: Member,
    head: TemplateHead,
    syntax: FunctionSyntax,
    operands: readonly Value[],
    call: Call,
  ): Specialisation | undefined {
    const { substitution } = this.semantics;
    const { entity, bindings: outer } = member;
    const { unit } = call;
    const explicit = substitution.distribute(head, call.templateArguments ?? []);
    if (!explicit) return undefined;
    const bindings = [...outer, explicit];
    const context = { entity, bindings, unit: this.semantics.unitFor(entity, bindings, unit) };
    const patterns = this.patterns.ofMember(context.unit, entity, bindings, () =>
      substitution.parametersOf(syntax.parameters, context),
    );
    const deduction = new Deduction(outer.length, [...explicit]);
    let outcome = call.convertsTo
      ? deduction.match(
          decayed(withoutReference(this.convertedType(context))),
          decayed(withoutReference(call.convertsTo)),
        )
      : "same";
    for (let i = 0; i < patterns.length && outcome !== "different"; i++) {
      const pattern = patterns[i];
      const rest = operands.slice(i);
      if (rest.some(({ isExpansion }) => isExpansion)) outcome = allOf(outcome, deduction.giveUp(pattern));
      else if (pattern.kind === "expansion")
        outcome = allOf(
          outcome,
          deduction.matchPack(pattern.pattern, rest, (each, operand) =>
            this.deduceFrom(each, pattern.pattern, operand, unit),
          ),
        );
      else if (rest.length > 0) outcome = allOf(outcome, this.deduceFrom(deduction, pattern, rest[0], unit));
    }
    if (outcome === "different") return undefined;
    const own = deduction.deduced;
    // What odrlint could not follow may yet be deducible: `template <template <class> class C> f(C<int>)`.
    const isLost = patterns.some((each) => someType(each, ({ kind }) => kind === "unknown" || kind === "outside"));
    for (const [i, { defaultAt, pack }] of head.parameters.entries())
      if (!own[i] && defaultAt < 0 && !pack && (isLost || outcome === "unknown"))
        [own[i], outcome] = [UNKNOWN_TYPE, "unknown"];
    const completion = substitution.complete([entity], own, outer, unit);
    if (completion === "invalid") return undefined;
    const specialised = { entity, bindings: [...outer, own], owner: member.owner };
    const type = this.typeOf(specialised, unit);
    if (type.kind !== "function")
      return type === INVALID_TYPE
        ? undefined
        : {
            member: specialised,
            type: {
              kind: "function",
              returns: type,
              parameters: [ANY_PARAMETERS],
              variadic: false,
              cv: Cv.Const,
              ref: "",
            },
            patterns,
            mayDropOut: true,
          };
    const isComputed = (written: FunctionSyntax["returns"]): boolean => {
      const inner = innermostType(written);
      return inner.kind === "computed" || (inner.kind === "named" && !this.isParameterName(entity, head, inner.at));
    };
    const mayFail =
      (isComputed(syntax.returns) && isUndecided(type.returns)) ||
      syntax.parameters.some(
        (each, i) => !each.pack && isComputed(each.type) && isUndecided(type.parameters[i] ?? UNKNOWN_TYPE),
      );
    const ordering = patterns.map((each) => withCv(withoutReference(each), Cv.None));
    return {
      member: specialised,
      type,
      patterns: ordering,
      mayDropOut: outcome === "unknown" || completion === "unknown" || mayFail,
    };
  }

  private isParameterName({ placement: { tokens } }: Entity, { parameters }: TemplateHead, at: number): boolean {
    return tokens.text(at + 1) !== "::" && parameters.some(({ name }) => name === tokens.text(at));
  }

  /** [temp.deduct.call] */
  private deduceFrom(deduction: Deduction, parameter: Type, operand: Value, unit: Unit): Comparison {
    if (!deduction.isPattern(parameter)) return "same";
    const pattern = withoutReference(parameter);
    if (operand.items) {
      const element = pattern.kind === "array" ? pattern.of : listElementOf(pattern);
      if (!element) return "same";
      if (pattern.kind === "array" && pattern.bound) deduction.giveUp(pattern.bound);
      return operand.items.reduce(
        (sum: Comparison, item) => allOf(sum, this.deduceFrom(deduction, element, item, unit)),
        "same",
      );
    }
    if (operand.overloads) return deduction.giveUp(pattern);
    if (parameter.kind !== "reference") return this.matchLoosely(deduction, pattern, decayed(operand.type), unit);
    const forwards = parameter.rvalue && pattern.kind === "parameter" && pattern.cv === Cv.None;
    if (forwards && operand.category === "lvalue" && operand.type.kind !== "unknown")
      return deduction.match(pattern, { kind: "reference", to: operand.type, rvalue: false });
    return this.matchLoosely(deduction, pattern, operand.type, unit);
  }

  /** The pattern may add `const`, and may be a base of what is given, also through a pointer. */
  private matchLoosely(deduction: Deduction, pattern: Type, given: Type, unit: Unit): Comparison {
    const { classes } = this.semantics;
    if (pattern.kind === "pointer" && given.kind === "pointer" && !pattern.memberOf && !given.memberOf)
      return this.matchLoosely(deduction, pattern.to, given.to, unit);
    if (pattern.kind !== "class") return deduction.match(pattern, withCv(given, cvOf(given) | cvOf(pattern)));
    const instance =
      given.kind === "class" && given.name !== pattern.name ? classes.instanceOf(given, unit) : undefined;
    if (!instance) return deduction.match(pattern, withCv(given, pattern.cv));
    const base = classes.lineageOf(instance).find((each) => each.instance.type.name === pattern.name);
    if (base) return deduction.match(pattern, withCv(base.instance.type, pattern.cv));
    return classes.hasKnownBases(instance) ? "different" : deduction.giveUp(pattern);
  }
}

const ANY_PARAMETERS: Type = { kind: "expansion", name: "...", pattern: UNKNOWN_TYPE, cv: Cv.None };

export function holdsAuto(type: Type): boolean {
  if (type.kind === "pointer" || type.kind === "reference") return holdsAuto(type.to);
  return type.kind === "expansion" ? holdsAuto(type.pattern) : type.kind === "builtin" && isAuto(type);
}

function bindingOf(parameter: Type): number | undefined {
  return parameter.kind === "reference" ? (isConst(parameter.to) ? 2 : 0) : undefined;
}

function objectFit({ type, category }: Value, { cv, ref }: FunctionType): Fit {
  const takesConst = (cv & Cv.Const) !== 0;
  const isLvalue = category === "lvalue";
  if (isConst(type) && !takesConst) return NO_FIT;
  if (ref === "&&" ? isLvalue : ref === "&" && !isLvalue && !takesConst) return NO_FIT;
  return exactly(Rank.Exact, Number(takesConst) + Number(ref !== "&&"));
}
