/** Decides which rules must run on which placements after a change, and runs them. */
import type { BuildDescription } from "../build/description";
import type { LinkedIndex } from "../link/linked-index";
import type { Placement, Program, Unit } from "../link/model";
import { assignPrograms } from "../link/programs/programs";
import type { Rule } from "../rules/rule";
import { Snapshot } from "./change-scope";
import type { Checker } from "./findings";
import type { Progress } from "./results";
import { timedSteps } from "./stopwatch";

/**
 * No finding is carried over from one run to the next. What is carried over is silence: a rule that had nothing to say
 * of a placement, and is not watching other code for it, is not asked again until a change touches that placement.
 */
export class CheckSchedule {
  programs: readonly Program[] = [];
  private last:
    { snapshot: Snapshot; programs: readonly Program[]; pending: Map<Placement | Unit, Rule[]> } | undefined;

  /** The build or the list of files has changed. */
  forget(): void {
    this.last = undefined;
  }

  /** Yields as it goes, and may be dropped at any yield. */
  *run(index: LinkedIndex, build: BuildDescription, checker: Checker): Generator<Progress, void> {
    const { last } = this;
    const total = index.table.placements.size + index.units.length;
    let scope = last?.snapshot.scopeOfChange(index);
    // What the build states holds while the units are the same ones; what is inferred follows their declarations.
    const areProgramsCurrent = build.targets.length > 0 ? last?.snapshot.hasUnitsOf(index) : scope?.bodiesOnly;
    if (!areProgramsCurrent || this.programs !== last?.programs) {
      const programs = yield* timedSteps("link", assignPrograms(index, build), { stage: "checking", done: 0, total });
      if (!last || !areSamePrograms(programs, last.programs)) scope = undefined;
      this.programs = programs;
    }
    index.programs = this.programs;

    const touchedUnits = new Set([...(scope?.touched ?? [])].flatMap((placement) => [...placement.units]));
    const pending = new Map<Placement | Unit, Rule[]>();
    let done = 0;
    for (const subject of [...index.table.placements, ...index.units]) {
      done++;
      const isTouched = !scope || ("tokens" in subject ? scope.touched.has(subject) : touchedUnits.has(subject));
      const rules = isTouched ? checker.rules : last?.pending.get(subject);
      if (!rules) continue;
      const unsettled = yield* timedSteps("rules", checker.check(subject, rules), { stage: "checking", done, total });
      if (unsettled.length > 0) pending.set(subject, unsettled);
    }
    this.last = { snapshot: new Snapshot(index, last?.snapshot), programs: this.programs, pending };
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
