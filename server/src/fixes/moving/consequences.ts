/** How a move can change what the program does. A move with none of these is safe. */
import type { LinkedIndex } from "../../link/linked-index";
import { Initialisation } from "../../link/start-up/initialisation";
import { PerUnitState } from "../../link/state";
import { fileOf, isDeclaredBefore } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { isDeclaredInternal } from "../../sema/screens/internal-names";
import { mayMean } from "../../sema/screens/internal-names";
import { mentionsOf } from "../../sema/screens/mentions";
import { Semantics } from "../../sema/semantics";
import { consumerOf } from "../../sema/uses/consumers";
import { WrittenUses } from "../../sema/uses/written-uses";
import { contains } from "../../syntax/facts";
import { holdersOf } from "../holders";
import { differsBetweenUnits } from "../rivals";
import { declaratorsOf } from "../statements";
import { unqualifiedNamesIn } from "../text/qualify";

/** Each as a clause for the fix's title. */
export function consequencesOfMoving(entity: Entity, index: LinkedIndex): string[] {
  const declarators = declaratorsOf(entity);
  const overloaded = laterOverloadOfCallee(entity, index);
  const reader = declarators.map((each) => earlyReaderOf(each, index)).find(Boolean);
  return [
    ...(declarators.some((each) => variesByUnit(each, index)) ? ["all files will share one copy"] : []),
    ...(overloaded ? [`it will see the later overloads of ${overloaded}`] : []),
    ...(reader ? [`${reader.declaration.name} may be initialised before it`] : []),
  ];
}

/** Whether each unit has its own state or text, of which only the source file's will be left. */
function variesByUnit(entity: Entity, index: LinkedIndex): boolean {
  const isFunction = index.identity.kindOf(entity) === "function";
  const state = index.service(PerUnitState);
  if (!isDeclaredInternal(entity)) return isFunction && !state.usesIn(entity).next().done;
  return state.reachedBy(entity) !== undefined || differsBetweenUnits(entity, index);
}

/** A name that it calls and that its header overloads further down. From a source file, the call may pick the new one. */
function laterOverloadOfCallee(entity: Entity, index: LinkedIndex): string | undefined {
  const { declaration, placement, namespace } = entity;
  const { symbols } = index;
  const isLaterOverload = (other: Entity): boolean =>
    other.placement === placement &&
    other.declaration.kind === "function" &&
    other.declaration.start >= declaration.end &&
    symbols
      .redeclarationsOf(other)
      .every((each) => !isDeclaredBefore(each.entity, placement, declaration.end, placement.home));
  const isOverloadedLater = (name: string): boolean => {
    const namesakes = namespace.members.get(name);
    return namesakes !== undefined && namesakes.length > 1 && namesakes.some(isLaterOverload);
  };
  // The words of the body spare most functions a parse.
  const words = declaration.body ? [...unqualifiedNamesIn(placement.tokens, declaration.body)] : [];
  const suspects = words.filter((at) => isOverloadedLater(placement.tokens.text(at)));
  const call = suspects.find((at) => {
    const { node, operand } = consumerOf(entity, at, index.service(Semantics)) ?? {};
    return operand?.kind !== "name" || (node?.kind === "call" && node.callee === operand);
  });
  return call === undefined ? undefined : placement.tokens.text(call);
}

/** A variable whose initialiser uses this one. The order of two that are set at run time holds only within a unit. */
function earlyReaderOf(entity: Entity, index: LinkedIndex): Entity | undefined {
  const initialisation = index.service(Initialisation);
  if (!initialisation.isDynamic(entity)) return undefined;
  const name = entity.placement.tokens.at(entity.declaration.nameAt);
  for (const { holder, at } of mentionsOf(name, new Set(holdersOf(entity, index)), index)) {
    if (!contains(holder.declaration.body, at) || !initialisation.mayRunCode(holder)) continue;
    // The header's other plain variables are at fault too, and follow this one in their order.
    const follows = fileOf(holder) === fileOf(entity) && index.symbols.isStrongDefinition(holder);
    if (follows || holder.qualifiedName === entity.qualifiedName || !mayMean(entity, { holder, at }, index)) continue;
    const written = index.service(WrittenUses);
    if (written.at(holder, at).length > 0 || !written.isIdle(holder, at)) return holder;
  }
  return undefined;
}
