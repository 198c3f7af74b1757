/** Decides which rules must run on which placements after a change, and runs them. */
import type { LinkedIndex } from "../link/linked-index";
import { assignPrograms, restOnCode } from "../link/programs/programs";
import type { BuildDescription } from "../project/description";
import type { Placement, Program, Unit } from "../sema/model";
import { overlaps } from "../sema/overlap";
import { Snapshot } from "./change-scope";
import type { Checker, Unsettled } from "./findings";
import type { Progress } from "./results";
import { timedSteps } from "./stopwatch";

/**
 * No finding is carried over from one run to the next. What is carried over is silence: a rule that had nothing to say
 * of a placement, and is not watching other code for it, is not asked again until a change touches that placement.
 */
export class CheckSchedule {
  programs: readonly Program[] = [];
  private last:
    { snapshot: Snapshot; programs: readonly Program[]; pending: Map<Placement | Unit, Unsettled[]> } | undefined;

  /** The build or the list of files has changed. */
  forget(): void {
    this.last = undefined;
  }

  /** Yields as it goes, and may be dropped at any yield. */
  *run(index: LinkedIndex, build: BuildDescription, checker: Checker): Generator<Progress, void> {
    const { last } = this;
    const total = index.table.placements.size + index.units.length;
    const { failures, files } = index;
    let scope = failures.attempt(files.root, "tracing a change", () => last?.snapshot.scopeOfChange(index));
    // What the build states holds while the units are the same ones; what is inferred follows their declarations.
    const areProgramsCurrent = restOnCode(build) ? scope?.bodiesOnly : last?.snapshot.hasUnitsOf(index);
    if (!areProgramsCurrent || this.programs !== last?.programs) {
      const steps = failures.attemptSteps(files.root, "finding its programs", assignPrograms(index, build));
      const programs = (yield* timedSteps("link", steps, { stage: "checking", done: 0, total })) ?? [];
      if (programs.length === 0) for (const unit of index.units) unit.programs = [];
      if (!last || !areSamePrograms(programs, last.programs)) scope = undefined;
      this.programs = programs;
    }
    index.programs = this.programs;
    // Nothing that rests on a failure is carried over: the work is tried again, and fails or succeeds afresh.
    const isSound = failures.count === 0;
    if (!isSound) scope = undefined;

    const unitsOf = (placements: Iterable<Placement> = []): Set<Unit> =>
      new Set([...placements].flatMap(({ units }) => [...units]));
    const [touchedUnits, editedUnits] = [unitsOf(scope?.touched), unitsOf(scope?.edited)];
    const pending = new Map<Placement | Unit, Unsettled[]>();
    let done = 0;
    for (const subject of [...index.table.placements, ...index.units]) {
      done++;
      const isTouched = !scope || ("tokens" in subject ? scope.touched.has(subject) : touchedUnits.has(subject));
      const waiting = isTouched ? [] : (last?.pending.get(subject) ?? []);
      if (!isTouched && waiting.length === 0) continue;
      const isOutOfReach = !isTouched && "tokens" in subject && !overlaps(subject.units, editedUnits);
      const resting = waiting.filter(({ inItsUnits }) => inItsUnits && isOutOfReach);
      const rules = isTouched
        ? checker.rules
        : waiting.filter((each) => !resting.includes(each)).map(({ rule }) => rule);
      const unsettled = yield* timedSteps("rules", checker.check(subject, rules), { stage: "checking", done, total });
      if (resting.length + unsettled.length > 0) pending.set(subject, [...resting, ...unsettled]);
    }
    for (const program of this.programs)
      yield* timedSteps("rules", checker.checkProgram(program), { stage: "checking", done, total });
    this.last = isSound
      ? { snapshot: new Snapshot(index, last?.snapshot), programs: this.programs, pending }
      : undefined;
  }
}

function areSamePrograms(a: readonly Program[], b: readonly Program[]): boolean {
  return (
    a.length === b.length &&
    a.every(({ name, kind, certain, units }, i) => {
      const other = b[i];
      return (
        name === other.name &&
        kind === other.kind &&
        certain === other.certain &&
        units.size === other.units.size &&
        [...units.keys()].every((unit) => other.units.has(unit))
      );
    })
  );
}
