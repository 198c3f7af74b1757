/** Which function a call means: by lookup, by argument-dependent lookup, and then by its operands. */
import type { Expression } from "../../syntax/body/tree";
import { Cv, has, Is } from "../../syntax/facts";
import { lastPart } from "../../syntax/names";
import type { Name } from "../../syntax/names";
import { extended } from "../../workspace/collections";
import { isMethod, neverReturns } from "../classes";
import type { Member } from "../instantiation/context";
import { sameType } from "../instantiation/deduction";
import type { Meaning } from "../instantiation/name-resolution";
import { evaluateTrait, isTrait } from "../instantiation/traits";
import type { LibraryModel } from "../known/library-model";
import { GIVES_ELEMENT } from "../known/objects";
import { FREE_FUNCTIONS, UNEVALUATING_BUILT_INS } from "../known/standard-functions";
import { associatedFunctions, mayFindMore } from "../overloads/argument-dependent-lookup";
import { hasObjectParameter, holdsAuto } from "../overloads/candidates";
import type { Candidate } from "../overloads/candidates";
import { isClass, Rank } from "../overloads/conversions";
import { nameWordOf } from "../screens/words";
import { UNKNOWN_TYPE } from "../types/operations";
import { INVALID_TYPE, someType } from "../types/type";
import type { Type } from "../types/type";
import type { Frame } from "./frame";
import { When } from "./use";
import type { Access, Code } from "./use";
import {
  amend,
  AUTO,
  deduceAuto,
  INVALID_VALUE,
  listOf,
  newValue,
  resultOf,
  UNKNOWN_VALUE,
  VARYING_VALUE,
  VOID,
} from "./values";
import type { Value } from "./values";

type CallExpression = Expression & { kind: "call" };

/** How a function is called. */
export interface Site {
  at: number;
  object?: Value;
  /** Its name is qualified, so a virtual function is called directly. */
  isQualified?: boolean;
  doubtful?: boolean;
  access?: Access;
}

export class Calls {
  constructor(private readonly frame: Frame) {}

  call(expression: CallExpression): Value {
    const { expressions, initialisation } = this.frame;
    const { callee, start } = expression;
    if (callee.kind === "name") return this.callByName(expression, callee.name);
    if (callee.kind !== "member")
      return this.callValue(expressions.value(callee), expressions.values(expression.operands), start);
    const { name } = callee;
    const { at, text } = lastPart(name);
    const object = expressions.objectOf(callee);
    if (text.startsWith("~")) {
      initialisation.settle(object, "reference", at);
      initialisation.destroy(object.type, at, !object.isExact && name.parts.length === 1);
      return resultOf(VOID);
    }
    const meaning = expressions.memberOf(object, name);
    const operands = expressions.values(expression.operands);
    const isField = meaning.kind === "values";
    if (!this.namesFunctions(meaning)) {
      const result = this.callValue(expressions.named(meaning, name, object), operands, at);
      if (!isField) initialisation.settle(object, "unknown", at);
      return result;
    }
    return this.callFunctions(meaning.members, meaning.templateArguments, operands, {
      at,
      object,
      isQualified: name.parts.length > 1,
    });
  }

  /** A member that the language calls unwritten, such as `begin` or `await_ready`. Undefined if the class has none. */
  callMember(object: Value, name: string, operands: readonly Value[], at: number): Value | undefined {
    const { classes } = this.frame.semantics;
    const instance = classes.instanceOf(object.type, this.frame.unit);
    const meaning = instance && classes.member(instance, name, "any");
    if (meaning?.kind === "invalid") return undefined;
    return meaning && this.namesFunctions(meaning)
      ? this.callFunctions(meaning.members, undefined, operands, { at, object })
      : VARYING_VALUE;
  }

  /** A function that only argument-dependent lookup finds. */
  callAssociated(name: string, operands: readonly Value[], at: number): Value {
    const functions = associatedFunctions(name, operands, at, this.frame.context, this.frame.semantics);
    return functions.length > 0 ? this.callFunctions(functions, undefined, operands, { at }) : VARYING_VALUE;
  }

