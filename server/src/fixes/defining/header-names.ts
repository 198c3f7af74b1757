/** What a header must see, and how the names must be spelled, if some of a source file's text is to stand in it. */
import { isInHeader } from "../../link/customisations";
import type { LinkedIndex } from "../../link/linked-index";
import { hasQualifier, isLocal } from "../../sema/entities";
import { needsStdQualifier, standardHeadersOf } from "../../sema/known/standard-names";
import type { Entity, Namespace } from "../../sema/model";
import { contains } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import type { TextEdit } from "../edit";
import { namespacesBetween, qualifierOf, unqualifiedNamesIn } from "../text/qualify";

export interface HeaderNames {
  /** The workspace's declarations that the text names. */
  declarations: Entity[];
  /** Qualified as they will be written. */
  outside: string[];
  /** For the names that only the source's `using` lines make visible. */
  qualifiers: TextEdit[];
}

/** Undefined if the text names something that only the source file has. */
export function headerNamesOf(entity: Entity, range: TokenRange, index: LinkedIndex): HeaderNames | undefined {
  const { placement, declaration } = entity;
  const { tokens } = placement;
  const names: HeaderNames = { declarations: [], outside: [], qualifiers: [] };
  const opensStd = placement.entities.some(
    ({ declaration: { kind, name } }) => kind === "using-namespace" && name === "std",
  );
  for (const at of unqualifiedNamesIn(tokens, range)) {
    const name = readName(tokens, at, true);
    const user = placement.entities.findLast((each) => contains(each.declaration, at)) ?? entity;
    if (!name || (user.declaration.nameAt === at && user !== entity) || isParameterName(user, at)) continue;
    const [head, whole] = [1, name.parts.length].map((count) =>
      index.lookup.resolve(name, { entity: user, at }, "any", count),
    );
    let prefix = "";
    if (whole.kind === "outside") {
      const written = name.parts.map((part) => part.text).join("::");
      const [first] = whole.name.split("::");
      const qualified = needsStdQualifier(first) ? `std::${whole.name}` : whole.name;
      // A name that is not well known may or may not be in `std`.
      if (opensStd && first !== "std" && standardHeadersOf(first).length === 0) return undefined;
      if (!qualified.endsWith(written)) return undefined;
      if (entity.namespace.qualifiedName !== "std") prefix = qualified.slice(0, -written.length);
      names.outside.push(qualified);
    } else if (head.kind === "entities" || head.kind === "namespace") {
      const meant = [head, whole].flatMap((found) => (found.kind === "entities" ? [found.entities] : []));
      for (const candidates of meant) {
        if (candidates.some((each) => isPartOf(each, entity))) continue;
        const shared = candidates.filter(isInHeader);
        if (shared.length === 0 && !candidates.includes(entity)) return undefined;
        names.declarations.push(...shared);
      }
      if (head.kind === "namespace" && head.namespace.name !== name.parts[0].text) return undefined;
      const [first] = head.kind === "entities" ? head.entities : [];
      const home = head.kind === "namespace" ? head.namespace.parent : first.parent ? undefined : first.namespace;
      if (home && !(hasQualifier(entity) && at > declaration.nameAt && isAround(home, entity, index)))
        prefix = qualifierFrom(entity.namespace, home);
    }
    if (prefix === "") continue;
    if (!tokens.isWritten(at)) return undefined;
    names.qualifiers.push({ start: tokens.offsetOf(at), end: tokens.offsetOf(at), text: prefix });
  }
  return names;
}

function isPartOf(part: Entity, whole: Entity): boolean {
  return isLocal(part) || (part.parent !== undefined && (part.parent === whole || isPartOf(part.parent, whole)));
}

function isParameterName({ declaration: { type } }: Entity, at: number): boolean {
  return type?.kind === "function" && type.parameters.some(({ nameAt }) => nameAt === at);
}

/** After its qualified name, a declaration is in the scope that the name is in. */
function isAround(namespace: Namespace, entity: Entity, { lookup }: LinkedIndex): boolean {
  return `${lookup.ownerOf(entity)?.qualifiedName}::`.startsWith(`${namespace.qualifiedName}::`);
}

/** Nothing where `home` encloses the place. */
function qualifierFrom(place: Namespace, home: Namespace): string {
  const between = namespacesBetween(place, home);
  if (between || !place.parent)
    return qualifierOf((between ?? []).filter((each) => !each.parent?.transparent.has(each)));
  return qualifierFrom(place.parent, home);
}
