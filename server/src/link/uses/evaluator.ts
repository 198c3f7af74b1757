/** Works out the types of expressions in one function or initialiser, and records what they certainly use. */
import { P } from "../../preprocess/spellings";
import { ExpressionReader } from "../../syntax/expressions";
import type { Expression } from "../../syntax/expressions";
import { contains, Cv, has, innermostType, Is, isAuto } from "../../syntax/facts";
import type { TokenRange, TypeSyntax } from "../../syntax/facts";
import { lastPart } from "../../syntax/names";
import type { Name } from "../../syntax/names";
import { isField, isLocal, isTemplated } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Found } from "../lookup";
import type { Entity } from "../model";
import { compareTypes } from "../type";
import type { Type } from "../type";
import { Calls } from "./calls";
import { Classes } from "./classes";
import { Conditions } from "./conditions";
import { Operators } from "./operators";
import { isInClassConstant, Recorder } from "./recorder";
import { elementOf, standardField, standardObject } from "./standard-library";
import { constIf, decayed, isConst, literalAt, lvalue, pointerTo, resultOf, substitute } from "./values";
import { UNKNOWN_TYPE, UNKNOWN_VALUE } from "./values";
import type { Value } from "./values";

/** How long a chain of `auto` variables is followed. */
const DEEPEST = 16;

export class Evaluator {
  readonly recorder: Recorder;
  readonly reader: ExpressionReader;
  readonly classes: Classes;
  readonly conditions: Conditions;
  readonly calls: Calls;
  readonly operators: Operators;
  private readonly deduced = new Map<number, Type>();
  private depth = 0;

  /** `user` is the function or variable whose code it is. `runBlock` takes the body of a lambda. */
  constructor(
    readonly index: LinkedIndex,
    readonly user: Entity,
    private readonly runBlock: (block: TokenRange) => void,
  ) {
    this.classes = index.service(Classes);
    this.recorder = new Recorder(index, user);
    this.reader = new ExpressionReader(user.placement.tokens, (name) => namesType(this.resolve(name)));
    this.conditions = new Conditions(index, user, this.reader);
    this.calls = new Calls(this);
    this.operators = new Operators(this);
  }

  resolve(name: Name): Found {
    return this.index.lookup.resolve(name, { entity: this.user, at: name.start }, "any");
  }

  typeOf(syntax: TypeSyntax): Type {
    return substitute(this.index.types.resolve(syntax, this.user), []);
  }

  /** What `*this` is. */
  get self(): Value | undefined {
    const { type } = this.user.declaration;
    const owner = this.index.identity.classOf(this.user);
    return (
      owner && lvalue(constIf(type?.kind === "function" && (type.cv & Cv.Const) !== 0, this.classes.typeOf(owner)))
    );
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
      const written = qualifier.text === parent.declaration.name ? [qualifier] : [];
      return this.index.types.argumentsIn({ ...name, parts: written }, this.user).map((type) => substitute(type, []));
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
      if (isAlone && !this.classes.isVirtual(entity)) this.recorder.add(reference);
      return UNKNOWN_VALUE;
    }
    const type = substitute(this.typeOfVariable(entity), [classArguments]);
    if (isInClassConstant(entity)) return { ...lvalue(type), constant: reference };
    if (isField(entity))
      return lvalue(constIf(object !== undefined && isConst(object.type) && !has(declaration, Is.Mutable), type));
    if (!isLocal(entity) || has(declaration, Is.Extern)) this.recorder.add(reference);
    return lvalue(constIf(isLocal(entity) && this.isCapturedByCopy(entity, name.start), lvalue(type).type));
  }

  isFunction(entity: Entity): boolean {
    return entity.declaration.kind === "function" && this.index.identity.kindOf(entity) === "function";
  }

  /** With `auto` worked out. */
  typeOfVariable(variable: Entity): Type {
    const { type, nameAt } = variable.declaration;
    if (!type) return UNKNOWN_TYPE;
    if (!isAuto(innermostType(type))) return this.index.identity.objectTypeOf(variable);
    if (!isLocal(variable) || this.depth > DEEPEST) return UNKNOWN_TYPE;
    let deduced = this.deduced.get(nameAt);
    if (deduced) return deduced;
    this.deduced.set(nameAt, UNKNOWN_TYPE);
    this.depth++;
    deduced = deduceAuto(
      type,
      this.recorder.muted(() => this.initialTypeOf(variable)),
    );
    this.depth--;
    this.deduced.set(nameAt, deduced);
    return deduced;
  }

  private initialTypeOf({ declaration: { body, end }, placement: { tokens } }: Entity): Type {
    if (!body) {
      if (tokens.at(end) !== P.colon) return UNKNOWN_TYPE;
      const range = this.reader.read({ start: end + 1, end: tokens.skipExpression(end + 1) });
      return elementOf(this.value(range).type) ?? UNKNOWN_TYPE;
    }
    const inner = { start: body.start + 1, end: tokens.at(body.start) === P.assign ? body.end : body.end - 1 };
    const initialiser = this.reader.read(inner);
    return initialiser.kind === "lambda" ? UNKNOWN_TYPE : this.value(initialiser).type;
  }

  /** A lambda's copy of a variable is `const`, unless the lambda is `mutable`. */
  private isCapturedByCopy({ declaration }: Entity, at: number): boolean {
    const { tokens } = this.user.placement;
    if (has(declaration, Is.Static | Is.Extern)) return false;
    return this.index.lookup.locals.of(this.user).lambdas.some((lambda) => {
      if (!contains(lambda, at) || declaration.nameAt > lambda.start || at < lambda.bodyAt) return false;
      const captureAt = tokens.find(tokens.at(at), { start: lambda.start, end: tokens.skip(lambda.start) });
      const byCopy = captureAt < 0 ? tokens.at(lambda.start + 1) === P.assign : tokens.at(captureAt - 1) !== P.amp;
      return byCopy && !tokens.spell(tokens.skip(lambda.start), lambda.bodyAt).includes("mutable");
    });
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

export function namesType(found: Found): boolean {
  if (found.kind === "outside") return /(_t|^std::string)$/.test(found.name);
  if (found.kind === "template-parameter") return found.parameter.kind === "type";
  return found.kind === "entities" && ["class", "enum", "alias"].includes(found.entities[0].declaration.kind);
}

/** The type of `auto x`, `const auto& x` or `auto* x`, given that of its initialiser. */
function deduceAuto(written: TypeSyntax, initial: Type): Type {
  const inner = written.kind === "reference" || written.kind === "pointer" ? written.to : written;
  if (inner.kind !== "builtin") return UNKNOWN_TYPE;
  const addsConst = (inner.cv & Cv.Const) !== 0;
  if (written.kind === "reference") return { ...written, to: constIf(addsConst, initial) };
  if (written.kind !== "pointer") return constIf(addsConst, decayed(initial));
  return initial.kind === "pointer" ? pointerTo(constIf(addsConst, initial.to)) : UNKNOWN_TYPE;
}
