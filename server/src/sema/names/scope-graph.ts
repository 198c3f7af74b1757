/**
 * Searches the scopes that a scope takes names from: a namespace's inline namespaces and using-directives, or a class's
 * bases. They may form a cycle, so each is entered once. There may be thousands, so where the way is wide or long the
 * search first works back from the scopes that declare the name, and then enters only those that lead to one.
 */
import { LIMITS } from "../../preprocess/limits";
import { addTo } from "../../workspace/collections";
import { UNKNOWN, withDoubt } from "./found";
import type { Found, Scope } from "./found";

/** The edges that leave one scope, by where they lead, in the order of their `rank`. */
export type Edges<Node, Edge> = ReadonlyMap<Node, Edge & { rank: number }>;

export interface Query<Node, Edge> {
  name: string;
  edgesOf(scope: Node): Edges<Node, Edge>;
  mayFollow(edge: Edge, from: Node): boolean;
  /** Adds what a scope itself declares to what has been found. */
  visit(scope: Node, found: Found | undefined): Found | undefined;
  isFinal(found: Found): boolean;
}

/** Up to here, entering every scope is quicker than working back. */
const FEW_SCOPES = 32;

export class ScopeGraph<Node extends Scope> {
  /** Edges are indexed only when a search needs it, which in most workspaces is never. */
  private readonly unindexed: [from: Node, to: Node][] = [];
  private readonly predecessors = new Map<Node, Set<Node>>();
  private readonly declaring = new Map<string, Node[]>();
  private isIndexing = false;

  /** `explore` gives the names that a scope declares, and has its edges added. */
  constructor(private readonly explore: (scope: Node) => Iterable<string>) {}

  /** Every edge that a query can give must have been added. More do no harm. */
  addEdge(from: Node, to: Node): void {
    this.unindexed.push([from, to]);
  }

  /** Goes on, depth first, from a scope in which `found` was found. */
  search<Edge>(start: Node, found: Found | undefined, query: Query<Node, Edge>): Found | undefined {
    const seen = new Set([start]);
    /** Returns whether the search is over. */
    const leave = (scope: Node, useful: ReadonlySet<Node> | undefined): boolean => {
      const edges = query.edgesOf(scope);
      if (edges.size > FEW_SCOPES || seen.size === FEW_SCOPES) useful ??= this.leadingTo(query.name, scope);
      for (const [next, edge] of useful ? among(edges, useful) : edges) {
        if (seen.has(next) || !query.mayFollow(edge, scope)) continue;
        if (seen.add(next).size > LIMITS.scopesPerLookup) {
          found = found ? withDoubt(found, true) : UNKNOWN;
          return true;
        }
        found = query.visit(next, found);
        if ((found && query.isFinal(found)) || leave(next, useful)) return true;
      }
      return false;
    };
    leave(start, undefined);
    return found;
  }

  /** The scopes beyond `start` from which a declaration of the name can be reached; undefined if they are too many. */
  private leadingTo(name: string, start: Node): Set<Node> | undefined {
    // Exploring a class looks up the names of its bases, and half an index would mislead that search.
    if (this.isIndexing) return undefined;
    this.index();
    const declaring = this.declaring.get(name) ?? [];
    if (declaring.length > LIMITS.scopesPerLookup) return undefined;
    const scopes = new Set(declaring);
    for (const scope of scopes) {
      if (scope === start) continue;
      for (const predecessor of this.predecessors.get(scope) ?? [])
        if (scopes.add(predecessor).size > LIMITS.scopesPerLookup) return undefined;
    }
    return scopes;
  }

  private index(): void {
    this.isIndexing = true;
    for (const [from, to] of this.unindexed) {
      if (this.predecessors.get(to)?.add(from)) continue;
      this.predecessors.set(to, new Set([from]));
      for (const name of this.explore(to)) addTo(this.declaring, name, to);
    }
    this.unindexed.length = 0;
    this.isIndexing = false;
  }
}

function among<Node, Edge>(edges: Edges<Node, Edge>, scopes: ReadonlySet<Node>): [Node, Edge][] {
  if (edges.size <= scopes.size) return [...edges].filter(([scope]) => scopes.has(scope));
  const chosen: [Node, Edge & { rank: number }][] = [];
  for (const scope of scopes) {
    const edge = edges.get(scope);
    if (edge) chosen.push([scope, edge]);
  }
  return chosen.sort(([, a], [, b]) => a.rank - b.rank);
}
