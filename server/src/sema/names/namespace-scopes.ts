/** Lookup in one namespace: its members that a unit has read so far, its inline namespaces and its using-directives. */
import { COST, spend } from "../../preprocess/budget";
import { has, Is } from "../../syntax/facts";
import { compareText } from "../../workspace/paths";
import { isDeclaredBefore, orderIn } from "../entities";
import { Namespace } from "../model";
import type { Entity, Place, Unit } from "../model";
import { NamesakeIndex } from "../namesakes";
import { isVisibleTo } from "../modules";
import type { SymbolTable } from "../symbol-table";
import { isContested, isOverloadSet, join, suits, UNKNOWN } from "./found";
import type { Found, Scope, Wanted } from "./found";
import type { Lookup } from "./lookup";
import { Redeclarations } from "./redeclarations";
import { ScopeGraph } from "./scope-graph";

/** To a namespace or, by `using enum`, to an enum. One to an inline or unnamed namespace has no directive. */
interface Edge {
  rank: number;
  directive: Entity | undefined;
}

/** A unit's using-directives, in the order that it reads them. The first `resolved` have become edges. */
interface UnitDirectives {
  all: Entity[];
  resolved: number;
  edges: Map<Scope, Map<Scope, Edge>>;
}

const NO_EDGES: ReadonlyMap<Scope, Edge> = new Map();

export class NamespaceScopes {
  private readonly directives = new Map<Unit, UnitDirectives>();
  private readonly implicitEdges = new Map<Namespace, ReadonlyMap<Scope, Edge>>();
  private readonly namesakeIndex = new NamesakeIndex();
  private readonly redeclarations: Redeclarations;
  private readonly nominated = new Map<Entity, Scope | undefined>();
  private readonly graph = new ScopeGraph<Scope>((scope) => {
    if (!(scope instanceof Namespace)) return this.lookup.membersOf(scope).keys();
    this.implicitEdgesOf(scope);
    return scope.members.keys();
  });

  constructor(
    private readonly lookup: Lookup,
    private readonly table: SymbolTable,
  ) {
    this.redeclarations = new Redeclarations(table);
  }

  find(namespace: Namespace, name: string, place: Place, wanted: Wanted): Found | undefined {
    const own = this.declaredIn(namespace, name, place, wanted);
    if ((own && !isOverloadSet(own)) || namespace.transparent.size + namespace.directives.size === 0) return own;
    if (this.table.isOnlyMemberOf(namespace, name)) return own;
    const { placement } = place.entity;
    const unit = place.unit ?? placement.home;
    const edges = this.edgesAt(place, unit);
    return this.graph.search<Edge>(namespace, own, {
      name,
      edgesOf: (scope) => edges.get(scope) ?? this.implicitEdgesOf(scope),
      mayFollow: ({ directive }) =>
        !directive ||
        (directive !== place.entity &&
          isDeclaredBefore(directive, placement, place.at, unit) &&
          isVisibleTo(placement, directive, unit)),
      visit: (scope, found) => join(found, this.declaredIn(scope, name, place, wanted)),
      isFinal: (found) => !isOverloadSet(found),
    });
  }

  /** The first declaration of a name in a namespace or in its inline namespaces, which `ns::name` would define. */
  firstDeclaration(namespace: Namespace, name: string, place: Place): Entity | undefined {
    const visit = (scope: Scope): Found | undefined => this.declaredIn(scope, name, place, "any", true);
    const found =
      visit(namespace) ??
      this.graph.search<Edge>(namespace, undefined, {
        name,
        edgesOf: (scope) => this.implicitEdgesOf(scope),
        mayFollow: () => true,
        visit,
        isFinal: () => true,
      });
    return found?.kind === "entities" ? found.entities[0] : undefined;
  }

  throughDirective(directive: Entity, name: string, place: Place, wanted: Wanted): Found | undefined {
    const scope = this.nominatedBy(directive);
    if (scope instanceof Namespace) return this.find(scope, name, place, wanted);
    return scope && this.declaredIn(scope, name, place, wanted);
  }

