import { createHash } from "node:crypto";

/** The same seed gives the same choices on every machine. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: string) {}

  /** A whole number from 0 up to, and not including, `limit`. */
  below(limit: number): number {
    return createHash("sha256").update(`${this.seed} ${this.draws++}`).digest().readUInt32BE() % limit;
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }
}
