/** Long searches yield `undefined` between their steps, so that a keystroke need not wait for them. */

/** Work with one result. Call it with `yield*`. */
export type Pausing<Result> = Generator<undefined, Result>;

/** A search that yields what it finds, with the pauses among them. */
export type Search<Item> = Generator<Item | undefined, void>;

export function withoutPausing<Result>(work: Pausing<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Runs a search as far as the first item that passes a test. */
export function* findsAny<Item>(
  search: Iterable<Item | undefined>,
  passes: (item: Item) => boolean = () => true,
): Pausing<boolean> {
  for (const item of search) {
    if (item !== undefined && passes(item)) return true;
    yield;
  }
  return false;
}
