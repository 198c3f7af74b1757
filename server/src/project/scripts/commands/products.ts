/** Which command made each file, at each moment of a build. */

import type { Step } from "./steps";

export type Product =
  | Step
  /** By `cp`, `mv` or `ln`. */
  | { kind: "copy"; of: string }
  | { kind: "moc"; input: string }
  /** By a command that is not known here. */
  | { kind: "other"; inputs: readonly string[] };

/** Links to links end here. */
const MOST_COPIES = 8;

export class Products {
  /** Counts the products so far. */
  time = 0;
  private readonly byPath = new Map<string, { time: number; product: Product }[]>();

  add(path: string, product: Product): void {
    const all = this.byPath.get(path) ?? [];
    all.push({ time: this.time++, product });
    this.byPath.set(path, all);
  }

  paths(): Iterable<string> {
    return this.byPath.keys();
  }

  all(path: string): Product[] {
    return (this.byPath.get(path) ?? []).map(({ product }) => product);
  }

  /** What the file is at that time, through copies. */
  before(path: string, time: number = Infinity): Product | undefined {
    return this.find(path, time, false)[0];
  }

  /**
   * The same, or else what a later command makes, since a script need not say what comes first. Commands that may not
   * run give more than one, the likeliest first.
   */
  candidates(path: string, time: number): Product[] {
    return this.find(path, time, true);
  }

  private find(path: string, time: number, looksAhead: boolean): Product[] {
    for (let copies = 0; copies < MOST_COPIES; copies++) {
      const all = this.byPath.get(path) ?? [];
      const last = all.findLastIndex((each) => each.time < time);
      const found = all[looksAhead ? Math.max(0, last) : last];
      if (!found) return [];
      const { product } = found;
      if (product.kind !== "copy") {
        const previous = all[last - 1]?.product;
        return "run" in product && product.run.dependsOn && previous ? [previous, product] : [product];
      }
      [path, time] = [product.of, found.time];
    }
    return [];
  }
}
