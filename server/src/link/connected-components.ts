/**
 * Splits a workspace into connected components: groups of programs that share no unit and no library with the rest.
 * Namesakes in different components can never meet, so a collection of exercises is checked one exercise at a time.
 */
import { compareEntities } from "../sema/entities";
import type { Entity, Placement, Program, Unit } from "../sema/model";
import { FEW_NAMESAKES } from "../sema/namesakes";
import { addTo, DisjointSets } from "../workspace/collections";
import type { LinkedIndex } from "./linked-index";

/** A component goes by one of its programs. */
type Component = Program;

interface Partition {
  componentOf: Map<Unit, Component>;
  count: number;
}

const partitions = new WeakMap<readonly Program[], Partition>();

export class ConnectedComponents {
  private readonly ofPlacement = new Map<Placement, Component[]>();
  private readonly grouped = new Map<readonly Entity[], Map<Component, Entity[]>>();

  constructor(private readonly index: LinkedIndex) {}

  /** The namesakes that some program may link with a placement, in their order. May give others too. */
  near(placement: Placement, namesakes: readonly Entity[]): readonly Entity[] {
    if (namesakes.length <= FEW_NAMESAKES || partitionOf(this.index.programs).count <= 1) return namesakes;
    const byComponent = this.byComponent(namesakes);
    const groups = this.componentsOf(placement).map((component) => byComponent.get(component) ?? []);
    return groups.length === 1 ? groups[0] : [...new Set(groups.flat())].sort(compareEntities);
  }

  private byComponent(namesakes: readonly Entity[]): Map<Component, Entity[]> {
    let groups = this.grouped.get(namesakes);
    if (groups) return groups;
    this.grouped.set(namesakes, (groups = new Map()));
    for (const entity of namesakes) {
      for (const component of this.componentsOf(entity.placement)) addTo(groups, component, entity);
    }
    return groups;
  }

  private componentsOf(placement: Placement): Component[] {
    let components = this.ofPlacement.get(placement);
    if (!components) {
      const { componentOf } = partitionOf(this.index.programs);
      components = [...new Set([...placement.units].flatMap((unit) => componentOf.get(unit) ?? []))];
      this.ofPlacement.set(placement, components);
    }
    return components;
  }
}

/** A list of programs outlasts most edits, and so does its partition. */
function partitionOf(programs: readonly Program[]): Partition {
  let partition = partitions.get(programs);
  if (partition) return partition;
  const sets = new DisjointSets<Program>();
  const componentOf = new Map<Unit, Component>();
  for (const program of programs) {
    for (const library of program.sharedLibraries) sets.join(program, library);
    for (const unit of program.units.keys()) {
      const earlier = componentOf.get(unit);
      if (earlier) sets.join(program, earlier);
      else componentOf.set(unit, program);
    }
  }
  for (const [unit, program] of componentOf) componentOf.set(unit, sets.find(program));
  partitions.set(programs, (partition = { componentOf, count: new Set(componentOf.values()).size }));
  return partition;
}