  /** With `firstOnly`, overloads after the first may be left out. */
  private declaredIn(scope: Scope, name: string, place: Place, wanted: Wanted, firstOnly = false): Found | undefined {
    if (!(scope instanceof Namespace)) return this.lookup.choose(this.lookup.membersOf(scope).get(name) ?? [], wanted);
    spend(COST.scope);
    const all = scope.members.get(name);
    if (!all) return undefined;
    if (wanted !== "tag" && isOpenAt(place, scope, name)) return { kind: "namespace", namespace: scope.child(name) };
    const { placement } = place.entity;
    const unit = place.unit ?? placement.home;
    const namesakes = this.redeclarations.without(all, name, wanted === "any" && !firstOnly);
    const visible: Entity[] = [];
    for (const entity of this.namesakeIndex.seenBy(unit, namesakes)) {
      const { kind } = entity.declaration;
      if (!suits(entity.declaration, wanted) || !isDeclaredBefore(entity, placement, place.at, unit)) continue;
      if (!isVisibleTo(placement, entity, unit)) continue;
      // An alias is not yet declared within the type that it names.
      if (entity === place.entity && kind !== "class" && kind !== "function" && kind !== "variable") continue;
      if (kind === "namespace") return { kind: "namespace", namespace: scope.child(name) };
      visible.push(entity);
    }
    // The table holds them in the order of its history.
    if (visible.length > 1) visible.sort(orderIn(unit));
    // In C++ an alias with a class's name can only name that class. In C it is another thing.
    const defined = wanted !== "any" && placement.tokens.language === "c++" ? visible.find(definesClass) : undefined;
    const found = this.lookup.choose(defined ? [defined] : visible, wanted);
    return found?.kind === "entities" && !place.unit && isContested(found.entities[0], namesakes, place)
      ? UNKNOWN
      : found;
  }

  /**
   * The edges of each namespace that has directives: at least those in force at a place. Directives are resolved in the
   * order that the unit reads them, so each needs only those that are done, however long their chain.
   */
  private edgesAt(place: Place, unit: Unit): UnitDirectives["edges"] {
    const directives = this.directivesOf(unit);
    const { all } = directives;
    while (
      directives.resolved < all.length &&
      isDeclaredBefore(all[directives.resolved], place.entity.placement, place.at, unit)
    ) {
      const directive = all[directives.resolved++];
      const [from, to] = [directive.namespace, this.nominatedBy(directive)];
      let edges = directives.edges.get(from);
      if (!edges) directives.edges.set(from, (edges = new Map(this.implicitEdgesOf(from))));
      if (!to || edges.has(to)) continue;
      edges.set(to, { rank: edges.size, directive });
      this.graph.addEdge(from, to);
    }
    return directives.edges;
  }

  private implicitEdgesOf(scope: Scope): ReadonlyMap<Scope, Edge> {
    if (!(scope instanceof Namespace) || scope.transparent.size === 0) return NO_EDGES;
    let edges = this.implicitEdges.get(scope);
    if (edges) return edges;
    const children = [...scope.transparent.keys()].sort((a, b) => compareText(a.name, b.name));
    for (const child of children) this.graph.addEdge(scope, child);
    edges = new Map(children.map((child, rank) => [child, { rank, directive: undefined }]));
    this.implicitEdges.set(scope, edges);
    return edges;
  }

  private directivesOf(unit: Unit): UnitDirectives {
    let directives = this.directives.get(unit);
    if (directives) return directives;
    const all = [...unit.visitOf.keys()].flatMap((placement) => this.table.directivesIn(placement));
    all.sort((a, b) => (isDeclaredBefore(a, b.placement, b.declaration.nameAt, unit) ? -1 : 1));
    this.directives.set(unit, (directives = { all, resolved: 0, edges: new Map() }));
    return directives;
  }

  private nominatedBy(directive: Entity): Scope | undefined {
    if (!this.nominated.has(directive)) {
      this.nominated.set(directive, undefined);
      const place = { entity: directive, at: directive.declaration.start };
      this.nominated.set(directive, this.lookup.scopeOf(this.lookup.target(directive, "type"), undefined, place));
    }
    return this.nominated.get(directive);
  }
}

function definesClass({ declaration }: Entity): boolean {
  return declaration.kind === "class" && declaration.body !== undefined && !has(declaration, Is.Typedef);
}

/** The usual way to name a namespace is from inside it, which proves it declared with no search. */
function isOpenAt({ entity }: Place, parent: Namespace, name: string): boolean {
  for (let open: Namespace | undefined = entity.namespace; open; open = open.parent)
    if (open.parent === parent) return open.name === name;
  return false;
}
