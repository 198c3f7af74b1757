/** The reads of variables that are initialised at run time, followed from an initialiser into what it calls. */
import type { Entity } from "../../sema/model";
import type { LinkedIndex } from "../linked-index";
import { Initialisation } from "./initialisation";
import { StartUpCode } from "./start-up-code";
import type { Step } from "./start-up-code";

/** The path leads from the initialiser, call by call, to the read. */
export interface Read {
  definition: Entity;
  path: { owner: Entity; at: number }[];
}

/** How many calls deep a read is looked for. */
const DEEPEST = 3;

export class RunTimeReads {
  private readonly byDepth: Map<Entity, Read[]>[] = [];
  private readonly bodies = new Map<Entity, Entity[]>();
  private readonly code: StartUpCode;
  private readonly initialisation: Initialisation;

  constructor(index: LinkedIndex) {
    this.code = index.service(StartUpCode);
    this.initialisation = index.service(Initialisation);
  }

  of(owner: Entity, depth: number = 0): readonly Read[] {
    const known = (this.byDepth[depth] ??= new Map<Entity, Read[]>());
    let reads = known.get(owner);
    if (reads) return reads;
    reads = [];
    for (const step of this.code.stepsOf(owner))
      for (const { definition, path } of this.madeBy(step, owner, depth))
        reads.push({ definition, path: [{ owner, at: step.at }, ...path] });
    known.set(owner, reads);
    return reads;
  }

  private madeBy(step: Step, owner: Entity, depth: number): Read[] {
    const { code, initialisation } = this;
    if (step.does === "read") {
      const definitions = initialisation.definitionsOf(step.variable).filter((each) => initialisation.isDynamic(each));
      return definitions.map((definition) => ({ definition, path: [] }));
    }
    if (depth === DEEPEST || step.does === "call-outside") return [];
    const callees = code.calleesOf(step, owner);
    const bodies = (callees.length === 1 && this.bodies.get(callees[0])) || code.bodiesOf(callees);
    if (callees.length === 1) this.bodies.set(callees[0], bodies);
    return [...bodies, ...code.fieldsInitialisedBy(step, owner)].flatMap((body) => this.of(body, depth + 1));
  }
}
