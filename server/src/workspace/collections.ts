/** What the language's own collections lack. */

/** Adds an item to the list that a map holds for a key. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Groups, and the items of each, keep the order in which they came. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** Union-find. Each item is a set of its own until it is joined to another. */
export class DisjointSets<Item> {
  private readonly parents = new Map<Item, Item>();

  /** The one item that stands for its set, until the next `join`. */
  find(item: Item): Item {
    let root = item;
    for (let parent; (parent = this.parents.get(root)) !== undefined;) root = parent;
    if (root !== item) this.parents.set(item, root);
    return root;
  }

  join(a: Item, b: Item): void {
    const [rootOfA, rootOfB] = [this.find(a), this.find(b)];
    if (rootOfA !== rootOfB) this.parents.set(rootOfA, rootOfB);
  }
}

/**
 * `{ ...base, ...more }`, for hot code. In Node 20, a spread that adds a property takes a microsecond and gives each
 * object a hidden class of its own, which then slows all the code that reads it.
 */
export function extended<Base extends object, const More extends object>(base: Base, more: More): Base & More {
  return Object.assign({}, base, more);
}

/** The map that another holds under a key. It is made when first asked for. */
export function innerMap<Key, InnerKey, Item>(maps: Map<Key, Map<InnerKey, Item>>, key: Key): Map<InnerKey, Item> {
  let map = maps.get(key);
  if (!map) maps.set(key, (map = new Map()));
  return map;
}

/** Sorted by rank, the highest first. An earlier number of a rank outweighs all later ones, and equals keep their order. */
export function bestFirst<Item>(items: readonly Item[], rankOf: (item: Item, order: number) => number[]): Item[] {
  return items
    .map((item, order) => ({ item, rank: rankOf(item, order) }))
    .sort((a, b) => a.rank.map((value, i) => b.rank[i] - value).find(Boolean) ?? 0)
    .map(({ item }) => item);
}
