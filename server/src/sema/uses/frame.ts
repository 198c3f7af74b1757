/** One pass over one piece of code: where it is, whether that can be reached, and the uses found so far. */
import type { Lambda } from "../../syntax/body/tree";
import { Cv, has, Is } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { isConstructor, isDestructor } from "../classes";
import type { ClassInstance } from "../instantiation/class-instances";
import type { Context } from "../instantiation/context";
import type { Unit } from "../model";
import type { Semantics } from "../semantics";
import { constIf } from "../types/operations";
import { Calls } from "./calls";
import { Expressions } from "./expressions";
import { Initialisation } from "./initialisation";
import { Operators } from "./operators";
import { When } from "./use";
import type { Access, Code, OutsideCall, OutsideUse, UndeclaredCall, Use } from "./use";
import { amend, lvalue } from "./values";
import type { Value } from "./values";

export class Frame {
  readonly uses: Use[] = [];
  readonly undeclaredCalls: UndeclaredCall[] = [];
  readonly outsideCalls: OutsideCall[] = [];
  readonly outsideUses: OutsideUse[] = [];
  readonly closures: string[] = [];
  readonly tokens: Tokens;
  readonly unit: Unit;
  readonly isC: boolean;
  readonly expressions: Expressions = new Expressions(this);
  readonly calls: Calls = new Calls(this);
  readonly operators: Operators = new Operators(this);
  readonly initialisation: Initialisation = new Initialisation(this);
  /** What the conditions around the current code allow. */
  guard = When.Always;
  /** What the jumps before it allow. */
  flow = When.Always;
  /** If the last jump was a `throw` or a call that never returns: the flow that reached it. */
  private aborted = When.Never;
  private hasUndecidedGuard = false;
  /** The lambdas that the code is in, outermost first. */
  lambdas: readonly Lambda[] = [];
  private owner: ClassInstance | null | undefined;

  /** `key` tells this code, with its template arguments, from all other. */
  constructor(
    readonly semantics: Semantics,
    public context: Context,
    readonly key: string,
  ) {
    this.tokens = context.entity.placement.tokens;
    this.unit = context.unit;
    this.isC = this.tokens.language === "c";
  }

  get when(): When {
    return Math.max(this.guard, this.flow);
  }

  /** The compiler may drop the current code. Unlike `when`, this also tells of an operand that is not evaluated. */
  get mayBeDropped(): boolean {
    return this.hasUndecidedGuard || this.flow === When.Perhaps;
  }

  /** The class whose member this code is. */
  get ownClass(): ClassInstance | undefined {
    if (this.owner === undefined) [this.owner = null] = this.semantics.classes.around(this.context);
    return this.owner ?? undefined;
  }

  /** What `*this` is. */
  get self(): Value | undefined {
    const { entity } = this.context;
    const { declaration } = entity;
    if (!this.ownClass || has(declaration, Is.Friend)) return undefined;
    const isConstMethod = declaration.type?.kind === "function" && (declaration.type.cv & Cv.Const) !== 0;
    // Until it is constructed, and once it is being destroyed, an object is of that class alone.
    const isExact = this.lambdas.length === 0 && (isConstructor(entity) || isDestructor(entity));
    return amend(lvalue(constIf(isConstMethod, this.ownClass.type)), { isExact });
  }

  /** Undefined where the code is not evaluated. */
  add(target: Code, at: number, access: Access): Use | undefined {
    const { when } = this;
    if (when === When.Never) return undefined;
    const use: Use = { target, at, access, when };
    this.uses.push(use);
    return use;
  }

  addOutsideCall(name: string, at: number): void {
    const { when } = this;
    if (when !== When.Never) this.outsideCalls.push({ name, at, when });
  }

  addOutsideUse(use: Omit<OutsideUse, "when">): void {
    const { when } = this;
    if (when < When.Perhaps && !use.name.startsWith("std::")) this.outsideUses.push({ ...use, when });
  }

  /** Reads code that runs no more surely than `guard` says. */
  under<Result>(guard: When, read: () => Result): Result {
    const { guard: outer, hasUndecidedGuard } = this;
    this.guard = Math.max(outer, guard);
    this.hasUndecidedGuard ||= guard === When.Perhaps;
    const result = read();
    this.guard = outer;
    this.hasUndecidedGuard = hasUndecidedGuard;
    return result;
  }

  /** Reads code that is not evaluated, for its type or its value. */
  muted<Result>(read: () => Result): Result {
    const { flow } = this;
    const result = this.under(When.Never, read);
    this.flow = flow;
    return result;
  }

  /** After a `throw`, or a call that never returns. */
  abort(): void {
    [this.aborted, this.flow] = [this.flow, When.Never];
  }

  /**
   * Reads the two ways that a condition can go. A jump that only one of them takes makes what follows conditional,
   * unless it aborts: what follows `assert(p);` is as sure as what precedes it.
   */
  branch(condition: Value, then: () => void, otherwise: () => void): void {
    const before = this.flow;
    let unlessAborted = before;
    const [afterThen, afterOtherwise] = [then, otherwise].map((read, i) => {
      [this.flow, this.aborted] = [before, When.Never];
      this.under(whenItIs(condition, i === 0), read);
      unlessAborted = Math.max(unlessAborted, this.flow === When.Never ? this.aborted : this.flow);
      this.aborted = When.Never;
      return this.flow;
    });
    const [surer, lessSure] = [Math.min(afterThen, afterOtherwise), Math.max(afterThen, afterOtherwise)];
    if (condition.constant !== undefined) this.flow = condition.constant ? afterThen : afterOtherwise;
    else if (surer === lessSure) this.flow = surer;
    else
      this.flow = Math.max(
        surer,
        condition.varies ? Math.min(unlessAborted, When.Sometimes) : Math.min(lessSure, When.Perhaps),
      );
  }
}

/** How surely code runs that needs a condition to come out one way. Even unoptimised, a compiler drops a dead branch. */
export function whenItIs({ constant, varies }: Value, expected: boolean): When {
  if (constant !== undefined) return (constant !== 0) === expected ? When.Always : When.Never;
  return varies ? When.Sometimes : When.Perhaps;
}