  /** A class's own `operator new`, if it has one. */
  allocate(type: Type, name: string, placement: readonly Value[], at: number): void {
    const object: Value = newValue(type, "lvalue");
    const isOwn = isClass(type) && this.callMember(object, name, [VARYING_VALUE, ...placement], at);
    if (isOwn) return;
    this.frame.addOutsideCall(name, at);
    for (const operand of placement) this.frame.initialisation.settle(operand, "read", at);
  }

  /** A function's name that is not called. Of overloads, the type that is wanted picks one later. */
  designate(functions: readonly Member[], templateArguments: Type[] | undefined, at: number): Value {
    const { semantics, unit } = this.frame;
    const [first] = functions;
    const isOne =
      this.frame.isC || functions.every((each) => semantics.overloads.isSameFunction(first.entity, each.entity));
    const head = first.entity.declaration.templates.at(-1);
    const isWhole =
      !head || (templateArguments?.length ?? 0) >= head.parameters.filter(({ defaultAt }) => defaultAt < 0).length;
    if (!isOne || !isWhole)
      return amend(UNKNOWN_VALUE, { overloads: { functions: [...functions], templateArguments, at } });
    const target = semantics.variables.specialised(first, head && (templateArguments ?? []), unit);
    this.takeAddress(target, at);
    const type = semantics.overloads.typeOf(target, unit);
    return newValue(type, "lvalue", {
      declared: type,
      owner: isMethod(first.entity) ? (first.owner ?? UNKNOWN_TYPE) : undefined,
    });
  }

  /** A pointer to a virtual function holds its place in the vtable, and no symbol. */
  takeAddress(target: Member, at: number): void {
    const { frame } = this;
    frame.add(target, at, frame.semantics.specialMembers.isVirtual(target, frame.unit) ? "dispatch" : "address");
  }

  /** A pointer to a function, a lambda, or an object with an `operator()`. */
  callValue(callee: Value, operands: readonly Value[], at: number): Value {
    const { initialisation, operators } = this.frame;
    if (callee.type === INVALID_TYPE) return INVALID_VALUE;
    if (callee.type.kind === "closure") return this.callClosure(callee.type.name, operands, at);
    const type = callee.type.kind === "pointer" ? callee.type.to : callee.type;
    const result = isClass(callee.type) ? operators.overloaded("()", [callee, ...operands], at) : undefined;
    if (result) return result;
    initialisation.settle(callee, type.kind === "function" ? "read" : "unknown", at);
    if (type.kind !== "function") return this.callUnknown(operands, at);
    this.pass(operands, type.parameters, undefined, at);
    return amend(resultOf(type.returns), { varies: true });
  }

  /** With no operands, a lambda is called by code that is out of view, so only one that is not generic can be read. */
  callClosure(name: string, operands: readonly Value[] | undefined, at: number): Value {
    const { frame } = this;
    const { substitution, closures, uses } = frame.semantics;
    const closure = closures.named(name);
    if (!closure) return VARYING_VALUE;
    const { lambda, context } = closure;
    const written = lambda.parameters.map(({ declaration }) => substitution.typeOf(declaration.type, context));
    const isGeneric = lambda.template !== undefined || written.some(holdsAuto);
    if (isGeneric && !operands) return VARYING_VALUE;
    const parameterTypes = (operands ?? []).map((operand, i) => {
      const type = written[Math.min(i, written.length - 1)] ?? UNKNOWN_TYPE;
      return holdsAuto(type)
        ? deduceAuto(type, operand)
        : someType(type, ({ kind }) => kind === "parameter")
          ? deduceAuto({ kind: "reference", to: AUTO, rvalue: true }, operand)
          : type;
    });
    const target: Code = {
      entity: context.entity,
      bindings: context.bindings,
      closure: name,
      parameterTypes: isGeneric ? parameterTypes : undefined,
    };
    frame.add(target, at, "call");
    this.pass(operands ?? [], parameterTypes, target, at);
    return operands ? amend(resultOf(uses.of(target, context.unit).returns), { varies: true }) : VARYING_VALUE;
  }

