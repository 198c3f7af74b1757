/** What an operator does to its operands: call an overload, or give a built-in result. */
import type { Expression } from "../../syntax/body/tree";
import { Cv } from "../../syntax/facts";
import { isMethod } from "../classes";
import { NO_BINDINGS } from "../instantiation/context";
import type { Member } from "../instantiation/context";
import { Namespace } from "../model";
import { associatedFunctions } from "../overloads/argument-dependent-lookup";
import type { Candidate } from "../overloads/candidates";
import { isClass, isOpaque, Rank } from "../overloads/conversions";
import { builtin, decayed, isConst, UNKNOWN_TYPE } from "../types/operations";
import { standardTypedef } from "../types/standard-types";
import { INVALID_TYPE } from "../types/type";
import type { Type } from "../types/type";
import { arithmeticResult, fold, foldUnary } from "./arithmetic";
import { awaitValue, yieldValue } from "./coroutines";
import type { Frame } from "./frame";
import { When } from "./use";
import { amend, BOOL, INT, INVALID_VALUE, lvalue, newValue, resultOf, UNKNOWN_VALUE, VARYING_VALUE } from "./values";
import type { Value } from "./values";

const MEMBERS_ONLY = new Set(["=", "()", "[]", "->"]);
const COMPARISON = /^(==|!=|<|>|<=|>=)$/;
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;
const LONGEST_ARROW_CHAIN = 8;

export class Operators {
  constructor(private readonly frame: Frame) {}

  apply(expression: Expression & { kind: "subscript" | "unary" | "binary" }): Value {
    const { expressions } = this.frame;
    const { at } = expression;
    if (expression.kind === "subscript")
      return this.subscript(expressions.value(expression.object), expressions.values(expression.operands), at);
    const { operator } = expression;
    if (expression.kind === "unary")
      return this.unary(operator, expressions.value(expression.operand), expression.postfix, at);
    const left = expressions.value(expression.left);
    if ((operator === "&&" || operator === "||") && !this.mayOverload(operator, left, at))
      return this.logical(operator, left, () => expressions.value(expression.right), at);
    return this.combine(operator, left, expressions.value(expression.right), at);
  }

  /** A binary operator on operands that have both been evaluated. */
  combine(operator: string, left: Value, right: Value, at: number): Value {
    const { initialisation } = this.frame;
    if (left.type === INVALID_TYPE || right.type === INVALID_TYPE) return INVALID_VALUE;
    if (operator === ".*" || operator === "->*") {
      initialisation.settle(left, operator === ".*" ? "unknown" : "read", at);
      initialisation.settle(right, "read", at);
      return right.type.kind === "pointer" ? lvalue(right.type.to) : VARYING_VALUE;
    }
    const result = this.overloaded(operator, [left, right], at);
    if (result) return result;
    if (operator === ",") {
      initialisation.settle(left, "none", at);
      // In `decltype(test, true_type())`, the test may be what fails.
      return left.type.kind === "unknown" && this.frame.guard === When.Never ? UNKNOWN_VALUE : right;
    }
    if (operator === "&&" || operator === "||") return this.logical(operator, left, () => right, at);
    if (ASSIGNMENT.test(operator)) {
      if (isOpaque(left.type) || isClass(left.type)) initialisation.escape(right, at);
      else
        initialisation.initialise(
          operator === "=" ? left.type : isClass(right.type) ? left.type : right.type,
          right,
          at,
        );
      initialisation.settle(left, operator === "=" ? "write" : "update", at);
      return amend(lvalue(left.type), { root: undefined });
    }
    const isUnseen = !this.frame.isC && (isOpaque(left.type) || isOpaque(right.type));
    if (this.hasNoOperator([left, right])) return INVALID_VALUE;
    // `in >> n` may be no shift.
    const mayBeInput = operator === ">>" && !this.frame.isC && isOpaque(left.type) && !isConst(right.type);
    const operands = [left, mayBeInput ? amend(right, { root: undefined }) : right];
    const [a, b] = operands.map((operand) => this.operandOfBuiltIn(operand, isUnseen, at));
    const type = COMPARISON.test(operator) ? BOOL : this.binaryType(operator, decayed(a.type), decayed(b.type));
    // A stream from another library gives itself back, whatever it is given.
    if (type.kind === "unknown" && left.type.kind === "outside" && /^(<<|>>)$/.test(operator))
      return amend(lvalue(left.type), { varies: true });
    return newValue(
      isUnseen && this.frame.guard === When.Never && type !== BOOL ? UNKNOWN_TYPE : type,
      "prvalue",
      fold(operator, a, b, type),
    );
  }

