/** An exception or an overrun while answering about one file is noted on that file, and the other files go on. */
import { Budget, COST, Overrun, spend } from "../preprocess/budget";
import { describeFailure } from "../preprocess/failure";
import type { Note } from "../workspace/note";
import { compareText } from "../workspace/paths";
import type { Unit } from "./model";
import type { SymbolTable } from "./symbol-table";

/**
 * An overrun takes many seconds. It must not be paid for again at every keystroke, nor by each of a thousand files that
 * include its cause, so such work gets only this share of the budget.
 */
const SHARE_AFTER_OVERRUN = 1 / 32;
const OVERRUNS_AT_FULL_BUDGET = 3;
/** For each workspace, the work that overran when it was last tried. */
const lastOverruns = new WeakMap<SymbolTable, Set<string>>();

/**
 * Every file on which odrlint itself failed, in any stage, for one state of the workspace. A failure that belongs to no
 * one file is under the workspace's root.
 */
export class Failures {
  private readonly byFile = new Map<string, string>();
  private readonly overrunCounts = new Map<string, number>();
  private readonly overran: Set<string>;
  private hasReadingFailures = false;
  /** How many attempts have failed. */
  count = 0;

  /** `recover` drops the remembered answers that a failure may have left half made. */
  constructor(
    private readonly table: SymbolTable,
    private readonly units: readonly Unit[],
    private readonly recover: () => void,
  ) {
    this.overran = lastOverruns.get(table) ?? new Set();
    lastOverruns.set(table, this.overran);
  }

  /** For each file, the first thing that went wrong. */
  get all(): ReadonlyMap<string, string> {
    if (!this.hasReadingFailures) this.addReadingFailures();
    return this.byFile;
  }

  notes(): Note[] {
    return [...this.all]
      .sort(([a], [b]) => compareText(a, b))
      .map(([file, failure]) => ({
        file,
        message: `This was not fully checked: ${failure}. That is a bug in odrlint.`,
      }));
  }

  /** Gives undefined if the work fails. `doing` is the subject of "… failed". */
  attempt<Result>(file: string, doing: string, work: () => Result): Result | undefined {
    try {
      const result = this.budgetFor(file, doing).run(work);
      this.succeed(file, doing);
      return result;
    } catch (error) {
      this.fail(file, doing, error);
      return undefined;
    }
  }

  /** The same for work that yields. One budget pays for all of its slices. */
  *attemptSteps<Step, Result>(
    file: string,
    doing: string,
    steps: Iterator<Step, Result>,
  ): Generator<Step, Result | undefined> {
    const budget = this.budgetFor(file, doing);
    const next = (): IteratorResult<Step, Result> => {
      spend(COST.pause);
      return steps.next();
    };
    try {
      for (;;) {
        const step = budget.run(next);
        if (!step.done) yield step.value;
        else {
          this.succeed(file, doing);
          return step.value;
        }
      }
    } catch (error) {
      this.fail(file, doing, error);
      return undefined;
    }
  }

  private budgetFor(file: string, doing: string): Budget {
    const isSuspect =
      this.overran.size > 0 &&
      (this.overran.has(`${doing} ${file}`) || (this.overrunCounts.get(doing) ?? 0) >= OVERRUNS_AT_FULL_BUDGET);
    return new Budget(this.countTokens, isSuspect ? SHARE_AFTER_OVERRUN : 1);
  }

  private readonly countTokens = (): number => this.table.tokenCount;

  private succeed(file: string, doing: string): void {
    if (this.overran.size > 0) this.overran.delete(`${doing} ${file}`);
  }

  private fail(file: string, doing: string, error: unknown): void {
    const failure = describeFailure(doing, error);
    if (!this.all.has(file)) this.byFile.set(file, failure);
    if (error instanceof Overrun) {
      this.overran.add(`${doing} ${file}`);
      this.overrunCounts.set(doing, (this.overrunCounts.get(doing) ?? 0) + 1);
    }
    this.count++;
    this.recover();
  }

  /** What is read outlasts many states, so these stages keep a failure with its result, until the file is read again. */
  private addReadingFailures(): void {
    this.hasReadingFailures = true;
    for (const { file, parsed } of this.table.placements) if (parsed.failure) this.byFile.set(file, parsed.failure);
    for (const { problems } of this.units)
      for (const { file, detail, isFailure } of problems) if (isFailure) this.byFile.set(file, detail);
  }
}
