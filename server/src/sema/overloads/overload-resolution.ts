/** Overload resolution, [over.match], that answers only where nothing that is unknown could change the answer. */
import { intern } from "../../preprocess/spellings";
import { Cv, has, Is } from "../../syntax/facts";
import { extended, innerMap } from "../../workspace/collections";
import { isExplicit } from "../classes";
import { isLocal } from "../entities";
import type { ClassInstance } from "../instantiation/class-instances";
import { keyOf, numberOf } from "../instantiation/context";
import type { Member } from "../instantiation/context";
import { isMoreSpecialised, sameType, sameTypes } from "../instantiation/deduction";
import type { Entity, Unit } from "../model";
import type { Semantics } from "../semantics";
import { builtin, referenceTo, UNKNOWN_TYPE, withoutReference } from "../types/operations";
import { hasOutsideName } from "../types/outside-types";
import { someType, withCv } from "../types/type";
import type { Type } from "../types/type";
import { listOf, resultOf } from "../uses/values";
import type { Value } from "../uses/values";
import { Candidates } from "./candidates";
import type { Call, Candidate } from "./candidates";
import { exactly, listElementOf, Rank } from "./conversions";
import type { Fit } from "./conversions";

interface Construction {
  implicitly: boolean;
  standardOnly: boolean;
}

const INITIALIZER_LIST = intern("initializer_list");

export class OverloadResolution {
  private readonly candidates: Candidates;
  /** Over half of all matching goes to constructors, which are tried again for each text that becomes a string. */
  private readonly constructions = new Map<ClassInstance, Map<Unit, Map<string, readonly Candidate[]>>>();

  constructor(private readonly semantics: Semantics) {
    this.candidates = new Candidates(semantics);
  }

  /** The functions that the call might mean, each once. */
  viable(functions: readonly Member[], call: Call): Candidate[] {
    const viable: Candidate[] = [];
    for (const member of functions) {
      const candidate = this.candidates.match(member, call);
      if (candidate && !viable.some((other) => this.isRedeclaration(other, candidate))) viable.push(candidate);
    }
    if (viable.length <= 1 || call.readsOutside) return viable;
    const namesOutside =
      call.operands.some(({ type }) => hasOutsideName(type)) ||
      viable.some(({ parameters }) => parameters.some(hasOutsideName));
    const mayHelp = namesOutside && call.operands.every(({ type }) => type.kind !== "unknown");
    return mayHelp && this.best(viable).length > 1
      ? this.viable(functions, extended(call, { readsOutside: true }))
      : viable;
  }

  /** Those that no other certainly beats. The code is taken to compile, so where one is left it is the one. */
  best(viable: readonly Candidate[]): readonly Candidate[] {
    if (viable.length <= 1) return viable;
    const beatsAlone = (one: Candidate, other: Candidate): boolean => beats(one, other) && !beats(other, one);
    return viable.filter((other) => !viable.some((one) => one !== other && beatsAlone(one, other)));
  }

  /** With `implicitly`, as for `T a = b;` and for an argument, `explicit` ones do not count. */
  constructors(instance: ClassInstance, operands: readonly Value[], asker: Unit, how: Construction): Candidate[] {
    const { semantics } = this;
    const ofOperands = semantics.isSettled ? keyOfOperands(operands) : undefined;
    if (ofOperands === undefined) return this.findConstructors(instance, operands, asker, how);
    const { definition, bindings } = instance;
    const unit = semantics.library.declares(definition)
      ? semantics.unitFor(definition, [...bindings, typesIn(operands)], asker)
      : asker;
    const known = innerMap(innerMap(this.constructions, instance), unit);
    const key = `${semantics.conversions.depth}${Number(how.implicitly)}${Number(how.standardOnly)}${ofOperands}`;
    const earlier = known.get(key);
    if (earlier) return earlier.map((candidate) => withOperands(candidate, operands));
    const found = this.findConstructors(instance, operands, unit, how);
    if (semantics.isSettled) known.set(key, found);
    return found;
  }