  /** Records the call of what overload resolution left, and gives its result. */
  invoke(best: readonly Candidate[], site: Site): Value {
    const { frame } = this;
    const { semantics, initialisation } = frame;
    const { at, object } = site;
    const [chosen] = best;
    const target = codeOf(chosen);
    const dispatches = (each: Candidate): boolean =>
      !site.isQualified && !object?.isExact && semantics.specialMembers.isOverridable(each, object, frame.unit);
    const use = frame.add(target, at, site.access ?? (best.some(dispatches) ? "dispatch" : "call"));
    if (use && site.doubtful) use.doubtful = true;
    if (best.length > 1) {
      if (use) use.alternatives = best.map(codeOf);
      this.passToAny(best, at);
      if (object) initialisation.settle(object, "unknown", at);
      const results = best.map((each) => (holdsAuto(each.returns) ? UNKNOWN_TYPE : each.returns));
      const agree = results.every((each) => sameType(each, results[0]) === "same");
      return amend(resultOf(agree ? results[0] : UNKNOWN_TYPE), {
        varies: best.every((each) => this.varies(each, object)),
      });
    }
    const { entity, operands, parameters, part } = chosen;
    const syntax = entity.declaration.type?.kind === "function" && !part ? entity.declaration.type : undefined;
    if (object && !hasObjectParameter(entity)) {
      const takesConst = syntax !== undefined && (syntax.cv & 1) !== 0;
      const access = part ? "write" : !isMethod(entity) ? "none" : takesConst ? "const-reference" : "reference";
      initialisation.settle(object, access, at, { callee: target, position: -1 });
    }
    this.pass(operands, parameters, target, at);
    for (const [position, { defaultAt }] of syntax?.parameters.entries() ?? [])
      if (position >= operands.length && defaultAt >= 0)
        frame.add(extended(target, { defaultArgument: position }), at, "call");
    if (!part && neverReturns(entity)) frame.abort();
    return this.resultOfCall(chosen, target, object);
  }

  private resultOfCall(chosen: Candidate, target: Code, object: Value | undefined): Value {
    const { semantics, unit, guard } = this.frame;
    const varies = this.varies(chosen, object);
    const isDeduced = holdsAuto(chosen.returns);
    const mayBeConstant =
      !varies && chosen.operands.length === 0 && guard === When.Never && chosen.returns.kind === "builtin";
    const definition = isDeduced || mayBeConstant ? semantics.definitions.find(target, unit) : undefined;
    const isWorthReading = typeof definition === "object" && !this.mayRecurseForEver(definition);
    const code = isWorthReading ? semantics.uses.of(definition, unit) : undefined;
    const result = resultOf(isDeduced ? (code?.returns ?? UNKNOWN_TYPE) : chosen.returns);
    // Unoptimised code calls a `constexpr` function, unless the language asks for a constant.
    const constant = mayBeConstant ? code?.constant : undefined;
    // `std::move(x)` is still x, and `v[0]` is a part of v.
    const { library } = semantics;
    const whole = library.passesOn(chosen.entity)
      ? chosen.operands[0]
      : givesElement(chosen, library)
        ? object
        : undefined;
    const root = whole?.root;
    if (root) root.access = "unknown";
    return newValue(result.type, result.category, { isExact: result.isExact, varies, constant, root });
  }

  /**
   * In `template <int N> auto f() { if constexpr (N < size(text)) return f<N + 1>(); … }`, only a condition whose value
   * is not known ends the recursion. To follow it would reach the limits at each use, and give no type either.
   */
  private mayRecurseForEver({ entity: { declaration, placement }, bindings }: Code): boolean {
    const { mayBeDropped, context } = this.frame;
    if (!mayBeDropped || bindings.length === 0 || context.bindings.length === 0 || !declaration.body) return false;
    return placement.tokens.find(nameWordOf(context.entity), declaration.body) >= 0;
  }

  private varies({ entity, operands }: Candidate, object: Value | undefined): boolean {
    return (
      !has(entity.declaration, Is.Constexpr) ||
      operands.some(({ varies }) => varies) ||
      (isMethod(entity) && object?.varies === true)
    );
  }

