/** Whether a use of a variable needs its value, or only its address, which is good before it is initialised. */
import { isConstructor } from "../../sema/classes";
import { isLocal } from "../../sema/entities";
import { UnitMemo } from "../../sema/instantiation/context";
import { MAY_ONLY_BIND } from "../../sema/known/objects";
import type { Entity } from "../../sema/model";
import { Semantics } from "../../sema/semantics";
import { someType } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import { consumerOf } from "../../sema/uses/consumers";
import { When } from "../../sema/uses/use";
import type { Code, Use } from "../../sema/uses/use";
import { keyOfCode } from "../../sema/uses/uses";
import type { Node } from "../../syntax/body/walk";
import { contains, has, Is } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";
import { Callees } from "./callees";
import type { CodeInUnit } from "./callees";

export class ObjectUses {
  private readonly semantics: Semantics;
  private readonly callees: Callees;
  private readonly references = new UnitMemo<boolean>(false);

  constructor(private readonly index: LinkedIndex) {
    this.semantics = index.service(Semantics);
    this.callees = index.service(Callees);
  }

  /** A write counts too: the initialiser would undo it. */
  needsValue(use: Use, user: CodeInUnit): boolean {
    const { target, access, receiver } = use;
    if (access === "none") return false;
    // Even to take its address, a reference must have been bound.
    if (!isLocal(target.entity) && this.index.identity.objectTypeOf(target.entity).kind === "reference") return true;
    if (access === "read" || access === "write" || access === "update" || receiver?.position === -1) return true;
    if (access === "address") return false;
    if (access === "unknown" || !receiver) return this.isConsumed(use, user);
    return this.readsOperand(receiver.callee, receiver.position, user);
  }

  /** Of a function that takes the operand by reference. */
  private readsOperand(callee: Code, position: number, user: CodeInUnit): boolean {
    const { entity, part, closure, owner } = callee;
    const { library } = this.semantics;
    if (closure === undefined) {
      if (part || has(entity.declaration, Is.Defaulted)) return true;
      if (library.declares(entity) && !MAY_ONLY_BIND.test(entity.qualifiedName)) return true;
      // `std::pair<int, int>` copies what it is given, and `std::pair<int&, int>` may not.
      if (library.declares(entity) && isConstructor(entity) && !entity.declaration.body)
        return owner !== undefined && !mayOnlyBind(owner);
    }
    return this.callees.definitionsOf(callee, user.unit).some((definition) => {
      const parameters = this.parametersOf(definition.code);
      const parameter = parameters[Math.min(position, parameters.length - 1)];
      return parameter !== undefined && this.readsReference(parameter.nameAt, definition, parameter.pack === true);
    });
  }

  private parametersOf({ entity, closure }: Code): readonly { nameAt: number; pack?: boolean }[] {
    const lambda = closure === undefined ? undefined : this.semantics.closures.named(closure)?.lambda;
    if (lambda) return lambda.parameters.map(({ declaration }) => declaration);
    const { type } = entity.declaration;
    return type?.kind === "function" ? type.parameters : [];
  }

  /** Of a parameter or a local. The uses of a pack's elements cannot be told apart, so all of them must read. */
  private readsReference(nameAt: number, user: CodeInUnit, isPack: boolean): boolean {
    return this.references.get(user.unit, `${keyOfCode(user.code)} ${nameAt}`, () => {
      const uses = this.callees
        .usesOf(user)
        .filter(({ target: { entity } }) => entity.declaration.nameAt === nameAt && isLocal(entity));
      const reads = (use: Use): boolean => use.when <= When.InLoop && this.needsValue(use, user);
      return uses.some(reads) && (!isPack || uses.every(reads));
    });
  }

  /** For a use that is bound to a local reference, or that goes to a library which is out of view. */
  private isConsumed({ at, access }: Use, user: CodeInUnit): boolean {
    const { entity } = user.code;
    const consumer = consumerOf(entity, at, this.semantics);
    if (!consumer) return false;
    const { node, operand } = consumer;
    if (node?.kind === "declaration") {
      const local = node.declared.find(({ initialiser }) => contains(initialiser, at))?.declaration;
      if (local?.type?.kind === "reference") return this.readsReference(local.nameAt, user, false);
      return access === "unknown" && local?.type !== undefined && copies(this.index.types.resolve(local.type, entity));
    }
    if (node?.kind === "range-for") return node.range === operand;
    if (access !== "unknown") return false;
    if (node) return this.readsUnseen(node, operand, entity);
    return !this.semantics.isFunction(entity) && copies(this.index.identity.objectTypeOf(entity));
  }

  private readsUnseen(node: Node, operand: Node, entity: Entity): boolean {
    switch (node.kind) {
      case "unary":
        return node.operator !== "&";
      case "binary":
        return node.operator !== ",";
      case "call": {
        const { callee } = node;
        if (callee === operand || callee.kind !== "name") return callee === operand;
        const found = this.semantics.lookupFor(entity).resolve(callee.name, { entity, at: callee.start }, "any");
        return found.kind === "outside" && !MAY_ONLY_BIND.test(found.name);
      }
      default:
        return /^(member|subscript|conditional|if|loop|switch)$/.test(node.kind);
    }
  }
}

/** Whether an object of this type takes the value of its initialiser. A class of the workspace would have had a receiver. */
function copies(type: Type): boolean {
  return (
    !mayOnlyBind(type) && !someType(type, (part) => part.kind === "class" && part.entity.declaration.kind !== "enum")
  );
}

function mayOnlyBind(type: Type): boolean {
  return someType(type, (part) => {
    if (part.kind !== "class" && part.kind !== "outside") return part.kind === "reference" || part.kind === "unknown";
    return MAY_ONLY_BIND.test(part.name) && !/^std::(pair|tuple)$/.test(part.name);
  });
}
