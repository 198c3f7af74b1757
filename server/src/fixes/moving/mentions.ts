import type { LinkedIndex } from "../../link/linked-index";
import type { Entity, Unit } from "../../link/model";
import type { Tokens } from "../../syntax/tokens";

/** Where some units spell an entity's name, other than to declare something of that name. It may mean another thing. */
export function* mentionsOf(
  entity: Entity,
  units: readonly Unit[],
  { table }: LinkedIndex,
): Generator<{ tokens: Tokens; at: number }> {
  const name = entity.placement.tokens.at(entity.declaration.nameAt);
  const declarations = table.named(entity.qualifiedName);
  for (const placement of new Set(units.flatMap((unit) => [...unit.visitOf.keys()]))) {
    const { tokens } = placement;
    for (let at = tokens.spellings.indexOf(name); at >= 0; at = tokens.spellings.indexOf(name, at + 1)) {
      if (!declarations.some((each) => each.placement === placement && each.declaration.nameAt === at))
        yield { tokens, at };
    }
  }
}
