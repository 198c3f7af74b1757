/** A set, or a map's keys. */
interface Keyed<T> {
  readonly size: number;
  has(member: T): boolean;
  keys(): Iterable<T>;
}

/** Whether two collections have at least this many members in common. */
export function overlaps<T>(a: Keyed<T>, b: Keyed<T>, atLeast: number = 1): boolean {
  if (a.size > b.size) return overlaps(b, a, atLeast);
  for (const member of a.keys()) if (b.has(member) && --atLeast === 0) return true;
  return false;
}
