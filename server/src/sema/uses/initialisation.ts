/** What becomes of a value: it is read, bound, converted, copied or destroyed. This records all that runs unwritten. */
import { Cv } from "../../syntax/facts";
import { extended } from "../../workspace/collections";
import { isUnion } from "../classes";
import { memberOf } from "../instantiation/class-instances";
import type { ClassInstance } from "../instantiation/class-instances";
import { isClass, isOpaque, listElementOf, Rank } from "../overloads/conversions";
import { isConst, UNKNOWN_TYPE, withoutReference } from "../types/operations";
import { withCv } from "../types/type";
import type { Type } from "../types/type";
import type { Frame } from "./frame";
import { When } from "./use";
import type { Access, Use } from "./use";
import { amend, BOOL, newValue, UNKNOWN_VALUE } from "./values";
import type { Value } from "./values";

/** `copy` is initialisation with `=`, by an argument or by `return`, where `explicit` constructors do not count. */
export type Style = "direct" | "braces" | "copy";

/** In code that does not compile, a class can seem to be made from itself for ever. */
const DEEPEST = 24;

export class Initialisation {
  private depth = 0;
  /** For a use in one branch of `?:`, those in the others. */
  private otherBranches: Map<Use, Use[]> | undefined;

  constructor(private readonly frame: Frame) {}

  /** Says how a value is used. If it is a temporary, it is destroyed afterwards. */
  settle(value: Value, access: Access, at: number, receiver?: Use["receiver"]): void {
    const { root, type, items } = value;
    if (root?.access === "unknown") {
      // An array is never read whole: its address is taken.
      root.access = access === "read" && type.kind === "array" ? "address" : access;
      if (receiver) root.receiver = receiver;
      for (const other of this.otherBranches?.get(root) ?? [])
        this.settle(newValue(type, "lvalue", { root: other }), access, at, receiver);
    }
    for (const item of items ?? []) this.settle(item, access, at);
    if (value.category === "prvalue") this.destroy(type, at);
  }

  /** The root of `c ? a : b`. What is done with the whole is done with both. */
  either(first: Use | undefined, second: Use | undefined): Use | undefined {
    if (!first || !second || first === second) return first ?? second;
    this.otherBranches ??= new Map();
    this.otherBranches.set(first, [...(this.otherBranches.get(first) ?? []), second]);
    return first;
  }

  /** Hands a value to code that is out of view, which is taken to call a lambda that it gets. */
  escape(value: Value, at: number): void {
    const { frame } = this;
    const { type, items } = value;
    if (type.kind === "closure") frame.under(When.Sometimes, () => frame.calls.callClosure(type.name, undefined, at));
    if (items) for (const item of items) this.escape(item, at);
    else this.settle(value, type.kind === "array" ? "address" : "unknown", at);
  }

  /** Initialises a parameter, a variable, a reference or a result from one value. */
  initialise(type: Type, value: Value, at: number, receiver?: Use["receiver"]): void {
    const { semantics, unit } = this.frame;
    const target = withoutReference(type);
    if (type.kind === "reference" && !value.items && !value.overloads) {
      const distance = semantics.conversions.distance(value.type, target, unit);
      if (distance === "unknown") return this.escape(value, at);
      if (distance !== undefined)
        return this.settle(value, isConst(target) ? "const-reference" : "reference", at, receiver);
    }
    if (value.items) this.construct(target, value.items, "braces", at);
    else if (isClass(target) || target.kind === "array") this.construct(target, [value], "copy", at);
    else this.initialiseScalar(target, value, false, at, receiver);
    if (type.kind === "reference") this.destroy(target, at);
  }

  construct(type: Type, operands: readonly Value[], style: Style, at: number): void {
    const { semantics, unit } = this.frame;
    if (this.depth > DEEPEST) return;
    this.depth++;
    // With one operand of a class, the constructor may be a copy that the compiler writes or leaves out.
    const mayBeCopy = operands.length === 1 && (isClass(operands[0].type) || isOpaque(operands[0].type));
    if (type.kind === "outside" && !mayBeCopy && !this.frame.isC)
      this.frame.addOutsideUse({ name: type.name, at, varies: true });
    const instance = isClass(type) ? semantics.classes.instanceOf(type, unit) : undefined;
    const element = type.kind === "array" ? type.of : style === "braces" ? listElementOf(type) : undefined;
    if (element && operands.length > 0) for (const operand of operands) this.initialisePart(element, operand, at);
    else if (type.kind === "array") this.construct(type.of, [], "direct", at);
    else if (instance) this.constructObject(instance, operands, style, at);
    else if (type.kind === "reference" && operands.length === 1) this.initialise(type, operands[0], at);
    else if (isClass(type) || operands.length !== 1) for (const operand of operands) this.escape(operand, at);
    else this.initialiseScalar(type, operands[0], style !== "copy", at);
    this.depth--;
  }

