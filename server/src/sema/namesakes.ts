/**
 * Keeps work linear where thousands of files declare one name: a `detail` namespace, or anything in a header that a
 * hundred exercises each have a copy of. What is worked out for a list of namesakes is worked out once.
 */
import { groupBy, innerMap } from "../workspace/collections";
import type { Entity, Placement, Unit } from "./model";

/** Entities that have one name. */
type Namesakes = readonly Entity[];

/** Up to here, going through the namesakes each time is quicker. */
export const FEW_NAMESAKES = 48;

export function byPlacement(entities: Iterable<Entity>): Map<Placement, Entity[]> {
  return groupBy(entities, ({ placement }) => placement);
}

/** Knows a list of namesakes by its identity, so it serves one state of the table only. */
export class NamesakeIndex {
  private readonly groups = new Map<Namesakes, Map<Placement, Entity[]>>();
  private readonly seen = new Map<Namesakes, Map<Unit, Namesakes>>();

  /** Those that a unit includes. May give others too. */
  seenBy(unit: Unit, namesakes: Namesakes): Namesakes {
    if (namesakes.length <= 2 * unit.visitOf.size + 16) return namesakes;
    const byUnit = innerMap(this.seen, namesakes);
    let seen = byUnit.get(unit);
    if (!seen) byUnit.set(unit, (seen = this.within(unit.visitOf.keys(), namesakes)));
    return seen;
  }

  /** Those that a unit does not include, in no order. */
  unseenBy(unit: Unit, namesakes: Namesakes): Entity[] {
    if (namesakes.length <= FEW_NAMESAKES) return namesakes.filter(({ placement }) => !unit.visitOf.has(placement));
    return [...this.groupsOf(namesakes)].flatMap(([placement, group]) => (unit.visitOf.has(placement) ? [] : group));
  }

  /** Whether a unit includes them all. */
  areAllIn(unit: Unit, namesakes: readonly Entity[]): boolean {
    if (namesakes.length <= FEW_NAMESAKES) return namesakes.every(({ placement }) => placement.units.has(unit));
    for (const placement of this.groupsOf(namesakes).keys()) if (!placement.units.has(unit)) return false;
    return true;
  }

  private groupsOf(namesakes: Namesakes): Map<Placement, Entity[]> {
    let groups = this.groups.get(namesakes);
    if (!groups) this.groups.set(namesakes, (groups = byPlacement(namesakes)));
    return groups;
  }

  within(placements: Iterable<Placement>, namesakes: Namesakes): Entity[] {
    const groups = this.groupsOf(namesakes);
    const found: Entity[] = [];
    for (const placement of placements) for (const entity of groups.get(placement) ?? []) found.push(entity);
    return found;
  }
}

/** A filter that remembers its result for each long list of namesakes, and gives the same list again. */
export function namesakeFilter(
  passes: (entity: Entity) => boolean,
): (namesakes: readonly Entity[]) => readonly Entity[] {
  const known = new Map<readonly Entity[], readonly Entity[]>();
  return (namesakes) => {
    if (namesakes.length <= FEW_NAMESAKES) return namesakes.filter(passes);
    let passed = known.get(namesakes);
    if (!passed) known.set(namesakes, (passed = namesakes.filter(passes)));
    return passed;
  };
}

/** Makes a filter that leaves two of each declaration which a file repeats word for word, so that each still has a redeclaration. */
export function withoutRepeats(): (namesakes: readonly Entity[]) => readonly Entity[] {
  const known = new Map<readonly Entity[], readonly Entity[]>();
  return (namesakes) => {
    if (namesakes.length <= FEW_NAMESAKES) return namesakes;
    const kept = known.get(namesakes) ?? [...byPlacement(namesakes).values()].flatMap(firstTwoOfEach);
    known.set(namesakes, kept);
    return kept;
  };
}

function firstTwoOfEach(entities: Entity[]): Entity[] {
  const counts = new Map<string, number>();
  return entities.filter(({ declaration: { start, end, body, flags }, parent, placement, inExternC }) => {
    if (body || parent || entities.length <= 2) return true;
    const words = `${flags} ${inExternC} ${placement.tokens.spell(start, end)}`;
    const count = (counts.get(words) ?? 0) + 1;
    counts.set(words, count);
    return count <= 2;
  });
}
