/** Works out the types of expressions in one function or initialiser, and records what they certainly use. */
import { Classes } from "../../sema/classes";
import { isField, isLocal, isTemplated } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import type { Found } from "../../sema/names/found";
import { constIf, isConst, pointerTo, substitute, UNKNOWN_TYPE } from "../../sema/types/operations";
import type { Bindings } from "../../sema/types/operations";
import { compareTypes } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import { ExpressionReader } from "../../syntax/expressions";
import type { Expression } from "../../syntax/expressions";
import { Cv, has, Is } from "../../syntax/facts";
import type { TokenRange, TypeSyntax } from "../../syntax/facts";
import { lastPart } from "../../syntax/names";
import type { Name, NamePart } from "../../syntax/names";
import type { LinkedIndex } from "../linked-index";
import { Calls, namesType } from "./calls";
import { Conditions } from "./conditions";
import { Operators } from "./operators";
import { isInClassConstant, Recorder } from "./recorder";
import { standardField, standardObject } from "./standard-library";
import { literalAt, lvalue, resultOf } from "./values";
import { UNKNOWN_VALUE } from "./values";
import type { Instance, Value } from "./values";
import { Variables } from "./variables";

export class Evaluator {
  readonly recorder: Recorder;
  readonly reader: ExpressionReader;
  readonly classes: Classes;
  readonly conditions: Conditions;
  readonly calls: Calls;
  readonly operators: Operators;
  readonly variables: Variables;
  readonly bindings: Bindings;
  /** In a member of a local class, `this` is not the user's. */
  isInLocalClass = false;

  /** `user` is the function or variable whose code it is. `runBlock` takes the body of a lambda. */
  constructor(
    readonly index: LinkedIndex,
    readonly user: Entity,
    readonly instance: Instance | undefined,
    private readonly runBlock: (block: TokenRange) => void,
  ) {
    this.classes = index.service(Classes);
    this.recorder = new Recorder(index, user);
    this.reader = new ExpressionReader(user.placement.tokens, (name) => namesType(this.resolve(name)));
    this.conditions = new Conditions(index, user, this.reader);
    this.bindings = instance?.bindings ?? [];
    this.variables = new Variables(this);
    this.calls = new Calls(this);
    this.operators = new Operators(this);
  }

  resolve(name: Name): Found {
    const { lookup } = this.index;
    const place = { entity: this.user, at: name.start };
    const found = lookup.resolve(name, place, "any");
    if (found.kind !== "unknown" || !this.instance || name.parts.length !== 2) return found;
    // `T::make`, once `T` is known.
    const first = lookup.resolve(name, place, "type", 1);
    const given = first.kind === "template-parameter" ? this.bindings[first.depth]?.[first.index] : undefined;
    const definition = given && this.classes.definitionOf(given, this.user);
    return definition ? lookup.member(definition, name.parts[1].text, place, "any") : found;
  }

  typeOf(syntax: TypeSyntax): Type {
    return substitute(this.index.types.resolve(syntax, this.user), this.bindings);
  }

  /** What `*this` is. */
  get self(): Value | undefined {
    const { type } = this.user.declaration;
    const owner = this.index.identity.classOf(this.user);
    if (!owner || this.isInLocalClass) return undefined;
    const isConstMethod = type?.kind === "function" && (type.cv & Cv.Const) !== 0;
    return lvalue(constIf(isConstMethod, this.classes.typeOf(owner, this.classArguments)));
  }

  /** Those of the class that the user is a member of. */
  get classArguments(): Type[] {
    const owner = this.instance && this.index.identity.classOf(this.user);
    return (owner && isTemplated(owner) && this.bindings[0]?.map((type) => type ?? UNKNOWN_TYPE)) || [];
  }

  /** The template arguments that are written after one part of a name. */
  argumentsOf(name: Name, part: NamePart): Type[] {
    return this.index.types
      .argumentsIn({ ...name, parts: [part] }, this.user)
      .map((type) => substitute(type, this.bindings));
  }

  values(expressions: readonly Expression[]): Value[] {
    return expressions.map((expression) => this.value(expression));
  }

  /** A temporary that the expression makes is destroyed after it. */
  value(expression: Expression): Value {
    const value = this.valueInPlace(expression);
    if (value.category === "prvalue") this.recorder.destroy(value.type, expression.at);
    return value;
  }

  /** For an expression that initialises an object, and so may be that very object. */
  valueInPlace(expression: Expression): Value {
    switch (expression.kind) {
      case "literal":
        return literalAt(this.user.placement.tokens, expression.at);
      case "this":
        return resultOf(pointerTo(this.self?.type ?? UNKNOWN_TYPE));
      case "name":
        return this.named(this.resolve(expression.name), expression.name, this.self);
      case "member": {
        const object = this.objectOf(expression);
        const found = this.memberOf(object, expression.name);
        return found
          ? this.named(found, expression.name, object)
          : standardField(object.type, lastPart(expression.name).text);
      }
      case "call":
        return this.calls.call(expression);
      case "operator":
        return this.operators.apply(expression);
      case "conditional":
        return this.conditional(expression.operands);
      case "cast":
        return this.cast(expression.type ? this.typeOf(expression.type) : UNKNOWN_TYPE, expression.operand);
      case "new":
        return this.creation(expression);
      case "list":
        return { ...UNKNOWN_VALUE, items: this.values(expression.operands) };
      case "lambda":
        // A generic lambda is compiled only if something calls it.
        if (!expression.generic) this.runBlock(expression.body);
        return UNKNOWN_VALUE;
      default:
        return expression.kind === "expansion" ? { ...UNKNOWN_VALUE, isExpansion: true } : UNKNOWN_VALUE;
    }
  }

