/** What stands in the way when a header's definition is to become the one that the whole program shares. */
import { copiesOf } from "../link/copies";
import type { LinkedIndex } from "../link/linked-index";
import { fileOf, isSameText } from "../sema/entities";
import { qualify, UNNAMED_NAMESPACE } from "../sema/model";
import type { Entity } from "../sema/model";
import { isSourceFile } from "../workspace/file-kinds";
import { holdersOf, isLinkedInto } from "./holders";

/** Once it is external, its name could clash with another file's. Another header's may be about to become external too. */
export function hasNamesakeElsewhere(entity: Entity, { table, symbols, identity }: LinkedIndex): boolean {
  const name = entity.qualifiedName.replace(qualify(UNNAMED_NAMESPACE, ""), "");
  const unnamed = name.replace(/[^:]*$/, (last) => qualify(UNNAMED_NAMESPACE, last));
  const isFunction = ({ declaration }: Entity): boolean => declaration.kind === "function";
  return [...table.named(name), ...table.named(unnamed)].some((other) => {
    if (fileOf(other) === fileOf(entity)) return false;
    const isCpp = [entity, other].every(
      (each) => isFunction(each) && each.placement.tokens.language === "c++" && !each.inExternC,
    );
    if (isCpp && identity.compareSignatures(entity, other) === "different") return false;
    if (!isSourceFile(fileOf(other)) && (!isFunction(other) || other.declaration.body)) return true;
    // In a unit that has both, the two names would become ambiguous or be one.
    if (
      other.namespace !== entity.namespace &&
      [...other.placement.units].some((unit) => entity.placement.units.has(unit))
    )
      return true;
    const isType = other.declaration.kind === "class" || other.declaration.kind === "enum";
    return isType ? !other.namespace.internal : symbols.linkageOf(other) !== "internal";
  });
}

/** Whether macros make its text differ from one unit to the next. */
export function differsBetweenUnits(entity: Entity, index: LinkedIndex): boolean {
  const spell = ({ declaration, placement }: Entity): string =>
    placement.tokens.spell(declaration.start, declaration.end);
  return copiesOf(entity, index).some((copy) => copy !== entity && spell(copy) !== spell(entity));
}

/** Another definition of the symbol, in a program that has this one. */
export function rivalOf(entity: Entity, index: LinkedIndex): Entity | undefined {
  const { symbols } = index;
  const rivals = symbols
    .candidatesFor(entity)
    .filter(
      (other) =>
        !isSameText(other, entity) && symbols.isStrongDefinition(other) && symbols.compare(entity, other) === "same",
    );
  if (rivals.length === 0) return undefined;
  const programs = new Set(index.programsOf(holdersOf(entity, index)));
  return rivals.find(({ placement }) => isLinkedInto(placement, programs));
}
