import type { LinkedIndex } from "../link/linked-index";
import { RULE_INFOS } from "../rules/catalog";
import type { Fault } from "../rules/rule";
import { addDefinition } from "./add-definition";
import { addExternC } from "./add-extern-c";
import { addTemplate } from "./add-template";
import { addTypename } from "./add-typename";
import { declareInHeader } from "./declare-in-header";
import type { FixOffer } from "./edit";
import type { Fix, Proposal } from "./fix";
import { includeHeader } from "./include-header";
import { makeExtern } from "./make-extern";
import { makeInline } from "./make-inline";
import { makeInternal } from "./make-internal";
import { moveToHeader } from "./move-to-header";
import { moveToSource } from "./move-to-source";
import { qualifyDefinition } from "./qualify-definition";
import { removeStatic } from "./remove-static";

const FIXES: readonly Fix[] = [
  // For what a header should not define.
  makeInline,
  moveToSource,
  includeHeader,

  // For definitions that clash or disagree.
  makeInternal,
  makeExtern,

  // For definitions that are missing.
  moveToHeader,
  qualifyDefinition,
  addDefinition,
  addExternC,
  declareInHeader,

  // For what the compiler rejects.
  removeStatic,
  addTypename,
  addTemplate,
];

/** The fixes for a fault, in the order that its rule prefers them. */
export function proposalsFor(fault: Fault, index: LinkedIndex): (Proposal & FixOffer)[] {
  const ids = RULE_INFOS.find((info) => info.id === fault.rule)?.fixes ?? [];
  return ids.flatMap(
    (id) =>
      FIXES.find((fix) => fix.id === id)
        ?.propose(fault, index)
        .map((proposal) => ({ ...proposal, id })) ?? [],
  );
}
