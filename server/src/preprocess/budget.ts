/**
 * Stops work that would never end, also work that does not yield. Hot code counts its steps here, and `Overrun` is
 * thrown from wherever the count passes the budget. Steps are not time, so a slow or busy machine changes nothing.
 */
import { LIMITS } from "./limits";

/** What things cost, in steps. One step is a look at one token. */
export const COST = { scope: 16, comparison: 16, pause: 64 } as const;

/** Steps are counted in batches, and each goes whole to the budget that is in force when it is used up. */
const BATCH = 1 << 16;
/** The hottest code counts down here itself, and calls `nextBatch` below zero. */
export const meter = { stepsLeft: BATCH };
let inForce: Budget | undefined;

export class Overrun extends Error {}

export class Budget {
  private spent = 0;
  private limit: number | undefined;

  /** It grows with the number of tokens that the work may have to read. `share` is the part of it that is granted. */
  constructor(
    private readonly countTokens: () => number,
    private readonly share: number = 1,
  ) {}

  /** Does some work, or one more slice of it, at this budget's expense. */
  run<Result>(work: () => Result): Result {
    const outer = enter(this);
    try {
      return work();
    } finally {
      enter(outer);
    }
  }

  charge(steps: number): void {
    this.spent += steps;
    this.limit ??= this.share * (LIMITS.steps + LIMITS.stepsPerToken * this.countTokens());
    if (this.spent > this.limit) throw new Overrun();
  }
}

function enter(budget: Budget | undefined): Budget | undefined {
  const outer = inForce;
  inForce = budget;
  return outer;
}

export function spend(steps: number): void {
  if ((meter.stepsLeft -= steps) < 0) nextBatch();
}

export function nextBatch(): void {
  const steps = BATCH - meter.stepsLeft;
  meter.stepsLeft = BATCH;
  inForce?.charge(steps);
}
