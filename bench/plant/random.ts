import { createHash } from "node:crypto";

/** The same seed gives the same choices on every machine. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: string) {}

  pick<T>(items: readonly T[]): T | undefined {
    const digest = createHash("sha256").update(`${this.seed} ${this.draws++}`).digest();
    return items[digest.readUInt32BE() % items.length];
  }
}