  private pass(operands: readonly Value[], parameters: readonly Type[], callee: Code | undefined, at: number): void {
    const { initialisation } = this.frame;
    operands.forEach((operand, position) => {
      const type = parameters[position];
      if (!type) return initialisation.settle(operand, "read", at);
      initialisation.initialise(type, operand, at, callee && { callee, position });
      // The caller destroys what it passes by value.
      if (isClass(type)) initialisation.destroy(type, at);
    });
  }

  /** Where all the overloads that are left take an operand alike, that much is known. */
  private passToAny(best: readonly Candidate[], at: number): void {
    const { frame } = this;
    const [{ operands, parameters }] = best;
    for (const [i, operand] of operands.entries()) {
      const agree = best.every(
        (each) =>
          each.parameters[i] && each.operands[i] === operand && sameType(each.parameters[i], parameters[i]) === "same",
      );
      if (agree) this.pass([operand], [parameters[i]], undefined, at);
      // A template may never call the lambda that it is given.
      else
        frame.under(operand.type.kind === "closure" ? When.Perhaps : When.Always, () =>
          frame.initialisation.escape(operand, at),
        );
    }
  }

  private callByName(expression: CallExpression, name: Name): Value {
    const { frame } = this;
    const { expressions, semantics, context } = frame;
    const { at, text } = lastPart(name);
    const isPlain = name.parts.length === 1 && !name.global;
    if (isPlain && isTrait(text))
      return evaluateTrait(text, { start: name.end + 1, end: expression.end - 1 }, context, semantics);
    const meaning = expressions.resolve(name);
    if (meaning.kind === "outside" && UNEVALUATING_BUILT_INS.has(text)) return UNKNOWN_VALUE;
    const operands = expressions.values(expression.operands);
    if (meaning.kind === "invalid" || operands.some(({ type }) => type === INVALID_TYPE)) return INVALID_VALUE;
    const type =
      meaning.kind === "outside"
        ? semantics.names.outsideType(meaning, context)
        : meaning.kind === "type"
          ? meaning.type
          : undefined;
    if (type && (meaning.kind === "type" || type.kind === "builtin" || (type.kind === "outside" && type.isClass)))
      return this.makeTemporary(type, operands, expression.braces, at);
    if (meaning.kind === "values" && !semantics.isFunction(meaning.members[0].entity))
      return this.callValue(expressions.named(meaning, name, undefined), operands, at);
    if (meaning.kind !== "values" && meaning.kind !== "outside") return this.callUnknown(operands, at, false);

    const found = meaning.kind === "values" ? meaning.members : [];
    if (frame.isC)
      return found.length > 0 ? this.callInC(found[0], operands, at) : this.callOutside(text, name, operands);
    const isFree = ({ entity }: Member): boolean => !entity.parent || has(entity.declaration, Is.Friend);
    const looksFurther = isPlain && found.every(isFree);
    const functions = looksFurther ? [...found, ...associatedFunctions(text, operands, at, context, semantics)] : found;
    if (functions.length === 0) return this.callOutside(text, name, operands);
    const templateArguments = lastPart(name).templateArguments && meaning.templateArguments;
    const site = {
      at,
      object: found.some(({ entity }) => isMethod(entity)) ? frame.self : undefined,
      isQualified: !isPlain,
      doubtful: meaning.kind === "values" && meaning.doubtful,
    };
    const mayBeOther = (chosen: Candidate): boolean =>
      looksFurther && (mayFindMore(functions, operands, context, semantics) || this.mayBeStandard(chosen, at));
    return this.callFunctions(functions, templateArguments, operands, site, mayBeOther);
  }

  private callFunctions(
    functions: readonly Member[],
    templateArguments: readonly Type[] | undefined,
    operands: readonly Value[],
    site: Site,
    mayBeOther?: (chosen: Candidate) => boolean,
  ): Value {
    const { frame } = this;
    const { overloads, library } = frame.semantics;
    const best = overloads.best(
      overloads.viable(functions, { unit: frame.unit, operands, object: site.object, templateArguments }),
    );
    if (best.length > 0 && !mayBeOther?.(best[0])) return this.invoke(best, site);
    if (best.length > 0)
      return amend(UNKNOWN_VALUE, { varies: frame.under(When.Perhaps, () => this.invoke(best, site)).varies });
    if (site.object) frame.initialisation.settle(site.object, "unknown", site.at);
    const isWholeSet =
      frame.guard === When.Never && !site.doubtful && !functions.some(({ entity }) => library.declares(entity));
    return isWholeSet &&
      operands.every(({ type }) => !someType(type, ({ kind }) => kind === "outside" || kind === "unknown"))
      ? INVALID_VALUE
      : this.callUnknown(operands, site.at);
  }

