import type { LinkedIndex } from "../link/linked-index";
import type { Entity } from "../sema/model";
import { has, Is } from "../syntax/facts";
import type { FixOffer } from "./edit";
import type { Proposal } from "./fix";
import { proposeMoves } from "./move-to-source";
import { classesAround } from "./text/qualify";

/** What can be done to a healthy definition. */
export function refactoringsFor(entity: Entity, index: LinkedIndex): (Proposal & FixOffer)[] {
  const { declaration, parent, namespace } = entity;
  if (declaration.kind !== "function" || !declaration.body || has(declaration, Is.Weak)) return [];
  const isInline = has(declaration, Is.Inline) || index.symbols.linkageOf(entity) === "inline";
  // No other file can name a member of a class that has no name, or that is private to its unit.
  const isOutOfReach = classesAround(entity).some(
    (each) => each.declaration.name === "" || has(each.declaration, Is.Typedef),
  );
  if (!isInline || isOutOfReach || (parent && namespace.internal)) return [];
  return proposeMoves(entity, index).map((proposal) => ({ ...proposal, id: "move-to-source" }));
}
