/** Where a use stands in its tree, for the uses that end in code which odrlint cannot see into. */
import { pathTo, rootsOf } from "../../syntax/body/walk";
import type { Node } from "../../syntax/body/walk";
import { contains } from "../../syntax/facts";
import type { Entity } from "../model";
import type { Semantics } from "../semantics";

/** In `f(a.b[0])`, for `a`: the call, with `a.b[0]` as `operand`. */
export interface Consumer {
  /** Undefined where the operand initialises the variable, or the member, whose code this is. */
  node: Node | undefined;
  operand: Node;
}

/** What gets the object that is named at a token of an entity's code, or the part of it that is picked there. */
export function consumerOf(entity: Entity, at: number, semantics: Semantics): Consumer | undefined {
  const path = nodesAround(entity, at, semantics);
  for (let operand = path.pop(); operand; operand = path.pop()) {
    const node = path.at(-1);
    if (!node || !passesOn(node, operand)) return { node, operand };
  }
  return undefined;
}

/** Outermost first. */
export function nodesAround(entity: Entity, at: number, semantics: Semantics): Node[] {
  return pathTo(rootsAround(entity, at, semantics), at);
}

function passesOn(node: Node, operand: Node): boolean {
  if (node.kind === "member") return !node.arrow;
  if (node.kind === "subscript") return node.object === operand;
  if (node.kind === "conditional") return node.condition !== operand;
  return node.kind === "list" || node.kind === "designated";
}

function rootsAround(entity: Entity, at: number, semantics: Semantics): readonly Node[] {
  const { bodies } = semantics.lookupFor(entity);
  const { type, body } = entity.declaration;
  if (!semantics.isFunction(entity)) return bodies.initialiserOf(entity)?.operands ?? [];
  if (contains(body, at)) return rootsOf(bodies.ofFunction(entity));
  const parameter =
    type?.kind === "function" ? type.parameters.find((each) => each.defaultAt >= 0 && contains(each, at)) : undefined;
  return parameter ? [semantics.expressionIn(entity, { start: parameter.defaultAt + 1, end: parameter.end })] : [];
}
