/** Which function a call means: by lookup, by argument-dependent lookup, and then by its arguments. */
import { hasQualifier, isLocal, isTemplated } from "../../sema/entities";
import type { Entity, Namespace, Placement } from "../../sema/model";
import { declaresType } from "../../sema/names/found";
import type { Found } from "../../sema/names/found";
import { constIf, decayed, substitute } from "../../sema/types/operations";
import { isStandardClass, unprefixed, withStandardPrefix } from "../../sema/types/standard-types";
import { compareTypes, someType } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import type { Expression } from "../../syntax/expressions";
import { Cv, has, Is } from "../../syntax/facts";
import { lastPart } from "../../syntax/names";
import type { Name } from "../../syntax/names";
import { Rank } from "./conversions";
import type { Evaluator } from "./evaluator";
import { OverloadResolution } from "./overload-resolution";
import type { Candidate } from "./overload-resolution";
import * as library from "./standard-library";
import { lvalue, resultOf, UNKNOWN_VALUE } from "./values";
import type { Reference, Value } from "./values";

type CallExpression = Expression & { kind: "call" };

export class Calls {
  constructor(private readonly evaluator: Evaluator) {}

  call(expression: CallExpression): Value {
    const { evaluator } = this;
    const { callee } = expression;
    if (callee.kind === "name") return this.callByName(expression, callee.name);
    if (callee.kind !== "member") return this.callValue(evaluator.value(callee), expression);
    const { name } = callee;
    const object = evaluator.objectOf(callee);
    const found = evaluator.memberOf(object, name);
    if (!found) return this.callStandardMethod(object, lastPart(name).text, expression);
    if (found.kind !== "entities" || !evaluator.isFunction(found.entities[0]))
      return this.callValue(evaluator.named(found, name, object), expression);
    return this.callFunctions(found.entities, name, evaluator.values(expression.operands), object, false);
  }

  private callByName(expression: CallExpression, name: Name): Value {
    const { evaluator } = this;
    const found = evaluator.resolve(name);
    const [first] = found.kind === "entities" ? found.entities : [];
    const isType = found.kind === "outside" ? isStandardClass(withStandardPrefix(found.name)) : namesType(found);
    if (isType) return this.makeTemporary(expression, name);
    if (found.kind !== "outside" && !(first && evaluator.isFunction(first)))
      return this.callValue(evaluator.named(found, name, evaluator.self), expression);
    const operands = evaluator.values(expression.operands);
    const isFree = !first?.parent || has(first.declaration, Is.Friend);
    const looksFurther = isFree && name.parts.length === 1 && !name.global;
    const functions = [
      ...functionsIn(found),
      ...(looksFurther ? this.associatedFunctions(name.parts[0].text, operands, name.start) : []),
    ];
    if (functions.length === 0 && found.kind === "outside")
      return this.callStandardFunction(found.name, name, operands);
    if (looksFurther && this.mayFindMore(functions, operands)) return UNKNOWN_VALUE;
    return this.callFunctions(functions, name, operands, evaluator.self, found.kind === "entities" && found.doubtful);
  }

  /** Whether an operand of unknown type might bring in a function from its own namespace. */
  private mayFindMore(functions: readonly Entity[], operands: readonly Value[]): boolean {
    const { index, user } = this.evaluator;
    const isKnown = operands.every(({ type }) => !someType(type, ({ kind }) => kind === "unknown"));
    if (isKnown || user.placement.tokens.language === "c" || isLocal(functions[0])) return false;
    const inView = new Set(functions.map(({ qualifiedName }) => qualifiedName));
    const isRival = (other: Entity): boolean =>
      other.declaration.kind === "function" &&
      !inView.has(other.qualifiedName) &&
      !hasQualifier(other) &&
      user.placement.home.visitOf.has(other.placement);
    const namesakes = index.table.outsideClassesNamed(functions[0].declaration.name);
    // A template also finds what is declared after it.
    return (
      namesakes.some(isRival) ||
      (isTemplated(user) &&
        functions.some((each) => !isTemplated(each)) &&
        namesakes.some(
          (each) =>
            !functions.includes(each) &&
            functions.every((own) => index.identity.compareSignatures(own, each) !== "same"),
        ))
    );
  }