  unary(operator: string, operand: Value, postfix: boolean, at: number): Value {
    const { frame } = this;
    const { initialisation } = frame;
    if (operand.type === INVALID_TYPE) return INVALID_VALUE;
    if (operator === "co_await") return awaitValue(operand, at, frame, true);
    if (operator === "co_yield") return yieldValue(operand, at, frame);
    const result = this.overloaded(operator, postfix ? [operand, resultOf(INT)] : [operand], at);
    if (result) return result;
    if (operator === "&") {
      initialisation.settle(operand, "address", at);
      if (operand.overloads) return operand;
      const type: Type = { kind: "pointer", to: operand.type, memberOf: operand.owner, cv: Cv.None };
      return newValue(operand.type.kind === "unknown" ? UNKNOWN_TYPE : type, "prvalue");
    }
    if (operator === "++" || operator === "--") {
      initialisation.settle(operand, "update", at);
      return newValue(operand.type, postfix ? "prvalue" : "lvalue", { varies: true });
    }
    if (operator === "*") return this.dereference(this.operandOfBuiltIn(operand, false, at), operand);
    const value = operator === "!" ? initialisation.test(operand, at) : this.operandOfBuiltIn(operand, false, at);
    const type =
      operator === "!"
        ? BOOL
        : (arithmeticResult(value.type, value.type) ?? (value.type.kind === "pointer" ? value.type : UNKNOWN_TYPE));
    return newValue(type, "prvalue", foldUnary(operator, value, type));
  }

  /** What `->` leads to. */
  arrow(value: Value, at: number): Value {
    for (let step = 0; step < LONGEST_ARROW_CHAIN && isClass(value.type); step++)
      value = this.overloaded("->", [value], at) ?? VARYING_VALUE;
    this.frame.initialisation.settle(value, isOpaque(value.type) ? "unknown" : "read", at);
    return this.dereference(value, value);
  }

  /** Undefined where no overload can be meant. */
  overloaded(operator: string, operands: readonly Value[], at: number): Value | undefined {
    const { frame } = this;
    const { overloads } = frame.semantics;
    if (frame.isC || !operands.some(({ type }) => type.kind === "class")) return undefined;
    const call = { unit: frame.unit, operands, isOperator: true };
    const viable = [
      ...overloads.viable(this.functionsFor(operator, operands, at), call),
      ...this.implicitAssignments(operator, operands),
    ];
    const suitable = viable.filter((each) => this.takesOwnType(each, operands));
    if (suitable.length === 0) return this.rewritten(operator, operands, at);
    const best = overloads.best(suitable);
    const isMember = ({ entity, part }: Candidate): boolean => part !== undefined || isMethod(entity);
    const invoke = (): Value => frame.calls.invoke(best, { at, object: isMember(best[0]) ? operands[0] : undefined });
    if (best.some((each) => this.outranksTheUnseen(each, operator, operands))) return invoke();
    const { varies } = frame.under(When.Perhaps, invoke);
    return /^(<<|>>)$/.test(operator) &&
      isClass(operands[0].type) &&
      best.every((each) => each.returns.kind === "reference")
      ? lvalue(best[0].returns)
      : amend(UNKNOWN_VALUE, { varies });
  }

