import type { LinkedIndex } from "../link/linked-index";
import type { Entity } from "../link/model";
import type { FixOffer } from "./edit";
import type { Proposal } from "./fix";

/** What can be done to a healthy definition. */
export function refactoringsFor(entity: Entity, index: LinkedIndex): (Proposal & FixOffer)[] {
  void entity;
  void index;
  return [];
}
