/**
 * The part of the front end that reads code with its template arguments. Its parts need each other, as in any C++
 * compiler: a type may hold an expression, an expression calls an overload, and an overload is chosen by types.
 */
import type { Toolchain } from "../project/description";
import type { Expression } from "../syntax/body/tree";
import type { TokenRange } from "../syntax/facts";
import { isLocal } from "./entities";
import type { FrontEnd } from "./front-end";
import { ClassInstances } from "./instantiation/class-instances";
import { keyOfBindings, numberOf } from "./instantiation/context";
import type { Context } from "./instantiation/context";
import { NameResolution } from "./instantiation/name-resolution";
import { Substitution } from "./instantiation/substitution";
import { libraryModel } from "./known/library-model";
import type { LibraryModel } from "./known/library-model";
import type { Entity, Unit } from "./model";
import type { Lookup } from "./names/lookup";
import { Conversions } from "./overloads/conversions";
import { OverloadResolution } from "./overloads/overload-resolution";
import { someType } from "./types/type";
import type { Bindings, Type } from "./types/type";
import { Definitions } from "./uses/definitions";
import { Frame } from "./uses/frame";
import { Closures } from "./uses/lambdas";
import { SpecialMembers } from "./uses/special-members";
import { When } from "./uses/use";
import { Uses } from "./uses/uses";
import { UNKNOWN_VALUE } from "./uses/values";
import type { Value } from "./uses/values";
import { Variables } from "./uses/variables";

/** Questions within questions: a template's argument, a base, a deduced result. A compiler stops at 900, and the stack sooner. */
const DEEPEST = 120;
/** For one question from outside. A template can compute for ever. */
const MOST_STEPS = 200_000;

export class Semantics {
  readonly library: LibraryModel = libraryModel();
  readonly names: NameResolution = new NameResolution(this);
  readonly substitution: Substitution = new Substitution(this);
  readonly classes: ClassInstances = new ClassInstances(this);
  readonly specialMembers: SpecialMembers = new SpecialMembers(this);
  readonly conversions: Conversions = new Conversions(this);
  readonly overloads: OverloadResolution = new OverloadResolution(this);
  readonly variables: Variables = new Variables(this);
  readonly closures: Closures = new Closures();
  readonly definitions: Definitions = new Definitions(this);
  readonly uses: Uses = new Uses(this);
  private readonly expressions = new Map<Entity, Map<string, Expression>>();
  private readonly unitsByToolchain = new Map<Toolchain, Unit>();
  private depth = 0;
  private steps = 0;
  private isReadingCode = false;

  constructor(readonly frontEnd: FrontEnd) {}

  lookupFor(entity: Entity): Lookup {
    return this.library.declares(entity) ? this.library.lookup : this.frontEnd.lookup;
  }

  /**
   * The unit in which to read some code, so that it is read as seldom as can be. Code with no template arguments means
   * the same in every unit, and so does the standard library's until it is given one of the workspace's own types.
   */
  unitFor(entity: Entity, bindings: Bindings, asker: Unit, isGeneric: boolean = false): Unit {
    if (!this.library.declares(entity)) return bindings.length > 0 || isGeneric ? asker : entity.placement.home;
    if (isGeneric || this.holdsOwnType(bindings)) return asker;
    const { toolchain } = asker.request;
    if (!this.unitsByToolchain.has(toolchain)) this.unitsByToolchain.set(toolchain, asker);
    return this.unitsByToolchain.get(toolchain) ?? asker;
  }

  private holdsOwnType(bindings: Bindings): boolean {
    for (const level of bindings) for (const type of level ?? []) if (type && someType(type, this.isOwn)) return true;
    return false;
  }

  private readonly isOwn = (type: Type): boolean =>
    type.kind === "closure" ||
    ((type.kind === "class" || type.kind === "template") && !this.library.declares(type.entity));

  /** Tells a class, enum or template from all others. */
  nameOf(entity: Entity): string {
    const { name, nameAt } = entity.declaration;
    const qualified = entity.qualifiedName || this.lookupFor(entity).qualifiedNameOf(entity);
    return name === "" || isLocal(entity) ? `${qualified}@${entity.placement.tokens.offsetOf(nameAt)}` : qualified;
  }

  isFunction(entity: Entity): boolean {
    const { kind } = entity.declaration;
    if (this.library.declares(entity) || (kind !== "function" && kind !== "variable")) return kind === "function";
    if (isLocal(entity) || entity.parent) return kind === "function";
    return this.frontEnd.identity.kindOf(entity) === "function";
  }

  /** An expression in a declaration, such as a template argument or a default argument. */
  expressionIn(entity: Entity, range: TokenRange): Expression {
    let known = this.expressions.get(entity);
    if (!known) this.expressions.set(entity, (known = new Map()));
    const key = `${range.start} ${range.end}`;
    let expression = known.get(key);
    if (!expression) known.set(key, (expression = this.lookupFor(entity).bodies.expressionIn(entity, range)));
    return expression;
  }

  /** The type and constant value of an expression that is not evaluated, and so uses nothing. */
  unevaluated(range: TokenRange, context: Context): Value {
    return this.unevaluatedTree(this.expressionIn(context.entity, range), context);
  }

  unevaluatedTree(expression: Expression, context: Context): Value {
    const { entity, bindings, unit } = context;
    const frame = new Frame(this, context, `${numberOf(unit)} ${numberOf(entity)}${keyOfBindings(bindings)}`);
    frame.guard = When.Never;
    return this.nested(() => frame.expressions.value(expression), UNKNOWN_VALUE);
  }

  /**
   * No question is open but the reading of one piece of code. So no answer rests on a placeholder for one that is still
   * being worked out, nor on a limit, and it would be the same if it were asked again.
   */
  get isSettled(): boolean {
    return this.isReadingCode && this.depth === 1 && this.steps <= MOST_STEPS;
  }

  /** Asks a question within another. Past the limits, the answer is `unknown`. */
  nested<Answer>(ask: () => Answer, unknown: Answer, readsCode: boolean = false): Answer {
    if (this.depth === 0) [this.steps, this.isReadingCode] = [0, readsCode];
    if (this.depth > DEEPEST || ++this.steps > MOST_STEPS) return unknown;
    this.depth++;
    try {
      return ask();
    } finally {
      this.depth--;
    }
  }
}
