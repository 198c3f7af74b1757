/** A class's bases, and lookup in them: [class.member.lookup]. */
import type { TypeSyntax } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import { isTemplated } from "../entities";
import type { Entity } from "../model";
import type { Found, Wanted } from "./found";
import type { Lookup } from "./lookup";
import { ScopeGraph } from "./scope-graph";

export type Base = Entity | "dependent" | "unknown";

interface Edge {
  rank: number;
  isDependent: boolean;
}

/** What a class has while the names of its bases are looked up, since that search can come back to it. */
const BEING_RESOLVED: readonly Base[] = [];
const NO_EDGES: ReadonlyMap<Entity, Edge> = new Map();

/** Remembers its answers, so it serves one state of the table only. */
export class BaseClasses {
  private readonly bases = new Map<Entity, readonly Base[]>();
  private readonly edges = new Map<Entity, ReadonlyMap<Entity, Edge>>();
  private readonly hiding = new Map<Entity, boolean>();
  private readonly graph = new ScopeGraph<Entity>((base) => {
    this.edgesOf(base);
    return [base.declaration.name, ...this.lookup.membersOf(base).keys()];
  });

  constructor(private readonly lookup: Lookup) {}

  of(entity: Entity): readonly Base[] {
    let bases = this.bases.get(entity);
    if (bases) return bases;
    this.bases.set(entity, BEING_RESOLVED);
    bases = entity.declaration.bases.map((base) =>
      this.isDependent(base, entity) ? "dependent" : (this.lookup.classNamedBy(base, entity) ?? "unknown"),
    );
    this.bases.set(entity, bases);
    return bases;
  }

  /** Looks a name up in a class, and then in its bases. */
  find(entity: Entity, name: string, wanted: Wanted, dependentBasesToo: boolean): Found | undefined {
    const own = this.declaredIn(entity, name, wanted);
    if (own || entity.declaration.bases.length === 0) return own;
    return this.graph.search<Edge>(entity, undefined, {
      name,
      edgesOf: (scope) => this.edgesOf(scope),
      mayFollow: ({ isDependent }, from) => dependentBasesToo || !isDependent || from !== entity,
      visit: (base) => this.declaredIn(base, name, wanted),
      isFinal: () => true,
    });
  }

  /** Whether a class may have members that lookup cannot see. */
  hasHiddenMembers(entity: Entity): boolean {
    const known = this.hiding.get(entity);
    if (known !== undefined) return known;
    const derivedOf = new Map<Entity, Entity | undefined>([[entity, undefined]]);
    let isSettled = true;
    for (const each of derivedOf.keys()) {
      if (this.hiding.get(each) === false) continue;
      const bases = this.of(each);
      isSettled &&= bases !== BEING_RESOLVED;
      if (this.hiding.get(each) || this.lookup.membersOf(each).has("") || bases.includes("unknown")) {
        for (let heir: Entity | undefined = each; heir; heir = derivedOf.get(heir)) this.hiding.set(heir, true);
        return true;
      }
      for (const base of bases) if (typeof base !== "string" && !derivedOf.has(base)) derivedOf.set(base, each);
    }
    if (isSettled) for (const each of derivedOf.keys()) this.hiding.set(each, false);
    return false;
  }

  private declaredIn(entity: Entity, name: string, wanted: Wanted): Found | undefined {
    // The class's own name is a member of it, and hides its constructors.
    if (name === entity.declaration.name) return { kind: "entities", entities: [entity], doubtful: false };
    return this.lookup.choose(this.lookup.membersOf(entity).get(name) ?? [], wanted);
  }

  private edgesOf(entity: Entity): ReadonlyMap<Entity, Edge> {
    if (entity.declaration.bases.length === 0) return NO_EDGES;
    const bases = this.of(entity);
    const known = bases === BEING_RESOLVED ? NO_EDGES : this.edges.get(entity);
    if (known) return known;
    const edges = new Map<Entity, Edge>();
    this.edges.set(entity, edges);
    for (const [rank, base] of bases.entries()) {
      const isDependent = base === "dependent";
      const scope = isDependent ? this.lookup.classNamedBy(entity.declaration.bases[rank], entity) : base;
      if (!scope || scope === "unknown" || edges.get(scope)?.isDependent === false) continue;
      edges.set(scope, { rank: edges.get(scope)?.rank ?? rank, isDependent });
      this.graph.addEdge(entity, scope);
    }
    return edges;
  }

  private isDependent(base: TypeSyntax, entity: Entity): boolean {
    if (!isTemplated(entity)) return false;
    const { tokens } = entity.placement;
    const name = base.kind === "named" ? readName(tokens, base.at) : undefined;
    if (!name) return true;
    for (let at = name.start; at < name.end; at++) {
      if (!tokens.isName(at) || tokens.text(at - 1) === "::") continue;
      const found = this.lookup.unqualified(tokens.text(at), { entity, at }, "any");
      const [first] = found.kind === "entities" ? found.entities : [];
      if (found.kind === "template-parameter" || first === entity || (first?.parent && isTemplated(first.parent)))
        return true;
    }
    return false;
  }
}