  /** With `dispatches`, the object may be of a derived class. Gives the use, if there is one. */
  destroy(type: Type, at: number, dispatches: boolean = false): Use | undefined {
    const { frame } = this;
    const { classes, specialMembers } = frame.semantics;
    if (type.kind === "array") return this.destroy(type.of, at);
    const instance =
      isClass(type) && !frame.isC && frame.when < When.Never ? classes.instanceOf(type, frame.unit) : undefined;
    const destructor = instance && specialMembers.destructorOf(instance);
    if (!instance || !destructor) return undefined;
    const isVirtual = dispatches && specialMembers.hasVirtualDestructor(instance) && !specialMembers.isFinal(instance);
    const mayBeVirtual = dispatches && !classes.isInView(instance);
    return frame.under(mayBeVirtual ? When.Perhaps : When.Always, () =>
      frame.add(destructor, at, isVirtual ? "dispatch" : "destruction"),
    );
  }

  delete({ type }: Value, at: number): void {
    if (type.kind === "pointer") this.destroy(type.to, at, true);
  }

  /** A value that is tested for truth, where an `explicit operator bool` counts too. */
  test(value: Value, at: number): Value {
    if (isClass(value.type))
      return this.convert(value, BOOL, true, at) ?? amend(UNKNOWN_VALUE, { varies: value.varies });
    this.settle(value, isOpaque(value.type) && !this.frame.isC ? "unknown" : "read", at);
    return value;
  }

  /** An object as the operand of a built-in operator. */
  convertToScalar(value: Value, at: number): Value {
    const { semantics, unit } = this.frame;
    const instance = semantics.classes.instanceOf(value.type, unit);
    const functions =
      instance && semantics.classes.isInView(instance) ? semantics.specialMembers.conversionsOf(instance, true) : [];
    const viable = semantics.overloads.viable(functions, { unit, operands: [], object: value });
    const best = semantics.overloads.best(viable.filter(({ returns }) => !isClass(withoutReference(returns))));
    if (best.length > 0) return this.frame.calls.invoke(best, { at, object: value });
    this.escape(value, at);
    return amend(UNKNOWN_VALUE, { varies: value.varies });
  }

  /** What a constructor does for the bases and fields that are not among those `initialised`. */
  constructRest(instance: ClassInstance, initialised: ReadonlySet<string>, at: number): void {
    const { frame } = this;
    const { classes, variables } = frame.semantics;
    for (const base of classes.basesOf(instance))
      if (base.kind === "class" && !initialised.has(base.name)) this.construct(base, [], "direct", at);
    for (const field of classes.fieldsOf(instance)) {
      const { name, body } = field.entity.declaration;
      if (initialised.has(name) || (isUnion(instance.definition) && (initialised.size > 0 || !body))) continue;
      if (body) frame.add(field, at, "construction");
      else this.construct(variables.valueOf(field, frame.unit).declared ?? UNKNOWN_TYPE, [], "direct", at);
    }
  }

  private initialiseScalar(
    type: Type,
    value: Value,
    explicitToo: boolean,
    at: number,
    receiver?: Use["receiver"],
  ): void {
    const { frame } = this;
    const { overloads, type: from } = value;
    if (overloads) {
      const wanted = type.kind === "pointer" ? type.to : type;
      const chosen = frame.semantics.overloads.forAddress(
        overloads.functions,
        wanted,
        overloads.templateArguments,
        frame.unit,
      );
      if (chosen)
        frame.calls.takeAddress(
          { entity: chosen.entity, bindings: chosen.bindings, owner: chosen.owner },
          overloads.at,
        );
    } else if (from.kind === "closure" && type.kind === "closure") this.settle(value, "read", at);
    else if (from.kind === "closure" || (isOpaque(type) && !frame.isC && from.kind !== "builtin"))
      this.escape(value, at);
    else if (value.items) this.construct(type, value.items, "braces", at);
    else if (isClass(from) && !frame.isC) this.convert(value, type, explicitToo, at);
    else this.settle(value, "read", at, receiver);
  }

  /** Through a conversion function. Undefined if none is known to fit. */
  private convert(value: Value, type: Type, explicitToo: boolean, at: number): Value | undefined {
    const { frame } = this;
    const { classes, overloads } = frame.semantics;
    const instance = classes.instanceOf(value.type, frame.unit);
    const best = instance
      ? overloads.best(overloads.conversionsTo(type, value, instance, frame.unit, explicitToo))
      : [];
    if (!instance || best.length === 0) return void this.escape(value, at);
    const isSure = classes.isInView(instance) || best[0].fits.at(-1)?.worst === Rank.Exact;
    return frame.under(isSure ? When.Always : When.Perhaps, () => frame.calls.invoke(best, { at, object: value }));
  }

