/** A cache that keeps what was used lately, up to a total weight, and nothing whose key is gone. */
export class Recent<Key extends object, Value> {
  private newer = new WeakMap<Key, Value>();
  private older = new WeakMap<Key, Value>();
  private weight = 0;

  constructor(
    private readonly capacity: number,
    private readonly weigh: (value: Value) => number = () => 1,
  ) {}

  get(key: Key): Value | undefined {
    const newer = this.newer.get(key);
    const older = newer === undefined ? this.older.get(key) : undefined;
    if (older !== undefined) this.set(key, older);
    return newer ?? older;
  }

  set(key: Key, value: Value): void {
    if (this.weight > this.capacity / 2) [this.older, this.newer, this.weight] = [this.newer, new WeakMap(), 0];
    this.newer.set(key, value);
    this.weight += this.weigh(value);
  }
}
