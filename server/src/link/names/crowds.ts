import type { Entity, Placement, Unit } from "../model";

export function byPlacement(entities: Iterable<Entity>): Map<Placement, Entity[]> {
  const groups = new Map<Placement, Entity[]>();
  for (const entity of entities)
    if (!groups.get(entity.placement)?.push(entity)) groups.set(entity.placement, [entity]);
  return groups;
}

/** Narrows a name that thousands of files declare, such as a `detail` namespace, to those that one unit includes. */
export class Crowds {
  private readonly groups = new Map<ReadonlySet<Entity>, Map<Placement, Entity[]>>();

  /** May give others too. */
  seenBy(unit: Unit, namesakes: ReadonlySet<Entity>): Iterable<Entity> {
    return namesakes.size <= 2 * unit.visitOf.size + 16 ? namesakes : this.fromOwnFiles(unit, namesakes);
  }

  private *fromOwnFiles(unit: Unit, namesakes: ReadonlySet<Entity>): Generator<Entity> {
    let groups = this.groups.get(namesakes);
    if (!groups) this.groups.set(namesakes, (groups = byPlacement(namesakes)));
    for (const placement of unit.visitOf.keys()) {
      const own = groups.get(placement);
      if (own) yield* own;
    }
  }
}
