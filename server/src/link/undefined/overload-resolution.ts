/** Overload resolution, [over.match], that answers only where nothing that is unknown could change the answer. */
import { isLocal, isTemplated } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { decayed, isConst, substitute, UNKNOWN_TYPE, withoutReference } from "../../sema/types/operations";
import { compareTypes, someType, withCv } from "../../sema/types/type";
import type { FunctionType, Type } from "../../sema/types/type";
import { Cv, has, Is } from "../../syntax/facts";
import type { FunctionSyntax } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";
import { ANY_FIT, Conversions, exactly, Rank } from "./conversions";
import type { Fit } from "./conversions";
import type { Value } from "./values";

export interface Call {
  user: Entity;
  operands: readonly Value[];
  /** The object of a member function. */
  object?: Value;
  /** An operator's first operand is the object of those candidates that are members. */
  isOperator?: boolean;
  classArguments?: readonly Type[];
  /** The template arguments that are written. */
  ownArguments?: readonly Type[];
}

export interface Candidate {
  entity: Entity;
  /** With the template arguments put in. */
  parameters: Type[];
  returns: Type;
  ownArguments: Type[];
  /** The operands that go to `parameters`. */
  operands: readonly Value[];
  /** The object's first, then one for each operand; for an operator, one for each operand. */
  fits: Fit[];
  isTemplate: boolean;
  /** Substitution or a constraint might rule it out. */
  mayDropOut: boolean;
}

export function isMethod({ declaration, parent }: Entity): boolean {
  return parent?.declaration.kind === "class" && !has(declaration, Is.Static | Is.Friend);
}

export function takes({ parameters, variadic }: FunctionSyntax, count: number): boolean {
  const least = parameters.findIndex(({ defaultAt, pack }) => defaultAt >= 0 || pack);
  const isOpen = variadic || parameters.some(({ pack }) => pack);
  return count >= (least < 0 ? parameters.length : least) && (isOpen || count <= parameters.length);
}

export class OverloadResolution {
  private readonly conversions: Conversions;

  constructor(private readonly index: LinkedIndex) {
    this.conversions = index.service(Conversions);
  }

  /** The functions that the call might mean, each once. */
  viable(functions: readonly Entity[], call: Call): Candidate[] {
    const candidates: Candidate[] = [];
    for (const entity of functions) {
      const candidate = this.match(entity, call);
      if (!candidate || candidate.fits.some(({ best }) => best === Rank.None)) continue;
      if (!candidates.some((other) => this.isRedeclaration(other.entity, entity))) candidates.push(candidate);
    }
    return candidates;
  }

  /** The code is taken to compile, so where one candidate is left it is the one. */
  best(candidates: readonly Candidate[]): Candidate | undefined {
    if (candidates.length <= 1) return candidates[0];
    const winners = candidates.filter((one) => candidates.every((other) => one === other || beats(one, other)));
    return winners.length === 1 ? winners[0] : undefined;
  }

  private isRedeclaration(a: Entity, b: Entity): boolean {
    if (isMethod(a) || isMethod(b)) return a === b;
    const isOneName = a.qualifiedName === b.qualifiedName || isLocal(a) || isLocal(b);
    return isOneName && this.index.identity.compareSignatures(a, b) === "same";
  }