  private findConstructors(
    instance: ClassInstance,
    operands: readonly Value[],
    unit: Unit,
    { implicitly, standardOnly }: Construction,
  ): Candidate[] {
    const { specialMembers } = this.semantics;
    const declared = specialMembers.constructorsOf(instance).filter(({ entity }) => !implicitly || !isExplicit(entity));
    const viable = this.viable(declared, { operands, unit, standardOnly });
    const isOwn = ({ owner }: Candidate): boolean => owner === instance.type;
    // A class's own constructor hides the inherited one that it repeats, and no copy constructor is inherited.
    const isHidden = (inherited: Candidate): boolean =>
      viable.some((own) => isOwn(own) && sameTypes(own.parameters, inherited.parameters) === "same") ||
      (operands.length === 1 &&
        sameType(
          withCv(withoutReference(inherited.parameters[0] ?? UNKNOWN_TYPE), Cv.None),
          inherited.owner ?? UNKNOWN_TYPE,
        ) === "same");
    const found = viable.filter((each) => isOwn(each) || !isHidden(each));
    // No implicit one takes two operands, and to tell which there are, all the declared ones must be resolved.
    for (const part of operands.length <= 1 ? specialMembers.implicitConstructorsOf(instance) : []) {
      const implicit = this.implicit(instance, part, operands, unit, standardOnly);
      if (implicit) found.push(implicit);
    }
    return found;
  }

  /** Those that take a `std::initializer_list` of these items. */
  listConstructors(instance: ClassInstance, items: readonly Value[], unit: Unit): Candidate[] {
    const declared = this.semantics.specialMembers.constructorsOf(instance);
    const takesList = ({ parameters: [first] }: Candidate): boolean =>
      first !== undefined && listElementOf(withoutReference(first)) !== undefined;
    const mayTakeList = ({ entity: { declaration, placement } }: Member): boolean =>
      placement.tokens.find(INITIALIZER_LIST, { start: declaration.nameAt, end: declaration.declarator?.end ?? 0 }) >=
      0;
    return this.viable(declared.filter(mayTakeList), { operands: [listOf(items)], unit }).filter(takesList);
  }

  /** The conversion functions that may give a type. The last of a candidate's fits is that of its result. */
  conversionsTo(type: Type, object: Value, instance: ClassInstance, unit: Unit, explicitToo: boolean): Candidate[] {
    const { specialMembers, conversions } = this.semantics;
    const functions = specialMembers.conversionsOf(instance).filter(({ entity }) => explicitToo || !isExplicit(entity));
    return this.viable(functions, { operands: [], object, unit, convertsTo: type }).flatMap((candidate) => {
      const fit = conversions.fit(resultOf(candidate.returns), type, unit, true);
      return fit.best === Rank.None ? [] : [{ ...candidate, fits: [...candidate.fits, fit] }];
    });
  }

  /** A special member that the class does not declare, as a candidate for these operands. */
  implicit(
    { type, definition, bindings }: ClassInstance,
    part: NonNullable<Candidate["part"]>,
    operands: readonly Value[],
    unit: Unit,
    standardOnly: boolean,
  ): Candidate | undefined {
    const moves = part.startsWith("move");
    const parameters =
      part === "default-constructor" ? [] : [referenceTo(withCv(type, moves ? Cv.None : Cv.Const), moves)];
    if (parameters.length !== operands.length) return undefined;
    const fits = operands.map((operand) => this.semantics.conversions.fit(operand, parameters[0], unit, standardOnly));
    if (fits.some(({ best }) => best === Rank.None)) return undefined;
    const returns = part.endsWith("assignment") ? referenceTo(type, false) : builtin("void");
    return {
      entity: definition,
      bindings,
      owner: type,
      part,
      parameters,
      returns,
      operands,
      fits: [exactly(Rank.Exact), ...fits],
      patterns: undefined,
      isDeduced: undefined,
      mayDropOut: false,
    };
  }

  /** The one of some overloads that a pointer to a function of this type would take. */
  forAddress(
    functions: readonly Member[],
    type: Type,
    templateArguments: Type[] | undefined,
    unit: Unit,
  ): Candidate | undefined {
    if (type.kind !== "function") return undefined;
    const operands = type.parameters.map(resultOf);
    const viable = this.viable(functions, { operands, unit, templateArguments }).filter(
      ({ parameters, entity: { declaration } }) =>
        sameTypes(parameters, type.parameters) !== "different" &&
        (declaration.type?.kind !== "function" || declaration.type.cv === type.cv),
    );
    const best = this.best(viable);
    return best.length === 1 ? best[0] : undefined;
  }

  /** The type of a function that has all its template arguments. */
  typeOf(member: Member, unit: Unit): Type {
    return this.candidates.typeOf(member, unit);
  }

