/**
 * Splits a workspace into islands: groups of programs that share no unit and no library with the rest. Namesakes on
 * different islands can never meet, so a collection of exercises is checked one exercise at a time.
 */
import { FEW_NAMESAKES } from "../sema/crowds";
import { compareEntities } from "../sema/entities";
import type { Entity, Placement, Program, Unit } from "../sema/model";
import type { LinkedIndex } from "./linked-index";

/** An island goes by one of its programs. */
type Island = Program;

interface Chart {
  islandOf: Map<Unit, Island>;
  count: number;
}

const charts = new WeakMap<readonly Program[], Chart>();

export class Islands {
  private readonly ofPlacement = new Map<Placement, Island[]>();
  private readonly residents = new Map<readonly Entity[], Map<Island, Entity[]>>();

  constructor(private readonly index: LinkedIndex) {}

  /** The namesakes that some program may link with a placement, in their order. May give others too. */
  near(placement: Placement, namesakes: readonly Entity[]): readonly Entity[] {
    if (namesakes.length <= FEW_NAMESAKES || chartOf(this.index.programs).count <= 1) return namesakes;
    const byIsland = this.residentsAmong(namesakes);
    const groups = this.islandsOf(placement).map((island) => byIsland.get(island) ?? []);
    return groups.length === 1 ? groups[0] : [...new Set(groups.flat())].sort(compareEntities);
  }

  private residentsAmong(namesakes: readonly Entity[]): Map<Island, Entity[]> {
    let byIsland = this.residents.get(namesakes);
    if (byIsland) return byIsland;
    this.residents.set(namesakes, (byIsland = new Map()));
    for (const entity of namesakes) {
      for (const island of this.islandsOf(entity.placement))
        if (!byIsland.get(island)?.push(entity)) byIsland.set(island, [entity]);
    }
    return byIsland;
  }

  private islandsOf(placement: Placement): Island[] {
    let islands = this.ofPlacement.get(placement);
    if (!islands) {
      const { islandOf } = chartOf(this.index.programs);
      islands = [...new Set([...placement.units].flatMap((unit) => islandOf.get(unit) ?? []))];
      this.ofPlacement.set(placement, islands);
    }
    return islands;
  }
}

/** A list of programs outlasts most edits, and so does its chart. */
function chartOf(programs: readonly Program[]): Chart {
  let chart = charts.get(programs);
  if (chart) return chart;
  const joinedTo = new Map<Program, Program>();
  const find = (program: Program): Island => {
    let island = program;
    for (let next; (next = joinedTo.get(island));) island = next;
    if (island !== program) joinedTo.set(program, island);
    return island;
  };
  const join = (a: Program, b: Program): void => {
    if (find(a) !== find(b)) joinedTo.set(find(a), find(b));
  };
  const islandOf = new Map<Unit, Island>();
  for (const program of programs) {
    for (const library of program.sharedLibraries) join(program, library);
    for (const unit of program.units.keys()) {
      const earlier = islandOf.get(unit);
      if (earlier) join(program, earlier);
      else islandOf.set(unit, program);
    }
  }
  for (const [unit, program] of islandOf) islandOf.set(unit, find(program));
  charts.set(programs, (chart = { islandOf, count: new Set(islandOf.values()).size }));
  return chart;
}
