/** What attributes and pragmas say of a declaration, beyond the flags that it carries. */
import { packingAt } from "../syntax/significant-tokens";
import type { Entity, Placement } from "./model";

/** As in `namespace lib __attribute__((visibility("default"))) { … }`. */
export function isInNamespaceWithVisibility({
  declaration: { nameAt },
  placement: { entities, tokens },
}: Entity): boolean {
  return entities.some(
    ({ declaration: { kind, start, end, body } }) =>
      kind === "namespace" &&
      body &&
      start < nameAt &&
      nameAt < end &&
      tokens.spell(start, body.start).includes("visibility"),
  );
}

/** The `#pragma pack` in force for a class; 0 if there is none. */
export function packingOf({ declaration, placement }: Entity): number {
  return packingAt(placement.tokens, declaration.body?.start ?? declaration.nameAt);
}

export function hasPackPragma({ tokens }: Placement): boolean {
  return tokens.packing.length > 0;
}

export function hasWeakPragma({ tokens }: Placement): boolean {
  return tokens.weakNames !== undefined;
}
