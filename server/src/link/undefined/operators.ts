/** What an operator does to its operands: call an overload, or give a built-in result. */
import { Namespace } from "../../sema/model";
import type { Entity } from "../../sema/model";
import { builtin, decayed, pointerTo, withoutReference } from "../../sema/types/operations";
import type { Type } from "../../sema/types/type";
import type { Expression } from "../../syntax/expressions";
import { commonResult, functionsIn } from "./calls";
import { Rank } from "./conversions";
import type { Evaluator } from "./evaluator";
import { isMethod, OverloadResolution } from "./overload-resolution";
import type { Candidate } from "./overload-resolution";
import { isStream, pointeeOf, referenceTakenBy, subscriptOf } from "./standard-library";
import { lvalue, resultOf, UNKNOWN_VALUE } from "./values";
import type { Value } from "./values";

const MEMBERS_ONLY = new Set(["=", "()", "[]", "->"]);
const COMPARISON = /^(==|!=|<|>|<=|>=|!)$/;
const LONGEST_ARROW_CHAIN = 4;
/** From the narrowest type that arithmetic gives to the widest. */
const ARITHMETIC = [
  "int",
  "unsigned int",
  "long",
  "unsigned long",
  "long long",
  "unsigned long long",
  "float",
  "double",
  "long double",
];

export class Operators {
  constructor(private readonly evaluator: Evaluator) {}

  apply({ operator, operands: written, at }: Expression & { kind: "operator" }): Value {
    const { evaluator } = this;
    const { recorder } = evaluator;
    const [first, second] = written;
    if (operator === ",") {
      evaluator.discard(first);
      return evaluator.valueInPlace(second);
    }
    if (operator === "&&" || operator === "||") {
      evaluator.test(first);
      evaluator.guarded(first, operator === "&&", second);
      return resultOf(builtin("bool"));
    }
    const operands = evaluator.values(written);
    const [left, right] = operands;
    if (operator === "delete" && left.type.kind === "pointer") recorder.delete(left.type.to, at);
    if (operator === "delete" || operator === "throw") return UNKNOWN_VALUE;
    const result = this.overloaded(operator, operands, at);
    if (result) return result;
    if (operator === "!") recorder.convert(left, builtin("bool"), at);
    if (operator === "&" && !right) recorder.bind(left);
    if (operator === "[]") {
      const key = referenceTakenBy(left.type, operator);
      if (key) recorder.initialiseFrom({ kind: "reference", to: key, rvalue: false }, right, at);
      else if (evaluator.conditions.varies(second)) recorder.bind(left);
    }
    return builtinResult(operator, left, right);
  }

  /** What `->` leads to. */
  arrow(value: Value, at: number): Value {
    for (let step = 0; step < LONGEST_ARROW_CHAIN && value.type.kind === "class"; step++)
      value = this.overloaded("->", [value], at) ?? UNKNOWN_VALUE;
    const pointee = pointeeOf(value.type);
    return pointee ? lvalue(pointee) : UNKNOWN_VALUE;
  }

  /** Undefined where no overload of the workspace can be meant. */
  overloaded(operator: string, operands: readonly Value[], at: number): Value | undefined {
    const { index, user, classes, calls } = this.evaluator;
    const holdsClass = (type: Type): boolean =>
      type.kind === "class" || (type.kind === "outside" && type.templateArguments.some(holdsClass));
    if (user.placement.tokens.language === "c" || !operands.some(({ type }) => holdsClass(type))) return undefined;
    const { type } = operands[0];
    const classArguments = type.kind === "class" ? type.templateArguments : [];
    const overloads = index.service(OverloadResolution);
    const viable = overloads.viable(this.candidatesFor(operator, operands, at), {
      user,
      operands,
      isOperator: true,
      classArguments,
    });
    // Since C++20 these are rewritten in terms of another.
    if (viable.length === 0 && operator === "!=") return this.overloaded("==", operands, at);
    if (viable.length === 0 && /^[<>]=?$/.test(operator) && this.overloaded("<=>", operands, at))
      return resultOf(builtin("bool"));
    if (viable.length === 0) return undefined;
    const chosen = overloads.best(viable);
    if (chosen && this.outranksTheUnseen(chosen, operator, operands))
      return calls.invoke(chosen, { at, runs: true, classArguments }, classes.isVirtual(chosen.entity));
    if (isStream(type)) return lvalue(type);
    // Every overload of a chained `<<` commonly gives the same.
    return operator === "<<" && viable.every(({ entity }) => isMethod(entity)) ? commonResult(viable) : UNKNOWN_VALUE;
  }

