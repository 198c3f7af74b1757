/** What a class's special members and its vtable do, and what a constructor and a destructor do besides their statements. */
import type { MemberInitialiser } from "../../syntax/body/tree";
import { has, Is } from "../../syntax/facts";
import { lastPart } from "../../syntax/names";
import { extended } from "../../workspace/collections";
import { isDestructor, isUnion } from "../classes";
import { isField } from "../entities";
import { memberOf } from "../instantiation/class-instances";
import type { ClassInstance } from "../instantiation/class-instances";
import { isClass } from "../overloads/conversions";
import { constIf, UNKNOWN_TYPE } from "../types/operations";
import type { Type } from "../types/type";
import type { Frame } from "./frame";
import { When } from "./use";
import type { SpecialMember } from "./use";
import { amend, lvalue, newValue } from "./values";
import type { Value } from "./values";

/** For one that is implicit or `= default`. */
export function runSpecialMember(part: SpecialMember, instance: ClassInstance, at: number, frame: Frame): void {
  const { initialisation, operators } = frame;
  if (part === "default-constructor") return runConstructor([], instance, at, frame);
  if (part === "destructor") return runDestructor(instance, at, frame);
  const moves = part.startsWith("move");
  const sourceOf = (type: Type): Value => (moves ? newValue(type, "xvalue") : lvalue(constIf(true, type)));
  if (part.endsWith("constructor")) needVtable(instance, at, frame);
  for (const type of classPartsOf(instance, frame)) {
    if (part.endsWith("constructor")) initialisation.construct(type, [sourceOf(type)], "direct", at);
    else operators.overloaded("=", [amend(lvalue(type), { isExact: true }), sourceOf(type)], at);
  }
}

/** A defaulted `==` or `<=>` applies itself to each base and field. */
export function runComparison(operator: string, instance: ClassInstance, at: number, frame: Frame): void {
  for (const type of classPartsOf(instance, frame)) {
    const operand = amend(lvalue(constIf(true, type)), { isExact: true });
    frame.operators.overloaded(operator, [operand, operand], at);
  }
}

export function runConstructor(
  initialisers: readonly MemberInitialiser[],
  instance: ClassInstance,
  at: number,
  frame: Frame,
): void {
  const { semantics, expressions, initialisation, context, unit } = frame;
  const initialised = new Set<string>();
  let [delegates, isUnderstood] = [false, true];
  for (const { name, initialiser, pack } of initialisers) {
    const field =
      name?.parts.length === 1 ? semantics.classes.ownMembers(instance, name.parts[0].text).find(isField) : undefined;
    const type = field
      ? (semantics.variables.valueOf(memberOf(instance, field), unit).declared ?? UNKNOWN_TYPE)
      : name && !pack
        ? semantics.names.typeNamed(name, context, "type")
        : UNKNOWN_TYPE;
    if (field) initialised.add(field.declaration.name);
    else if (type.kind === "class") initialised.add(type.name);
    else isUnderstood &&= type.kind === "outside";
    delegates ||= !field && semantics.classes.instanceOf(type, unit)?.definition === instance.definition;
    initialisation.construct(
      type,
      expressions.values(initialiser.operands),
      initialiser.style,
      name ? lastPart(name).at : at,
    );
  }
  if (delegates) return;
  needVtable(instance, at, frame);
  frame.under(isUnderstood ? When.Always : When.Perhaps, () => initialisation.constructRest(instance, initialised, at));
  // What has been made is destroyed if something after it throws.
  frame.under(When.Perhaps, () => {
    for (const type of classPartsOf(instance, frame)) initialisation.destroy(type, at);
  });
}

export function runDestructor(instance: ClassInstance, at: number, frame: Frame): void {
  needVtable(instance, at, frame);
  for (const type of classPartsOf(instance, frame)) frame.initialisation.destroy(type, at);
}

export function fillVtable(instance: ClassInstance, at: number, frame: Frame): void {
  const { specialMembers } = frame.semantics;
  const overriders = specialMembers.finalOverridersOf(instance);
  const isPure = ({ declaration }: ClassInstance["definition"]): boolean => has(declaration, Is.Pure);
  for (const member of overriders)
    if (!isPure(member.entity) && !isDestructor(member.entity)) frame.add(member, at, "address");
  const destructor = specialMembers.hasVirtualDestructor(instance) ? specialMembers.destructorOf(instance) : undefined;
  // No object is ever of an abstract class alone, so GCC leaves its destructor out.
  const isAbstract = overriders.some(
    ({ entity }) => isPure(entity) && (!isDestructor(entity) || entity.parent === instance.definition),
  );
  if (destructor) frame.under(isAbstract ? When.Never : When.Always, () => frame.add(destructor, at, "address"));
}

export function needVtable(instance: ClassInstance, at: number, frame: Frame): void {
  if (frame.semantics.specialMembers.isPolymorphic(instance))
    frame.add(extended(memberOf(instance, instance.definition), { part: "vtable" }), at, "construction");
}

/** The classes of its bases and fields. A union leaves its fields to the code that knows which is in use. */
function classPartsOf(instance: ClassInstance, { semantics }: Frame): Type[] {
  const elementOf = (type: Type): Type => (type.kind === "array" ? elementOf(type.of) : type);
  return isUnion(instance.definition) ? [] : semantics.specialMembers.partsOf(instance).map(elementOf).filter(isClass);
}
