/** What a name is found to be, and how the findings of several scopes combine. */
import type { Declaration, TemplateParameter } from "../../syntax/facts";
import type { Entity, Namespace, Place } from "../model";
import { overlaps } from "../overlap";

export type Found =
  /** One type or variable, or some functions. `doubtful`: a scope nearer the use could not be read and might hide them. */
  | { kind: "entities"; entities: Entity[]; doubtful: boolean }
  | { kind: "namespace"; namespace: Namespace }
  /** `depth` counts the template heads around the one that declares it. */
  | { kind: "template-parameter"; parameter: TemplateParameter; owner: Entity; depth: number; index: number }
  /** Not declared in the workspace, as far as this unit shows. */
  | { kind: "outside"; name: string }
  /** A member of something that depends on a template parameter or could not be read, or an alias that units differ on. */
  | { kind: "unknown" };

/** `type` also finds namespaces, as before `::`. `tag` is what follows `struct` or `enum`. */
export type Wanted = "any" | "type" | "tag";

/** What has members: a namespace, or the definition of a class or enum. */
export type Scope = Namespace | Entity;

export const UNKNOWN: Found = { kind: "unknown" };
export const TYPE_KINDS = new Set(["class", "enum", "alias", "namespace", "namespace-alias", "using", "concept"]);

export function declaresType({ kind }: Declaration): boolean {
  return kind === "class" || kind === "enum" || kind === "alias";
}

export function suits({ kind }: Declaration, wanted: Wanted): boolean {
  return (
    wanted === "any" ||
    (wanted === "type" ? TYPE_KINDS.has(kind) : kind === "class" || kind === "enum" || kind === "using")
  );
}

export function isOverloadSet(found: Found): boolean {
  return found.kind === "entities" && found.entities[0].declaration.kind === "function";
}

/** Functions from several scopes overload each other; with some from outside, the set is not all in view. */
export function join(a: Found | undefined, b: Found | undefined): Found | undefined {
  if (!a || !b || a.kind !== "entities") return a ?? b;
  if (b.kind !== "entities") return { ...a, doubtful: true };
  return isOverloadSet(b)
    ? { kind: "entities", entities: [...new Set([...a.entities, ...b.entities])], doubtful: a.doubtful || b.doubtful }
    : a;
}

export function withDoubt(found: Found, doubtful: boolean): Found {
  return doubtful && found.kind === "entities" ? { ...found, doubtful } : found;
}

/** Whether another unit that shares the asking text gives this alias another meaning. */
export function isContested(alias: Entity, namesakes: readonly Entity[], { entity: { placement } }: Place): boolean {
  if (
    alias.declaration.kind !== "alias" ||
    namesakes.length === 1 ||
    placement.units.size === 1 ||
    alias.placement === placement
  )
    return false;
  const spell = ({ declaration, placement: { tokens } }: Entity): string =>
    tokens.spell(declaration.start, declaration.end);
  return namesakes.some(
    (rival) =>
      !placement.home.visitOf.has(rival.placement) &&
      overlaps(rival.placement.units, placement.units) &&
      spell(rival) !== spell(alias),
  );
}