  /** Since C++20 a comparison may be made through another, or with its operands swapped. */
  private rewritten(operator: string, operands: readonly Value[], at: number): Value | undefined {
    const through = operator === "!=" ? "==" : /^[<>]=?$/.test(operator) ? "<=>" : undefined;
    const result = through && this.overloaded(through, operands, at);
    return result ? amend(resultOf(BOOL), { varies: result.varies }) : undefined;
  }

  private subscript(object: Value, operands: readonly Value[], at: number): Value {
    const { initialisation } = this.frame;
    const result = this.overloaded("[]", [object, ...operands], at);
    if (result) return result;
    for (const operand of operands) initialisation.settle(operand, isOpaque(object.type) ? "unknown" : "read", at);
    const varies = object.varies || operands.some((operand) => operand.varies);
    if (object.type.kind !== "array")
      return amend(this.dereference(this.operandOfBuiltIn(object, isOpaque(object.type), at), object), { varies });
    // The compiler takes an element of a constant from its initialiser, but only if it knows which.
    if (object.root && !object.varies && varies) object.root.access = "address";
    return newValue(object.type.of, "lvalue", { varies, root: object.root, isExact: true });
  }

  private dereference(pointer: Value, written: Value): Value {
    const type = decayed(pointer.type);
    if (type.kind === "builtin" && type.name !== "auto")
      return this.frame.guard === When.Never ? INVALID_VALUE : VARYING_VALUE;
    // Only `this` carries `isExact` for what it points at.
    const isExact =
      written.type.kind === "pointer" &&
      written.category === "prvalue" &&
      written.isExact === true &&
      written.root === undefined &&
      written.type.to === this.frame.self?.type;
    return type.kind === "pointer" ? amend(lvalue(type.to), { isExact }) : VARYING_VALUE;
  }

  /** The right operand is evaluated only if the left does not decide. */
  private logical(operator: string, left: Value, evaluateRight: () => Value, at: number): Value {
    const { frame } = this;
    const first = frame.initialisation.test(left, at);
    const deciding = Number(operator === "||");
    let second = UNKNOWN_VALUE;
    const goOn = (): void => void (second = frame.initialisation.test(evaluateRight(), at));
    const stop = (): void => undefined;
    frame.branch(first, deciding ? stop : goOn, deciding ? goOn : stop);
    if (first.type === INVALID_TYPE || second.type === INVALID_TYPE) return INVALID_VALUE;
    const constants = [first, second].map(({ constant }) =>
      constant === undefined ? undefined : Number(constant !== 0),
    );
    const constant = constants.includes(deciding) ? deciding : constants.includes(undefined) ? undefined : 1 - deciding;
    const varies =
      constant === undefined && [first, second].every((each) => each.varies || each.constant !== undefined);
    return newValue(BOOL, "prvalue", { constant, varies });
  }

  private mayOverload(operator: string, left: Value, at: number): boolean {
    return isClass(left.type) && this.functionsFor(operator, [left], at).length > 0;
  }

  /** A class goes through its one conversion function. */
  private operandOfBuiltIn(operand: Value, isUnseen: boolean, at: number): Value {
    const { initialisation } = this.frame;
    if (isClass(operand.type) && !isUnseen) return initialisation.convertToScalar(operand, at);
    initialisation.settle(operand, isUnseen && operand.type.kind !== "builtin" ? "unknown" : "read", at);
    return operand;
  }

  /** Whether, with no overload found, the expression certainly does not compile. Templates test for just that. */
  private hasNoOperator(operands: readonly Value[]): boolean {
    const { classes, specialMembers, library } = this.frame.semantics;
    if (this.frame.guard !== When.Never || operands.some(({ type }) => isOpaque(type))) return false;
    const own = operands.filter(({ type }) => isClass(type) && !library.declares(type.entity));
    return own.some(({ type }) => {
      const instance = classes.instanceOf(type, this.frame.unit);
      return (
        instance !== undefined && classes.isInView(instance) && specialMembers.conversionsOf(instance).length === 0
      );
    });
  }