  private makeTemporary({ operands, braces, at }: CallExpression, name: Name): Value {
    const { evaluator } = this;
    const type = evaluator.typeOf({ kind: "named", at: name.start, elaborated: false, cv: Cv.None });
    evaluator.recorder.construct(type, evaluator.values(operands), braces ? "braces" : "direct", at);
    return resultOf(type);
  }

  /** A pointer to a function, or an object with an `operator()`. */
  private callValue(callee: Value, { operands, at }: CallExpression): Value {
    const values = this.evaluator.values(operands);
    const type = callee.type.kind === "pointer" ? callee.type.to : callee.type;
    if (type.kind === "function") return resultOf(substitute(type.returns, []));
    return this.evaluator.operators.overloaded("()", [callee, ...values], at) ?? UNKNOWN_VALUE;
  }

  private callFunctions(
    functions: readonly Entity[],
    name: Name,
    operands: Value[],
    object: Value | undefined,
    doubtful: boolean,
  ): Value {
    const { evaluator } = this;
    const { index, user, classes } = evaluator;
    const { at, text, templateArguments } = lastPart(name);
    const [first] = functions;
    const reference = { at, runs: true, doubtful, classArguments: evaluator.classArgumentsOf(first, name, object) };
    // C has no overloading, and its declarations need not list the parameters.
    if (user.placement.tokens.language === "c") {
      evaluator.recorder.add({ ...reference, entity: first });
      return UNKNOWN_VALUE;
    }
    const overloads = index.service(OverloadResolution);
    const ownArguments = templateArguments && evaluator.argumentsOf(name, lastPart(name));
    const viable = overloads.viable(functions, {
      user,
      operands,
      object,
      classArguments: reference.classArguments,
      ownArguments,
    });
    const chosen = overloads.best(viable);
    if (!chosen) return commonResult(viable);
    const mayBeStandard =
      (!chosen.entity.parent || isLocal(chosen.entity)) && name.parts.length === 1 && library.isStandardFunction(text);
    if (mayBeStandard && !isPlainlyMeant(chosen) && this.searchesStd(operands)) return UNKNOWN_VALUE;
    const dispatches = name.parts.length === 1 && classes.isVirtual(chosen.entity);
    return this.invoke(chosen, reference, dispatches);
  }

  /** Whether an unqualified call may also look in `std`, by its operands or by a `using`. */
  private searchesStd(operands: readonly Value[]): boolean {
    if (operands.some(({ type }) => someType(type, ({ kind }) => kind === "outside" || kind === "unknown")))
      return true;
    const { index, user } = this.evaluator;
    return (
      index.lookup.locals.of(user).all.some(nominatesStd) || [...user.placement.home.visitOf.keys()].some(opensStd)
    );
  }

  /** A call that `dispatches` goes through the vtable, and so does not name the symbol. */
  invoke(chosen: Candidate, reference: Omit<Reference, "entity">, dispatches: boolean): Value {
    const { recorder } = this.evaluator;
    if (!dispatches)
      recorder.add({
        ...reference,
        entity: chosen.entity,
        ownArguments: chosen.ownArguments,
        operandCount: chosen.operands.length,
      });
    recorder.passOperands(chosen, reference.at);
    return resultOf(chosen.returns);
  }

  /** [basic.lookup.argdep]: the functions in the namespaces of the operands' classes, and their friends. */
  associatedFunctions(name: string, operands: readonly Value[], at: number): Entity[] {
    const { index, user, classes, instance } = this.evaluator;
    const namespaces = new Set<Namespace>();
    const friends = new Set<Entity>();
    const associate = (type: Type): boolean => {
      if (type.kind !== "class") return false;
      const definition = classes.definitionOf(type, user);
      const { parent } = type.entity;
      for (const each of [
        ...(definition ? classes.lineageOf(definition) : [type.entity]),
        ...(parent ? [parent] : []),
      ]) {
        namespaces.add(each.namespace);
        for (const member of each.members)
          if (member.declaration.name === name && has(member.declaration, Is.Friend) && member.qualifiedName)
            friends.add(member);
      }
      return false;
    };
    for (const { type } of operands) someType(type, associate);
    const members = [...namespaces].flatMap((each) =>
      functionsIn(index.lookup.member(each, name, instance?.point ?? { entity: user, at }, "any")),
    );
    return [...members, ...friends];
  }

