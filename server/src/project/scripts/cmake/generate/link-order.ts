/**
 * Orders a link line as CMake does. The libraries that the target names come first, as written. Then each library that
 * one of them needs, and that has not come since, follows. Libraries that need each other are given twice.
 */
export interface LinkNode {
  needs: LinkNode[];
}

/** Tarjan's algorithm, with its own stack since chains can be long. Each component lists its nodes in the given order. */
function componentsOf<Node extends LinkNode>(nodes: readonly Node[]): Map<LinkNode, Node[]> {
  const order = new Map<LinkNode, number>(nodes.map((node, i) => [node, i]));
  const components = new Map<LinkNode, Node[]>();
  const [index, low] = [new Map<LinkNode, number>(), new Map<LinkNode, number>()];
  const unfinished: LinkNode[] = [];
  for (const root of nodes) {
    const path: { node: LinkNode; next: number }[] = index.has(root) ? [] : [{ node: root, next: 0 }];
    for (let step; (step = path.at(-1));) {
      const { node } = step;
      if (!index.has(node)) {
        low.set(node, index.size);
        index.set(node, index.size);
        unfinished.push(node);
      }
      const needed = node.needs.at(step.next);
      if (needed && !index.has(needed)) path.push({ node: needed, next: 0 });
      else if (needed) {
        if (!components.has(needed)) low.set(node, Math.min(low.get(node) ?? 0, low.get(needed) ?? 0));
        step.next++;
      } else {
        path.pop();
        if (low.get(node) !== index.get(node)) continue;
        const positions = unfinished.splice(unfinished.lastIndexOf(node)).map((member) => order.get(member) ?? 0);
        const members = positions.sort((a, b) => a - b).map((position) => nodes[position]);
        for (const member of members) components.set(member, members);
      }
    }
  }
  return components;
}

/** `nodes`, and what each needs, are in the order in which a breadth-first walk finds them. The result is what follows `named`. */
export function librariesAfter<Node extends LinkNode>(
  named: readonly Node[],
  nodes: readonly Node[],
  spend: (steps: number) => void,
): Node[] {
  const components = componentsOf(nodes);
  const componentOf = (node: LinkNode): Node[] => components.get(node) ?? [];
  const needsOf = (component: Node[]): Node[][] =>
    component.flatMap(({ needs }) => needs.map(componentOf)).filter((needed) => needed !== component);

  // Each comes before all that it needs, and otherwise they keep their order.
  const ranks = new Map<Node[], number>();
  const seen = new Set<Node[]>();
  const path = [{ component: [] as Node[], rest: [...new Set(components.values())] }];
  for (let step; (step = path.at(-1));) {
    const next = step.rest.pop();
    if (!next) ranks.set(path.pop()?.component ?? [], -ranks.size);
    else if (seen.size < seen.add(next).size) path.push({ component: next, rest: needsOf(next) });
  }

  const pending = new Map<Node[], { missing: Set<Node>; rounds: number }>();
  const require = (component: Node[]): void => {
    pending.set(component, { missing: new Set(component), rounds: component.length > 1 ? 2 : 1 });
  };
  const pass = (node: Node): void => {
    const component = componentOf(node);
    if (!pending.has(component)) require(component);
    const state = pending.get(component);
    if (!state?.missing.delete(node) || state.missing.size > 0) return;
    if (--state.rounds > 0) state.missing = new Set(component);
    else {
      pending.delete(component);
      needsOf(component).forEach(require);
    }
  };
  named.forEach(pass);
  const added: Node[] = [];
  while (pending.size > 0) {
    spend(pending.size / 16);
    const [, { missing }] = [...pending].reduce((a, b) => ((ranks.get(a[0]) ?? 0) <= (ranks.get(b[0]) ?? 0) ? a : b));
    const [node] = missing;
    added.push(node);
    pass(node);
  }
  return added;
}