  private candidatesFor(operator: string, operands: readonly Value[], at: number): Entity[] {
    const { index, user, classes, calls } = this.evaluator;
    const { lookup } = index;
    const name = `operator${operator}`;
    const place = { entity: user, at };
    const definition = classes.definitionOf(operands[0].type, user);
    // Every class has an `operator=` of its own, which hides those of its bases.
    const inherits = operator !== "=" || (definition && lookup.membersOf(definition).has(name));
    const members = definition && inherits ? functionsIn(lookup.member(definition, name, place, "any")) : [];
    if (MEMBERS_ONLY.has(operator)) return members;
    const owner = lookup.ownerOf(user);
    let nearest: Entity[] = [];
    let scope: Namespace | undefined = owner instanceof Namespace ? owner : (owner ?? user).namespace;
    for (; scope && nearest.length === 0; scope = scope.parent)
      nearest = functionsIn(lookup.member(scope, name, place, "any"));
    return [...new Set([...members, ...nearest, ...calls.associatedFunctions(name, operands, at)])];
  }

  /** The built-in operators, the standard library's and the implicit assignments compete too. */
  private outranksTheUnseen(
    { fits, parameters, isTemplate }: Candidate,
    operator: string,
    operands: readonly Value[],
  ): boolean {
    const { classes, user } = this.evaluator;
    const [left] = operands;
    const isPlain = (i: number): boolean => fits[i].worst < Rank.UserDefined;
    if (operands.every((_, i) => isPlain(i))) return !isTemplate || operands.some(({ type }) => type.kind === "class");
    if (operator === "=") {
      const taken = parameters.length > 0 ? withoutReference(parameters[0]) : undefined;
      return (
        fits[1].worst !== Rank.None &&
        taken?.kind === "class" &&
        left.type.kind === "class" &&
        taken.name === left.type.name
      );
    }
    if (left.type.kind === "unknown" && (operator === "<<" || operator === ">>")) return false;
    return operands.some(({ type }, i) => {
      const definition = classes.definitionOf(type, user);
      return isPlain(i) && definition && classes.isInView(definition) && classes.conversionsOf(definition).length === 0;
    });
  }
}

function builtinResult(operator: string, left: Value, right: Value | undefined): Value {
  const { type } = left;
  const inner = operator === "[]" ? subscriptOf(type) : operator === "*" && !right ? pointeeOf(type) : undefined;
  if (inner) return lvalue(inner);
  if (COMPARISON.test(operator)) return resultOf(builtin("bool"));
  if (operator === "&" && !right) return type.kind === "unknown" ? UNKNOWN_VALUE : resultOf(pointerTo(type));
  if (operator.endsWith("=") || operator === "++" || operator === "--" || isStream(type)) return lvalue(type);
  const other = (right ?? left).type;
  if (operator === "+" && [type, other].some((each) => each.kind === "outside" && each.name === "std::string"))
    return resultOf(decayed(type.kind === "outside" ? type : other));
  if (decayed(type).kind === "pointer" && other.kind === "builtin" && /^[-+]$/.test(operator))
    return resultOf(decayed(type));
  if (type.kind !== "builtin" || other.kind !== "builtin") return UNKNOWN_VALUE;
  const names = operator === "<<" || operator === ">>" ? [type.name] : [type.name, other.name];
  return resultOf(builtin(ARITHMETIC[Math.max(0, ...names.map((name) => ARITHMETIC.indexOf(name)))]));
}
