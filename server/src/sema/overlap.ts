/** A set, or a map's keys. */
interface Keyed<T> {
  readonly size: number;
  has(member: T): boolean;
  keys(): Iterable<T>;
}

export function overlaps<T>(a: Keyed<T>, b: Keyed<T>): boolean {
  if (a.size > b.size) return overlaps(b, a);
  for (const member of a.keys()) if (b.has(member)) return true;
  return false;
}