  /** C has no overloading, and its declarations need not list the parameters. */
  private callInC(callee: Member, operands: readonly Value[], at: number): Value {
    const { frame } = this;
    const type = frame.semantics.overloads.typeOf(callee, frame.unit);
    frame.add(callee, at, "call");
    this.pass(operands, type.kind === "function" ? type.parameters : [], callee, at);
    if (neverReturns(callee.entity)) frame.abort();
    return amend(resultOf(type.kind === "function" ? type.returns : UNKNOWN_TYPE), { varies: true });
  }

  /** Of a function that a header outside the workspace declares, the compiler knows by itself, or nothing declares. */
  private callOutside(text: string, name: Name, operands: readonly Value[]): Value {
    const { frame } = this;
    const { at } = lastPart(name);
    if (text === "__builtin_expect" && operands.length > 0) {
      frame.initialisation.settle(operands[0], "read", at);
      return amend(operands[0], { category: "prvalue", root: undefined });
    }
    if (frame.isC && frame.when < When.Never) frame.undeclaredCalls.push({ name: text, at, when: frame.when });
    frame.addOutsideCall(text, at);
    const written = name.parts.map((part) => part.text).join("::");
    frame.addOutsideUse({ name: written, at, varies: operands.some(({ varies }) => varies) });
    const mayBeConstant =
      text.startsWith("__builtin") ||
      name.parts.some((part) => part.templateArguments) ||
      /^std::|constant/.test(written);
    return this.callUnknown(operands, at, !mayBeConstant);
  }

  private callUnknown(operands: readonly Value[], at: number, varies: boolean = true): Value {
    for (const operand of operands) this.frame.initialisation.escape(operand, at);
    return varies || operands.some((operand) => operand.varies) ? VARYING_VALUE : UNKNOWN_VALUE;
  }

  private makeTemporary(type: Type, operands: readonly Value[], braces: boolean, at: number): Value {
    const { expressions, initialisation } = this.frame;
    if (braces || operands.length < 2)
      return expressions.castTo(type, braces || operands.length === 0 ? listOf(operands) : operands[0], at, true);
    initialisation.construct(type, operands, "direct", at);
    return amend(resultOf(type), { varies: operands.some(({ varies }) => varies) });
  }

  /** Whether a function of `std` that the model leaves out may be a better match than the workspace's own. */
  private mayBeStandard({ entity, fits, patterns, operands }: Candidate, at: number): boolean {
    const { semantics, context } = this.frame;
    if (!FREE_FUNCTIONS.has(entity.declaration.name) || semantics.library.declares(entity)) return false;
    if (!patterns && fits.every(({ worst }) => worst === Rank.Exact)) return false;
    const isStandard = (type: Type): boolean =>
      type.kind === "outside" ||
      type.kind === "unknown" ||
      (type.kind === "class" && semantics.library.declares(type.entity));
    return operands.some(({ type }) => someType(type, isStandard)) || semantics.names.seesStd(context, at);
  }

  private namesFunctions(meaning: Meaning): meaning is Meaning & { kind: "values" } {
    return meaning.kind === "values" && this.frame.semantics.isFunction(meaning.members[0].entity);
  }
}

/** A sequence that is not `const` gives an element that can be changed, whether or not the caller changes it. */
function givesElement({ entity }: Candidate, library: LibraryModel): boolean {
  const { type } = entity.declaration;
  return (
    library.declares(entity) &&
    type?.kind === "function" &&
    type.cv === Cv.None &&
    GIVES_ELEMENT.test(entity.qualifiedName)
  );
}

export function codeOf({ entity, bindings, owner, part, parameters }: Candidate): Code {
  const code: Code = { entity, bindings, owner };
  if (part) code.part = part;
  else if (has(entity.declaration, Is.Abbreviated)) code.parameterTypes = parameters;
  return code;
}
