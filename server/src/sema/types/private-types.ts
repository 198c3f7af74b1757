/** Where a unit has types that no other unit can name: those of an unnamed namespace. */
import type { Spelling } from "../../preprocess/spellings";
import type { Entity, Placement, Unit } from "../model";

const withPrivateTypes = new WeakMap<Placement, boolean>();

export function definesPrivateType(placement: Placement): boolean {
  let answer = withPrivateTypes.get(placement);
  if (answer === undefined) withPrivateTypes.set(placement, (answer = placement.entities.some(isPrivateType)));
  return answer;
}

function isPrivateType({ namespace, declaration: { kind } }: Entity): boolean {
  return namespace.internal && (kind === "class" || kind === "enum");
}

/**
 * The names of those types, and of the aliases and default template arguments that might stand for them: those of the
 * same files and of the unit's own.
 */
export function privateTypeNamesIn({ visitOf, visits: [root] }: Unit): ReadonlySet<Spelling> {
  const definers = [...visitOf.keys()].filter(definesPrivateType);
  const names = new Set<Spelling>();
  for (const { entities, tokens } of definers.length > 0 && root.placement
    ? new Set([...definers, root.placement])
    : []) {
    for (const entity of entities) {
      const { kind, nameAt, templates } = entity.declaration;
      const hasDefaults = kind === "class" && templates.at(-1)?.parameters.some(({ defaultAt }) => defaultAt >= 0);
      if (isPrivateType(entity) || kind === "alias" || hasDefaults) names.add(tokens.at(nameAt));
    }
  }
  return names;
}