  isSameFunction(a: Entity, b: Entity): boolean {
    const { frontEnd, library } = this.semantics;
    if (a === b) return true;
    if (library.declares(a) || library.declares(b) || isClassMember(a) || isClassMember(b)) return false;
    const isOneName = a.qualifiedName === b.qualifiedName || isLocal(a) || isLocal(b);
    return isOneName && frontEnd.identity.compareSignatures(a, b) === "same";
  }

  private isRedeclaration(a: Candidate, b: Candidate): boolean {
    if (a.entity === b.entity || !isClassMember(a.entity)) return this.isSameFunction(a.entity, b.entity);
    // What `using Base::f` brings is hidden by a member with the same parameters.
    return (
      a.owner !== b.owner && a.fits[0].binding === b.fits[0].binding && sameTypes(a.parameters, b.parameters) === "same"
    );
  }
}

/** Equal for operands that any function takes alike. Undefined where more than a key would tell them apart. */
function keyOfOperands(operands: readonly Value[]): string | undefined {
  let key = "";
  for (const { type, category, isZero, items, overloads, isExpansion } of operands) {
    const ofItems = items ? keyOfOperands(items) : "";
    if (ofItems === undefined || overloads || isExpansion || someType(type, isUnsure)) return undefined;
    key += ` ${category[0]}${isZero ? "0" : ""}:${keyOf(type)}${items ? `{${ofItems}}` : ""}`;
    // A class that is only declared is compared otherwise than its definition.
    const named = type.kind === "pointer" ? type.to : type;
    if (named.kind === "class") key += numberOf(named.entity);
  }
  return key;
}

function isUnsure(type: Type): boolean {
  return (type.kind === "unknown" && type !== UNKNOWN_TYPE) || type.kind === "outside" || type.kind === "parameter";
}

function typesIn(operands: readonly Value[], types: Type[] = []): Type[] {
  for (const { type, items } of operands) {
    if (items) typesIn(items, types);
    else types.push(type);
  }
  return types;
}

function withOperands(candidate: Candidate, operands: readonly Value[]): Candidate {
  const { entity, bindings, owner, part, parameters, returns, fits, patterns, isDeduced, mayDropOut } = candidate;
  return { entity, bindings, owner, part, parameters, returns, operands, fits, patterns, isDeduced, mayDropOut };
}

function isClassMember({ parent, declaration }: Entity): boolean {
  return parent?.declaration.kind === "class" && !has(declaration, Is.Friend);
}

/** Whether `one` is certainly viable and no worse than `other`. A true tie would not compile, so it need not be ruled out. */
function beats(one: Candidate, other: Candidate): boolean {
  if (one.mayDropOut) return false;
  let isBetter = false;
  for (const [i, fit] of one.fits.entries()) {
    const own = parameterOf(one, i);
    const theirs = parameterOf(other, i);
    if (own && theirs && !one.isDeduced?.[i] && sameType(own, theirs) === "same") continue;
    const order = compareFits(fit, other.fits[i]);
    if (order === "perhaps-worse") return false;
    isBetter ||= order === "better";
  }
  if (isBetter || !one.patterns) return true;
  if (!other.patterns) return false;
  // Only the parameters that the call gives arguments for are compared: [temp.func.order].
  const [special, general] = [one.patterns, other.patterns].map((patterns) =>
    patterns.slice(0, Math.max(one.operands.length, 1)),
  );
  return isMoreSpecialised(special, one.bindings.length - 1, general, other.bindings.length - 1);
}

/** The one that a fit is for; undefined for the object's. */
function parameterOf({ parameters, operands, fits }: Candidate, fit: number): Type | undefined {
  const position = fit - (fits.length - operands.length);
  return position < 0 ? undefined : parameters[position];
}

function compareFits(fit: Fit, rival: Fit): "better" | "no-worse" | "perhaps-worse" {
  if (fit.worst !== rival.best) return fit.worst < rival.best ? "better" : "perhaps-worse";
  if (rival.best !== rival.worst)
    return (fit.worst === Rank.Exact && (fit.binding ?? 0) <= 1) ||
      (fit.binding !== undefined && rival.binding !== undefined && fit.binding <= rival.binding)
      ? "no-worse"
      : "perhaps-worse";
  const bindings = fit.binding !== undefined && rival.binding !== undefined ? fit.binding - rival.binding : 0;
  const difference = (fit.distance ?? 0) - (rival.distance ?? 0) || bindings;
  return difference < 0 ? "better" : difference > 0 ? "perhaps-worse" : "no-worse";
}
