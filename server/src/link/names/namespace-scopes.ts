/** Lookup in one namespace: its members that a unit has read so far, its inline namespaces and its using-directives. */
import { has, Is } from "../../syntax/facts";
import { compareText } from "../../workspace/paths";
import { Crowds } from "../crowds";
import { isDeclaredBefore, orderIn } from "../entities";
import { Namespace } from "../model";
import type { Entity, Place, Unit } from "../model";
import { isContested, isOverloadSet, join, suits, UNKNOWN } from "./found";
import type { Found, Scope, Wanted } from "./found";
import type { Lookup } from "./lookup";

export class NamespaceScopes {
  private readonly directives = new Map<Unit, Map<Namespace, Entity[]>>();
  private readonly crowds = new Crowds();
  private readonly nominated = new Map<Entity, Scope | undefined>();

  constructor(private readonly lookup: Lookup) {}

  find(
    namespace: Namespace,
    name: string,
    place: Place,
    wanted: Wanted,
    followDirectives: boolean,
    seen?: Set<Namespace>,
  ): Found | undefined {
    const { placement } = place.entity;
    const unit = place.unit ?? placement.home;
    const namesakes = namespace.members.get(name);
    const visible: Entity[] = [];
    if (namesakes && wanted !== "tag" && isOpenAt(place, namespace, name))
      return { kind: "namespace", namespace: namespace.child(name) };
    for (const entity of namesakes ? this.crowds.seenBy(unit, namesakes) : []) {
      const { kind } = entity.declaration;
      if (!suits(entity.declaration, wanted) || !isDeclaredBefore(entity, placement, place.at, unit)) continue;
      // An alias is not yet declared within the type that it names.
      if (entity === place.entity && kind !== "class" && kind !== "function" && kind !== "variable") continue;
      if (kind === "namespace") return { kind: "namespace", namespace: namespace.child(name) };
      visible.push(entity);
    }
    // The table holds them in the order of its history.
    if (visible.length > 1) visible.sort(orderIn(unit));
    // In C++ an alias with a class's name can only name that class. In C it is another thing.
    const defined = wanted !== "any" && placement.tokens.language === "c++" ? visible.find(definesClass) : undefined;
    let found = this.lookup.choose(defined ? [defined] : visible, wanted);
    if (found?.kind === "entities" && namesakes && !place.unit && isContested(found.entities[0], namesakes, place))
      return UNKNOWN;
    for (const child of transparentChildrenOf(namespace)) {
      if (!found || isOverloadSet(found))
        found = join(found, this.find(child, name, place, wanted, followDirectives, seen));
    }
    if (!followDirectives || namespace.directives.size === 0) return found;
    (seen ??= new Set()).add(namespace);
    for (const directive of this.directivesIn(namespace, unit)) {
      if (
        (found && !isOverloadSet(found)) ||
        directive === place.entity ||
        !isDeclaredBefore(directive, placement, place.at, unit)
      )
        continue;
      found = join(found, this.throughDirective(directive, name, place, wanted, seen));
    }
    return found;
  }

  private directivesIn(namespace: Namespace, unit: Unit): Entity[] {
    let byNamespace = this.directives.get(unit);
    if (!byNamespace) this.directives.set(unit, (byNamespace = new Map()));
    let directives = byNamespace.get(namespace);
    if (!directives)
      byNamespace.set(
        namespace,
        (directives = [...namespace.directives].filter((each) => unit.visitOf.has(each.placement)).sort(orderIn(unit))),
      );
    return directives;
  }

  throughDirective(
    directive: Entity,
    name: string,
    place: Place,
    wanted: Wanted,
    seen: Set<Namespace>,
  ): Found | undefined {
    if (!this.nominated.has(directive)) {
      this.nominated.set(directive, undefined);
      this.nominated.set(
        directive,
        this.lookup.scopeOf(this.lookup.target(directive, "type"), undefined, {
          entity: directive,
          at: directive.declaration.start,
        }),
      );
    }
    const scope = this.nominated.get(directive);
    if (scope instanceof Namespace)
      return seen.has(scope) ? undefined : this.find(scope, name, place, wanted, true, seen);
    // `using enum`.
    return scope && this.lookup.choose(this.lookup.membersOf(scope).get(name) ?? [], wanted);
  }
}

function definesClass({ declaration }: Entity): boolean {
  return declaration.kind === "class" && declaration.body !== undefined && !has(declaration, Is.Typedef);
}

function transparentChildrenOf({ transparent }: Namespace): Iterable<Namespace> {
  return transparent.size > 1
    ? [...transparent.keys()].sort((a, b) => compareText(a.name, b.name))
    : transparent.keys();
}

/** The usual way to name a namespace is from inside it, which proves it declared with no search. */
function isOpenAt({ entity }: Place, parent: Namespace, name: string): boolean {
  for (let open: Namespace | undefined = entity.namespace; open; open = open.parent)
    if (open.parent === parent) return open.name === name;
  return false;
}
