/** [basic.lookup.argdep]: the functions in the namespaces of a call's operands, and the friends of their classes. */
import { has, Is } from "../../syntax/facts";
import { addTo } from "../../workspace/collections";
import { hasQualifier, isDeclaredBefore, isTemplated, orderIn } from "../entities";
import { NO_BINDINGS } from "../instantiation/context";
import type { Context, Member } from "../instantiation/context";
import type { Entity, Namespace } from "../model";
import { isVisibleTo } from "../modules";
import type { Semantics } from "../semantics";
import { someType } from "../types/type";
import type { Type } from "../types/type";
import type { Value } from "../uses/values";

export function associatedFunctions(
  name: string,
  operands: readonly Value[],
  at: number,
  context: Context,
  semantics: Semantics,
): Member[] {
  const { classes, library } = semantics;
  const { entity: user, unit } = context;
  const namespaces = new Set<Namespace>();
  const friends: Member[] = [];
  const associate = (type: Type): boolean => {
    if (type.kind !== "class") return false;
    namespaces.add(type.entity.namespace);
    const instance = classes.instanceOf(type, unit);
    const outer =
      type.entity.parent?.declaration.kind === "class" &&
      classes.ofDefinition(type.entity.parent, type.outer ?? NO_BINDINGS, unit);
    for (const each of [
      ...(instance ? classes.lineageOf(instance).map((base) => base.instance) : []),
      ...(outer ? [outer] : []),
    ]) {
      namespaces.add(each.definition.namespace);
      for (const member of friendsOf(each.definition).get(name) ?? [])
        friends.push({ entity: member, bindings: each.bindings, owner: undefined });
    }
    return false;
  };
  for (const { type } of operands) someType(type, associate);
  // An inline or unnamed namespace is searched along with the one around it.
  for (const namespace of namespaces) {
    if (namespace.parent?.transparent.has(namespace) && !namespace.internal) namespaces.add(namespace.parent);
    for (const child of namespace.transparent.keys()) if (!child.internal) namespaces.add(child);
  }
  // A template also finds what is declared after it.
  const isVisible = (each: Entity): boolean =>
    isTemplated(user)
      ? unit.visitOf.has(each.placement)
      : isDeclaredBefore(each, user.placement, at, unit) && isVisibleTo(user.placement, each, unit);
  const functions: Member[] = [];
  for (const namespace of namespaces) {
    const all = namespace.members.get(name);
    const visible = !all || library.holds(namespace) ? all : all.filter(isVisible).sort(orderIn(unit));
    const found = visible?.length ? semantics.lookupFor(visible[0]).choose(visible, "any") : undefined;
    for (const entity of found?.kind === "entities" ? found.entities : [])
      if (semantics.isFunction(entity)) functions.push({ entity, bindings: NO_BINDINGS, owner: undefined });
  }
  return functions.concat(friends);
}

/** Whether an operand of unknown type might bring in a function from its own namespace. */
export function mayFindMore(
  functions: readonly Member[],
  operands: readonly Value[],
  { unit }: Context,
  semantics: Semantics,
): boolean {
  if (
    !operands.some(
      ({ type, items, overloads }) => !items && !overloads && someType(type, ({ kind }) => kind === "unknown"),
    )
  )
    return false;
  const inView = new Set(functions.map(({ entity }) => entity.qualifiedName));
  const isRival = (other: Entity): boolean =>
    other.declaration.kind === "function" &&
    !inView.has(other.qualifiedName) &&
    !hasQualifier(other) &&
    unit.visitOf.has(other.placement);
  return semantics.frontEnd.table.outsideClassesNamed(functions[0].entity.declaration.name).some(isRival);
}

const friendsByClass = new WeakMap<Entity, Map<string, Entity[]>>();

/** The functions that a class declares as friends, and so as members of its namespace. */
function friendsOf(definition: Entity): ReadonlyMap<string, Entity[]> {
  let friends = friendsByClass.get(definition);
  if (friends) return friends;
  friendsByClass.set(definition, (friends = new Map()));
  for (const member of definition.members) {
    const { declaration } = member;
    if (has(declaration, Is.Friend) && declaration.kind === "function" && declaration.fullNameAt < 0)
      addTo(friends, declaration.name, member);
  }
  return friends;
}
