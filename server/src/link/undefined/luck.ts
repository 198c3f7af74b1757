/** Whether a program links though a symbol that it needs has no definition that it may count on. */
import { isTemplated } from "../../sema/entities";
import { sameTypes } from "../../sema/instantiation/deduction";
import type { Entity, Program, Unit } from "../../sema/model";
import { findsAny } from "../../sema/pausing";
import type { Pausing } from "../../sema/pausing";
import type { Type } from "../../sema/types/type";
import type { Code } from "../../sema/uses/use";
import { isOptimised } from "../libraries/library-uses";
import type { LinkedIndex } from "../linked-index";
import { unoptimisedRootsOf } from "../needs/emission";
import type { UnitNeed } from "../needs/need-search";
import { Needs } from "../needs/needs";
import type { NearMiss } from "./near-miss";
import { Ownership } from "./ownership";
import { isCInline } from "./supply";

export function* mayLinkByLuck(
  declared: Entity,
  { unit, site, target }: UnitNeed,
  programs: readonly Program[],
  nearMiss: NearMiss | undefined,
  index: LinkedIndex,
): Pausing<boolean> {
  if (site.user.qualifiedName !== "main" && index.service(Ownership).dropsUnusedCode(programs)) return true;
  // An optimiser puts in a constant's value, or the body of C's inline function.
  if (declared.declaration.body) return isOptimised(unit);
  if (nearMiss?.reason !== "not-visible" || isCInline(nearMiss.definition)) return false;
  const { definition } = nearMiss;
  if (definition.placement.home.request.flags.keepsInlineFunctions && !isTemplated(declared)) return true;
  for (const definer of definition.placement.units)
    if (yield* emitsCopy(definer, definition, target, index)) return true;
  return false;
}

/** A unit emits an inline function or a template's specialisation if it uses that itself. */
function* emitsCopy(unit: Unit, definition: Entity, needed: Code, index: LinkedIndex): Pausing<boolean> {
  const argumentsOf = ({ bindings }: Code): Type[] => bindings.flat().flatMap((each) => each ?? []);
  let isEmitted = false;
  const follows = (code: Code): boolean => {
    isEmitted ||= code.entity === definition && sameTypes(argumentsOf(code), argumentsOf(needed)) !== "different";
    return !isEmitted;
  };
  yield* findsAny(index.service(Needs).from(unoptimisedRootsOf(unit, index), unit, follows), () => isEmitted);
  return isEmitted;
}