  private constructObject(instance: ClassInstance, operands: readonly Value[], style: Style, at: number): void {
    const { frame } = this;
    const { specialMembers, overloads, conversions } = frame.semantics;
    const only =
      operands.length === 1 && !operands[0].items && operands[0].designator === undefined ? operands[0] : undefined;
    const distance = only && conversions.distance(only.type, instance.type, frame.unit);
    const isCopy = typeof distance === "number";
    if (frame.isC) return only && isCopy ? this.settle(only, "read", at) : this.fillAggregate(instance, operands, at);
    // The object is made in place.
    if (distance === 0 && only?.category === "prvalue") return;
    if (
      style === "braces" &&
      !isCopy &&
      operands.length > 0 &&
      distance !== "unknown" &&
      specialMembers.isAggregate(instance)
    )
      return this.fillAggregate(instance, operands, at);
    const byList =
      style === "braces" && operands.length > 0 && distance !== 0
        ? overloads.listConstructors(instance, operands, frame.unit)
        : [];
    const viable =
      byList.length > 0
        ? byList
        : overloads.constructors(instance, operands, frame.unit, {
            implicitly: style === "copy",
            standardOnly: style === "copy" && !isCopy,
          });
    if (viable.length === 0) {
      if (only && isClass(only.type)) this.convert(only, instance.type, false, at);
      else for (const operand of operands) this.escape(operand, at);
      return;
    }
    const best = overloads.best(viable);
    // An operand of unknown type may be the object itself, made in place; and a list may not fit after all.
    const isSure =
      !(
        distance === "unknown" &&
        only?.type.kind === "unknown" &&
        best.length === 1 &&
        best[0].part === undefined &&
        specialMembers.isCopier(best[0], instance)
      ) &&
      !(best.length === 1 && best[0].part && distance === "unknown") &&
      byList.every(({ fits }) => fits.every(({ worst }) => worst !== Rank.None));
    frame.under(isSure ? When.Always : When.Perhaps, () => {
      frame.calls.invoke(best, { at, access: "construction" });
      // An inherited constructor makes only its own class's part.
      const { owner } = best[0];
      if (best.length === 1 && owner?.kind === "class" && owner !== instance.type) {
        if (specialMembers.isPolymorphic(instance))
          frame.add(extended(memberOf(instance, instance.definition), { part: "vtable" }), at, "construction");
        this.constructRest(
          instance,
          new Set(frame.semantics.classes.basesOf(instance).map((base) => (base.kind === "class" ? base.name : ""))),
          at,
        );
      }
    });
  }

  /** [dcl.init.aggr] */
  private fillAggregate(instance: ClassInstance, operands: readonly Value[], at: number): void {
    const { classes, variables, conversions, specialMembers } = this.frame.semantics;
    const { unit } = this.frame;
    const parts = [
      ...classes.basesOf(instance).map((type) => ({ name: type.kind === "class" ? type.name : "?", type })),
      ...classes.fieldsOf(instance).map((field) => ({
        name: field.entity.declaration.name,
        type: variables.valueOf(field, unit).declared ?? UNKNOWN_TYPE,
      })),
    ];
    // With inner braces left out, or an anonymous union among the fields, operands and fields no longer line up.
    const mayTakeMore = (type: Type, operand: Value): boolean => {
      if (operand.items || operand.type.kind === "array") return false;
      const inner = isClass(type) ? classes.instanceOf(type, unit) : undefined;
      const isAggregate =
        type.kind === "array" || type.kind === "outside" || (inner !== undefined && specialMembers.isAggregate(inner));
      return isAggregate && typeof conversions.distance(operand.type, withCv(type, Cv.None), unit) !== "number";
    };
    let next = instance.definition.members.some(({ declaration: { kind, name } }) => kind === "class" && name === "")
      ? -1
      : 0;
    const initialised = new Set<string>();
    for (const operand of operands) {
      if (operand.designator !== undefined) next = parts.findIndex(({ name }) => name === operand.designator);
      const part = parts[next];
      if (!part || mayTakeMore(part.type, operand)) next = -1;
      if (next < 0) this.initialisePart(UNKNOWN_TYPE, operand, at);
      else {
        this.initialise(part.type, operand, at);
        initialised.add(part.name);
        next++;
      }
    }
    if (next >= 0 && !this.frame.isC) this.constructRest(instance, initialised, at);
  }

  private initialisePart(type: Type, operand: Value, at: number): void {
    const isElided = type.kind === "array" && !operand.items && operand.type.kind !== "array";
    this.initialise(isElided ? UNKNOWN_TYPE : type, operand, at);
  }
}