  /** An expression whose value is thrown away. A bare name then reads nothing. */
  discard(expression: Expression): void {
    if (expression.kind !== "name") this.value(expression);
  }

  /** An expression that is tested for truth. */
  test(expression: Expression): void {
    this.recorder.convert(this.value(expression), { kind: "builtin", name: "bool", cv: Cv.None }, expression.at);
  }

  /** Evaluates an operand that runs only if a condition comes out one way. */
  guarded(condition: Expression, expected: boolean, operand: Expression): Value {
    const evaluate = (): Value => this.valueInPlace(operand);
    return this.conditions.canBe(condition, expected) ? evaluate() : this.recorder.muted(evaluate);
  }

  objectOf({ object, arrow, at }: Expression & { kind: "member" }): Value {
    const value = this.value(object);
    if (value.type.kind === "class") this.recorder.bind(value);
    return arrow ? this.operators.arrow(value, at) : value;
  }

  /** Undefined if the object is not of a class of the workspace. */
  memberOf(object: Value, name: Name): Found | undefined {
    const definition = this.classes.definitionOf(object.type, this.user);
    if (!definition) return undefined;
    if (name.parts.length > 1) return this.resolve(name);
    return this.index.lookup.member(definition, name.parts[0].text, { entity: this.user, at: name.start }, "any");
  }

  /** The template arguments of the class that a member was found in. */
  classArgumentsOf(member: Entity, name: Name | undefined, object: Value | undefined): readonly Type[] {
    const { parent } = member;
    if (!parent || !isTemplated(parent)) return [];
    const qualifier = name?.parts.at(-2);
    if (name && qualifier) {
      return qualifier.text === parent.declaration.name ? this.argumentsOf(name, qualifier) : [];
    }
    return object?.type.kind === "class" && object.type.name === parent.qualifiedName
      ? object.type.templateArguments
      : [];
  }

  /** The value of a name that is not being called. */
  named(found: Found, name: Name, object: Value | undefined): Value {
    if (found.kind === "outside") return standardObject(found.name);
    if (found.kind !== "entities") return UNKNOWN_VALUE;
    const [entity] = found.entities;
    const { declaration, parent } = entity;
    if (declaration.kind === "enumerator" && parent?.declaration.kind === "enum")
      return resultOf(this.classes.typeOf(parent));
    if (declaration.kind !== "function" && declaration.kind !== "variable") return UNKNOWN_VALUE;
    const { identity } = this.index;
    const classArguments = this.classArgumentsOf(entity, name, object);
    const reference = { entity, at: lastPart(name).at, runs: false, doubtful: found.doubtful, classArguments };
    if (this.isFunction(entity)) {
      const isAlone = found.entities.every((other) => identity.compareSignatures(entity, other) === "same");
      if (isAlone && !this.classes.isVirtual(entity))
        this.recorder.add({ ...reference, ownArguments: this.argumentsOf(name, lastPart(name)) });
      return UNKNOWN_VALUE;
    }
    const type = this.variables.typeOf(entity, classArguments);
    if (isInClassConstant(entity)) return { ...lvalue(type), constant: reference };
    if (isField(entity))
      return lvalue(constIf(object !== undefined && isConst(object.type) && !has(declaration, Is.Mutable), type));
    if (!isLocal(entity) || has(declaration, Is.Extern)) this.recorder.add(reference);
    return lvalue(constIf(isLocal(entity) && this.variables.isCapturedByCopy(entity, name.start), lvalue(type).type));
  }

  isFunction(entity: Entity): boolean {
    return entity.declaration.kind === "function" && this.index.identity.kindOf(entity) === "function";
  }

  private conditional([condition, ...branches]: readonly Expression[]): Value {
    this.test(condition);
    const [first, second] = branches.map((branch, i) => this.guarded(condition, i === 0, branch));
    if (compareTypes(first.type, second.type) !== "same") return UNKNOWN_VALUE;
    return { type: first.type, category: first.category === second.category ? first.category : "prvalue" };
  }

  cast(type: Type, operand: Expression): Value {
    if (type.kind === "builtin" && type.name === "void") this.discard(operand);
    else if (type.kind === "class") this.recorder.construct(type, [this.valueInPlace(operand)], "direct", operand.at);
    else if (type.kind === "builtin") this.recorder.convert(this.value(operand), type, operand.at);
    else this.value(operand);
    return resultOf(type);
  }

  private creation({ type: syntax, operands, braces, array, at }: Expression & { kind: "new" }): Value {
    const type = this.typeOf(syntax);
    const made: Type = array ? { kind: "array", of: type, bound: undefined } : type;
    this.recorder.construct(made, this.values(operands), braces ? "braces" : "direct", at);
    return resultOf(pointerTo(type));
  }
}
