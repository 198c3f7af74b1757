/** Follows both ways of a condition that is unknown, and joins their variables where the ways meet again. */
import type { Budget } from "./budget";
import type { Unknown } from "./evaluation";

/** How a statement leaves its block, from the nearest to the farthest. */
const EXITS = [undefined, "continue", "break", "return", "error"] as const;
export type Exit = (typeof EXITS)[number];

type Variables<Value> = Map<string, Value>;
type Join<Value> = (name: string, first: Variables<Value>, second: Variables<Value>, why: Unknown) => Value;

interface Way<Value> {
  exit: Exit;
  variables: Variables<Value>;
  why: Unknown;
}

const VARIABLES_PER_STEP = 8;

/** Values must never change in place, as the two ways share them. */
export class Branches<Value> {
  variables: Variables<Value> = new Map();
  private readonly open: Unknown[] = [];
  /** The ways that left early, as by `if (unknown) return`. Each waits at the end of its loop or function. */
  private readonly waiting: Way<Value>[] = [];

  constructor(
    private readonly budget: Budget,
    private readonly join: Join<Value>,
  ) {}

  /** Why the current statement may not be reached. */
  get guard(): Unknown | undefined {
    return this.open.at(-1) ?? this.waiting.at(-1)?.why;
  }

  either(why: Unknown, first: () => Exit, second: () => Exit = () => undefined): Exit {
    const before = this.variables;
    this.budget.step(why.at, before.size / VARIABLES_PER_STEP);
    const [near, far] = [this.follow(why, new Map(before), first), this.follow(why, before, second)].sort(
      (a, b) => EXITS.indexOf(a.exit) - EXITS.indexOf(b.exit),
    );
    this.variables = near.variables;
    if (near.exit === far.exit) this.meet(far);
    // A build that can be configured does not take the way to an error.
    else if (far.exit !== "error") this.waiting.push(far);
    return near.exit;
  }

  /** Runs a loop, its body, a function or a file, at whose end the ways that left by `kind` go on. */
  catching(kind: Exit, work: () => Exit): Exit {
    const from = this.waiting.length;
    let exit = work();
    if (exit === kind) exit = undefined;
    for (const way of this.waiting.splice(from)) {
      if (way.exit !== kind) this.waiting.push(way);
      else if (exit === undefined) this.meet(way);
      else {
        if (exit !== "error") this.waiting.push({ exit, variables: this.variables, why: way.why });
        [exit, this.variables] = [undefined, way.variables];
      }
    }
    return exit;
  }

  /** Runs a function or a file, which only an error can leave. */
  enclosing(work: () => Exit): Exit {
    return this.catching("return", () => this.catching("break", () => this.catching("continue", work)));
  }

  private follow(why: Unknown, variables: Variables<Value>, work: () => Exit): Way<Value> {
    this.variables = variables;
    this.open.push(why);
    try {
      const exit = this.budget.nested(why.at, work);
      return { exit, variables: this.variables, why };
    } finally {
      this.open.pop();
    }
  }

  private meet({ variables: other, why }: Way<Value>): void {
    const own = this.variables;
    const names: string[] = [];
    for (const [name, value] of own) if (other.get(name) !== value) names.push(name);
    for (const name of other.keys()) if (!own.has(name)) names.push(name);
    const joined = names.map((name) => this.join(name, own, other, why));
    names.forEach((name, i) => own.set(name, joined[i]));
  }
}

/** One list for two. An entry that only one has, or that stands elsewhere in the other, goes through `inDoubt`. */
export function joinLists<Entry>(
  first: readonly Entry[],
  second: readonly Entry[],
  keyOf: (entry: Entry) => unknown,
  inDoubt: (entry: Entry) => Entry,
): Entry[] {
  let start = 0;
  while (start < first.length && first[start] === second[start]) start++;
  const joined = first.slice(0, start);
  const places = new Map<unknown, number[]>();
  for (let i = second.length - 1; i >= start; i--) {
    const key = keyOf(second[i]);
    if (!places.get(key)?.push(i)) places.set(key, [i]);
  }
  let next = start;
  for (const entry of first.slice(start)) {
    const place = places.get(keyOf(entry))?.pop() ?? -1;
    if (place < next) joined.push(inDoubt(entry));
    else {
      while (next < place) joined.push(inDoubt(second[next++]));
      joined.push(entry);
      next++;
    }
  }
  return joined.concat(second.slice(next).map(inDoubt));
}
