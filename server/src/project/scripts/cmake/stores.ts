/**
 * Variables, the cache and properties are all stores of values. Under an unknown condition each branch runs from the same
 * state, and what the two leave behind is merged.
 */
import type { Unknown } from "../evaluation";
import type { Holes } from "./holes";
import type { Value } from "./values";

export class Store {
  private readonly values = new Map<string, Value | undefined>();
  birth: number;
  /** The branch in which it was made. */
  readonly branch: Branch | undefined;

  constructor(
    private readonly branches: Branches,
    /** The scope of a function's caller. */
    private readonly outer?: Store,
    /** The cache, which shows through where a variable is not set. */
    readonly fallback?: Store,
  ) {
    this.birth = branches.tick();
    this.branch = branches.current;
  }

  get(name: string): Value | undefined {
    const value = this.values.get(name);
    return value !== undefined || this.values.has(name) ? value : this.outer?.get(name);
  }

  set(name: string, value: Value | undefined): void {
    this.branches.willChange(this, name);
    this.values.set(name, value);
  }

  append(name: string, items: Value): void {
    if (items.length > 0) this.set(name, this.get(name)?.concat(items) ?? items);
  }

  /** For going back to the start of a branch. */
  restore(name: string, value: Value | undefined): void {
    this.values.set(name, value);
  }

  names(): string[] {
    return [...new Set([...(this.outer?.names() ?? []), ...this.values.keys()])];
  }

  /** An empty store that counts as made when this one was. */
  sibling(): Store {
    return Object.assign(new Store(this.branches), { birth: this.birth });
  }

  /** A store that later changes to this one do not reach. */
  copy(): Store {
    const copy = this.outer?.copy() ?? new Store(this.branches, undefined, this.fallback);
    for (const [name, value] of this.values) copy.values.set(name, value);
    return copy;
  }
}

type Changes = Map<Store, Map<string, Value | undefined>>;

interface Branch {
  doubt: Unknown;
  birth: number;
  /** The values at its start, and once it has ended, those at its end. */
  changes: Changes;
  isFatal: boolean;
}

export class Branches {
  private readonly open: Branch[] = [];
  private clock = 0;

  constructor(
    private readonly holes: Holes,
    private readonly spend: (steps: number) => void,
  ) {}

  tick(): number {
    return this.clock++;
  }

  /** What it depends on whether the current command runs. */
  get doubt(): Unknown | undefined {
    return this.open.at(-1)?.doubt;
  }

  /** A store that was made within the branch is not in doubt there: a target holds what it holds, if it exists. */
  willChange(store: Store, name: string): void {
    const branch = this.open.at(-1);
    if (!branch || store.birth > branch.birth) return;
    let before = branch.changes.get(store);
    if (!before) branch.changes.set(store, (before = new Map<string, Value | undefined>()));
    if (!before.has(name)) before.set(name, store.get(name));
  }

  /** Whether every branch that was open when the store was made is still open. */
  isWithin(store: Store): boolean {
    return store.branch === undefined || this.open.includes(store.branch);
  }

  get current(): Branch | undefined {
    return this.open.at(-1);
  }

  /** What the current branch has changed. */
  changed(): [Store, string][] {
    return [...(this.current?.changes ?? [])].flatMap(([store, values]) =>
      [...values.keys()].flatMap((name): [Store, string][] =>
        store.get(name) === values.get(name) ? [] : [[store, name]],
      ),
    );
  }

  /** Configuring stops here, so a build that exists went the other way. */
  markFatal(): void {
    const branch = this.open.at(-1);
    if (branch) branch.isFatal = true;
  }

  either<Result>(doubt: Unknown, first: () => Result, second: () => Result): [Result, Result] {
    this.begin(doubt);
    const firstResult = first();
    const firstBranch = this.undo();
    this.begin(doubt);
    const secondResult = second();
    this.join(doubt, firstBranch, this.undo());
    return [firstResult, secondResult];
  }

  /** Without a doubt, the work is simply done. */
  maybe<Result>(doubt: Unknown | undefined, work: () => Result): Result {
    if (!doubt) return work();
    this.begin(doubt);
    const result = work();
    this.end();
    return result;
  }

  /** What is done from here to `end` may not happen. */
  begin(doubt: Unknown): void {
    this.open.push({ doubt, birth: this.tick(), changes: new Map(), isFatal: false });
  }

  end(): void {
    const branch = this.undo();
    if (branch) this.join(branch.doubt, branch, undefined);
  }

  private undo(): Branch | undefined {
    const branch = this.open.pop();
    for (const [store, values] of branch?.changes ?? []) {
      for (const [name, before] of values) {
        values.set(name, store.get(name));
        store.restore(name, before);
      }
    }
    return branch;
  }

  private join(doubt: Unknown, first: Branch | undefined, second: Branch | undefined): void {
    if (first?.isFatal && second?.isFatal) this.markFatal();
    const survivors = first?.isFatal ? [second, second] : second?.isFatal ? [first, first] : [first, second];
    for (const [i, branch] of [first, second].entries()) {
      for (const [store, values] of branch?.changes ?? []) {
        for (const name of values.keys()) {
          if (i === 1 && first?.changes.get(store)?.has(name)) continue;
          const [a, b] = survivors.map((each) => {
            const changed = each?.changes.get(store);
            return changed?.has(name) ? changed.get(name) : store.get(name);
          });
          const cached = a === b ? undefined : store.fallback?.get(name);
          this.spend(1 + ((a?.length ?? 0) + (b?.length ?? 0)) / 8);
          store.set(name, this.holes.merge(a ?? cached, b ?? cached, doubt));
        }
      }
    }
  }
}