  private callStandardFunction(qualified: string, written: Name, operands: Value[]): Value {
    const { recorder, operators } = this.evaluator;
    const name = unprefixed(qualified);
    const { at } = lastPart(written);
    const [first] = operands;
    if (library.takesReferences(name)) for (const operand of operands) recorder.bind(operand);
    if (name === "move" && operands.length === 1) return { type: first.type, category: "xvalue" };
    if ((name === "min" || name === "max") && operands.length === 2 && !first.items) {
      operators.overloaded(
        "<",
        operands.map(({ type }) => lvalue(type)),
        at,
      );
      return { type: constIf(true, decayed(first.type)), category: "lvalue" };
    }
    const operator = library.operatorAppliedBy(name, operands.length);
    const element = operator && library.pointeeOf(first.type);
    if (operator && element) operators.overloaded(operator, [lvalue(element), operands[2] ?? lvalue(element)], at);
    const [made] = /^make_(unique|shared)$|_pointer_cast$/.test(name)
      ? this.evaluator.argumentsOf(written, lastPart(written))
      : [];
    if (!made) return UNKNOWN_VALUE;
    if (name.startsWith("make"))
      recorder.construct(made, made.kind === "array" ? [] : forwarded(operands), "direct", at);
    if (name === "make_shared") recorder.destroy(made, at);
    return resultOf(library.standardType(name === "make_unique" ? "unique_ptr" : "shared_ptr", made));
  }

  private callStandardMethod({ type }: Value, name: string, expression: CallExpression): Value {
    const { recorder } = this.evaluator;
    const operands = this.evaluator.values(expression.operands);
    const taken = operands.length === 1 ? library.referenceTakenBy(type, name) : undefined;
    const element = library.isSequence(type) ? library.elementOf(type) : undefined;
    if (taken) recorder.initialiseFrom({ kind: "reference", to: taken, rvalue: false }, operands[0], expression.at);
    if (taken && element && operands[0].category === "lvalue")
      recorder.initialiseFrom(element, operands[0], expression.at);
    if (element && /^emplace_(back|front)$/.test(name)) {
      for (const operand of operands) recorder.bind(operand);
      recorder.construct(element, forwarded(operands), "direct", expression.at);
    }
    return library.standardMethod(type, name);
  }
}

function nominatesStd({ declaration: { kind, name } }: Entity): boolean {
  return kind === "using-namespace" && name === "std";
}

const openingStd = new WeakMap<Placement, boolean>();

function opensStd(placement: Placement): boolean {
  let answer = openingStd.get(placement);
  if (answer === undefined) openingStd.set(placement, (answer = placement.entities.some(nominatesStd)));
  return answer;
}

export function namesType(found: Found): boolean {
  if (found.kind === "outside") return /(_t|^std::string)$/.test(found.name);
  if (found.kind === "template-parameter") return found.parameter.kind === "type";
  return found.kind === "entities" && declaresType(found.entities[0].declaration);
}

export function functionsIn(found: Found): Entity[] {
  return found.kind === "entities" ? found.entities.filter(({ declaration }) => declaration.kind === "function") : [];
}

/** As they come out of `std::forward`. */
function forwarded(operands: readonly Value[]): Value[] {
  return operands.map((each) => (each.category === "prvalue" ? { type: each.type, category: "xvalue" } : each));
}

/** No template of the standard library could suit the operands better. */
function isPlainlyMeant({ fits, isTemplate }: Candidate): boolean {
  return !isTemplate && fits.every(({ worst }) => worst === Rank.Exact);
}

/** Where the overload is not known, the result may still be. */
export function commonResult(candidates: readonly Candidate[]): Value {
  const [first] = candidates;
  const agree = first && candidates.every(({ returns }) => compareTypes(returns, first.returns) === "same");
  return agree ? resultOf(first.returns) : UNKNOWN_VALUE;
}
