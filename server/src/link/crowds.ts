/**
 * Keeps work linear where thousands of files declare one name: a `detail` namespace, or anything in a header that a
 * hundred exercises each have a copy of. What is worked out for a crowd of namesakes is worked out once.
 */
import type { Entity, Placement, Unit } from "./model";

type Crowd = ReadonlySet<Entity> | readonly Entity[];

/** Up to here, going through the namesakes each time is quicker. */
export const FEW_NAMESAKES = 48;

export function byPlacement(entities: Iterable<Entity>): Map<Placement, Entity[]> {
  const groups = new Map<Placement, Entity[]>();
  for (const entity of entities)
    if (!groups.get(entity.placement)?.push(entity)) groups.set(entity.placement, [entity]);
  return groups;
}

/** Knows a crowd by its identity, so it serves one state of the table only. */
export class Crowds {
  private readonly groups = new Map<Crowd, Map<Placement, Entity[]>>();

  /** Those that a unit includes. May give others too. */
  seenBy<Namesakes extends Crowd>(unit: Unit, namesakes: Namesakes): Namesakes | Entity[] {
    const size = "size" in namesakes ? namesakes.size : namesakes.length;
    return size <= 2 * unit.visitOf.size + 16 ? namesakes : this.within(unit.visitOf.keys(), namesakes);
  }

  within(placements: Iterable<Placement>, namesakes: Crowd): Entity[] {
    let groups = this.groups.get(namesakes);
    if (!groups) this.groups.set(namesakes, (groups = byPlacement(namesakes)));
    const found: Entity[] = [];
    for (const placement of placements) for (const entity of groups.get(placement) ?? []) found.push(entity);
    return found;
  }
}

/** A filter that remembers its result for each crowd, and gives the same list again. */
export function crowdFilter(passes: (entity: Entity) => boolean): (namesakes: readonly Entity[]) => readonly Entity[] {
  const known = new Map<readonly Entity[], readonly Entity[]>();
  return (namesakes) => {
    if (namesakes.length <= FEW_NAMESAKES) return namesakes.filter(passes);
    let passed = known.get(namesakes);
    if (!passed) known.set(namesakes, (passed = namesakes.filter(passes)));
    return passed;
  };
}