  private match(entity: Entity, call: Call): Candidate | undefined {
    const { declaration } = entity;
    const { type: syntax } = declaration;
    const takesObject = call.isOperator && isMethod(entity);
    const operands = takesObject ? call.operands.slice(1) : call.operands;
    const isOpen = operands.some((operand) => operand.isExpansion);
    if (syntax?.kind !== "function" || (!isOpen && !takes(syntax, operands.length))) return undefined;
    const head = this.index.identity.ownHeadOf(entity);
    const isTemplate = head !== undefined || has(declaration, Is.Abbreviated);
    const type = this.index.types.of(entity);
    if (type.kind !== "function" || (call.ownArguments && !isTemplate)) return undefined;

    const depth = entity.parent && isTemplated(entity.parent) ? 1 : 0;
    const own: (Type | undefined)[] = [...(call.ownArguments ?? [])];
    if (head && !isOpen) operands.forEach((operand, i) => deduceFrom(operand, type.parameters[i], depth, own));
    const ownArguments = head?.parameters.map((_, i) => own[i] ?? UNKNOWN_TYPE) ?? [];
    const bindings = depth === 1 ? [call.classArguments, ownArguments] : [ownArguments];
    const parameters = type.parameters.map((parameter) => substitute(parameter, bindings));
    const packAt = syntax.parameters.findIndex(({ pack }) => pack);
    const fits = operands.map((operand, i) => {
      if (isOpen || (packAt >= 0 && i >= packAt)) return ANY_FIT;
      if (i >= parameters.length) return exactly(Rank.Ellipsis);
      const isDeduced =
        !call.ownArguments && someType(type.parameters[i], (part) => part.kind === "parameter" && part.depth === depth);
      return this.conversions.fit(operand, parameters[i], call.user, isDeduced);
    });
    const object = takesObject ? call.operands[0] : call.object;
    if (takesObject || !call.isOperator)
      fits.unshift(object && isMethod(entity) ? objectFit(object, type) : exactly(Rank.Exact));
    const mayDropOut =
      has(declaration, Is.Constrained | Is.Uncertain) ||
      (head !== undefined &&
        (head.parameters.some(({ kind, defaultAt }) => kind !== "type" || defaultAt >= 0) ||
          someType(type, ({ kind }) => kind === "unknown" || kind === "outside")));
    const returns = substitute(type.returns, bindings);
    return { entity, parameters, returns, ownArguments, operands, fits, isTemplate, mayDropOut };
  }
}

function objectFit({ type, category }: Value, { cv, ref }: FunctionType): Fit {
  const takesConst = (cv & Cv.Const) !== 0;
  const isLvalue = category === "lvalue";
  if (isConst(type) && !takesConst) return exactly(Rank.None);
  if (ref === "&&" ? isLvalue : ref === "&" && !isLvalue && !takesConst) return exactly(Rank.None);
  return { ...exactly(Rank.Exact), binding: Number(takesConst) + Number(ref !== "&&") };
}

function deduceFrom(operand: Value, parameter: Type | undefined, depth: number, own: (Type | undefined)[]): void {
  if (!parameter) return;
  if (parameter.kind !== "reference") return deduce(decayed(operand.type), parameter, depth, own);
  const forwards = parameter.rvalue && parameter.to.kind === "parameter" && operand.category === "lvalue";
  deduce(forwards ? { kind: "reference", to: operand.type, rvalue: false } : operand.type, parameter.to, depth, own);
}

function deduce(given: Type, pattern: Type, depth: number, own: (Type | undefined)[]): void {
  if (pattern.kind === "parameter") {
    if (pattern.depth === depth && withoutReference(given).kind !== "unknown")
      own[pattern.index] ??= isConst(pattern) ? withCv(given, Cv.None) : given;
  } else if (pattern.kind === "pointer" && given.kind === "pointer") deduce(given.to, pattern.to, depth, own);
  else if ("templateArguments" in pattern && "templateArguments" in given && given.name === pattern.name) {
    pattern.templateArguments.forEach((part, i) =>
      deduce(given.templateArguments[i] ?? UNKNOWN_TYPE, part, depth, own),
    );
  }
}

/** Whether `one` is certainly no worse than `other`. A true tie would not compile, so it need not be ruled out. */
function beats(one: Candidate, other: Candidate): boolean {
  if (one.mayDropOut) return false;
  let isBetter = false;
  for (const [i, fit] of one.fits.entries()) {
    const rival = other.fits[i];
    const [own, theirs] = [one, other].map(
      ({ parameters, operands, fits }) => parameters[i - (fits.length - operands.length)],
    );
    if (own && theirs && compareTypes(own, theirs) === "same") continue;
    if (fit.worst > rival.best) return false;
    if (fit.worst < rival.best) isBetter = true;
    else if (fit.binding !== undefined && rival.binding !== undefined) {
      if (fit.binding > rival.binding) return false;
      isBetter ||= fit.binding < rival.binding;
    } else if (rival.worst === Rank.None && (fit.worst > Rank.Exact || (fit.binding ?? 0) > 1)) return false;
  }
  return isBetter || !one.isTemplate;
}
