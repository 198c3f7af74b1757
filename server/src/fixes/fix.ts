import type { LinkedIndex } from "../link/linked-index";
import type { Fault } from "../rules/rule";
import type { FixId } from "../rules/rule-info";
import type { Entity } from "../sema/model";
import type { Change, FixOffer } from "./edit";

/** A fix that is known to be possible. Offering it is cheap; its edits are worked out only when it is chosen. */
export interface Proposal extends Omit<FixOffer, "id"> {
  /** What it changes besides the declarations that the fault names. */
  alsoChanges?: readonly Entity[];
  compute(): Change;
}

export interface Fix {
  id: FixId;
  /** Nothing where the result would not compile, or where the text comes from a macro. Best first. */
  propose(fault: Fault, index: LinkedIndex): Proposal[];
}