  private binaryType(operator: string, a: Type, b: Type): Type {
    if (a.kind === "pointer" && b.kind === "pointer")
      return builtin(standardTypedef("ptrdiff_t", this.frame.unit.request.toolchain) ?? "long");
    if (a.kind === "pointer" || b.kind === "pointer")
      return /^[-+]$/.test(operator) && !isOpaque(a) ? (a.kind === "pointer" ? a : b) : UNKNOWN_TYPE;
    return arithmeticResult(a, operator === "<<" || operator === ">>" ? a : b) ?? UNKNOWN_TYPE;
  }

  private functionsFor(operator: string, operands: readonly Value[], at: number): Member[] {
    const { semantics, context, unit } = this.frame;
    const { classes } = semantics;
    const name = `operator${operator}`;
    const instance = isClass(operands[0].type) ? classes.instanceOf(operands[0].type, unit) : undefined;
    // Every class has an `operator=` of its own, which hides those of its bases.
    const inherits = operator !== "=" || (instance && classes.ownMembers(instance, name).length > 0);
    const meaning = instance && inherits ? classes.member(instance, name, "any") : undefined;
    const members = meaning?.kind === "values" ? meaning.members : [];
    if (MEMBERS_ONLY.has(operator)) return members;
    return [
      ...members,
      ...this.nearestNonMembers(name, at),
      ...associatedFunctions(name, operands, at, context, semantics),
    ];
  }

  private nearestNonMembers(name: string, at: number): Member[] {
    const { entity } = this.frame.context;
    const lookup = this.frame.semantics.lookupFor(entity);
    let owner = lookup.ownerOf(entity);
    while (owner && !(owner instanceof Namespace)) owner = lookup.ownerOf(owner);
    for (let scope: Namespace | undefined = owner ?? entity.namespace; scope; scope = scope.parent) {
      const found = lookup.member(scope, name, { entity, at }, "any");
      if (found.kind === "entities")
        return found.entities.map((each) => ({ entity: each, bindings: NO_BINDINGS, owner: undefined }));
    }
    return [];
  }

  private implicitAssignments(operator: string, [object, ...rest]: readonly Value[]): Candidate[] {
    const { classes, specialMembers, overloads } = this.frame.semantics;
    const instance =
      operator === "=" && isClass(object.type) ? classes.instanceOf(object.type, this.frame.unit) : undefined;
    const parts = instance ? specialMembers.implicitAssignmentsOf(instance) : [];
    return parts.flatMap(
      (part) => (instance && overloads.implicit(instance, part, rest, this.frame.unit, false)) ?? [],
    );
  }

  /** With no class among the operands, an overload counts only if it takes one of the enums as it is: [over.match.oper]. */
  private takesOwnType({ fits }: Candidate, operands: readonly Value[]): boolean {
    const hasClass = operands.some(({ type }) => isClass(type) || isOpaque(type));
    return hasClass || operands.some(({ type }, i) => type.kind === "class" && fits[i].best === Rank.Exact);
  }

  /** The built-in operators compete too, and those of libraries that are out of view. */
  private outranksTheUnseen({ fits, entity }: Candidate, operator: string, operands: readonly Value[]): boolean {
    const { classes, specialMembers, library } = this.frame.semantics;
    const isPlain = (i: number): boolean => fits[i].worst < Rank.UserDefined;
    if (MEMBERS_ONLY.has(operator) || operands.every((_, i) => isPlain(i))) return true;
    if (operands[0].type.kind === "unknown" && (operator === "<<" || operator === ">>")) return false;
    return operands.some(({ type }, i) => {
      const instance = isPlain(i) && isClass(type) ? classes.instanceOf(type, this.frame.unit) : undefined;
      if (
        !instance ||
        (library.declares(instance.definition) &&
          !library.declares(entity) &&
          !operands.some((each) => each.type.kind === "class" && !library.declares(each.type.entity)))
      )
        return false;
      return classes.isInView(instance) && specialMembers.conversionsOf(instance, true).length === 0;
    });
  }
}
