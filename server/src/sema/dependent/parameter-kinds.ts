/** Whether a template takes a type, a value or a template at some position. */
import type { ArgumentPosition } from "../../syntax/dependent/site";
import type { TemplateParameter } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import { readTemplateHead } from "../../syntax/template-heads";
import { isSpecialisation } from "../entities";
import type { FrontEnd } from "../front-end";
import { isStandardConcept, standardParameters } from "../known/standard-templates";
import type { Entity } from "../model";

export type ParameterKind = "type" | "value" | "template" | "unknown";

/** `owner` is the declaration that the parameter is written in. */
export function parameterKind(
  parameter: TemplateParameter,
  owner: Entity,
  { lookup }: Pick<FrontEnd, "lookup">,
): ParameterKind {
  if (parameter.kind !== "named") return parameter.kind;
  const name = readName(owner.placement.tokens, parameter.start);
  const found = name && lookup.resolve(name, { entity: owner, at: name.start }, "type");
  if (found?.kind === "entities") return found.entities[0].declaration.kind === "concept" ? "type" : "value";
  if (found?.kind !== "outside") return "value";
  return isStandardConcept(found.name) ? "type" : found.name.endsWith("_t") ? "value" : "unknown";
}

/** `value` also where the `<` follows a variable, and so compares. */
export function argumentKind(position: ArgumentPosition, entity: Entity, index: FrontEnd): ParameterKind {
  const { template: name, part, isMember } = position;
  const found = isMember ? undefined : index.lookup.resolve(name, { entity, at: name.start }, "any", part + 1);
  const kindIn = (parameters: readonly TemplateParameter[], owner: Entity): ParameterKind | undefined =>
    kindAt(
      parameters.map((parameter) => parameterKind(parameter, owner, index)),
      parameters.findIndex((parameter) => parameter.pack),
      position,
    );
  if (found?.kind === "outside") {
    const kinds = standardParameters(found.name);
    return (kinds && kindAt(kinds, kinds.length - 1, position)) ?? "unknown";
  }
  if (found?.kind === "template-parameter") {
    const { parameter, owner } = found;
    if (parameter.kind !== "template") return "value";
    const head = readTemplateHead(owner.placement.tokens, parameter.start, parameter.start + 1);
    return kindIn(head?.parameters ?? [], owner) ?? "unknown";
  }
  // A member of a dependent class may be any of the workspace's member templates of that name.
  const named = found?.kind === "entities" ? found.entities : [...index.table.classMembersNamed(name.parts[part].text)];
  const templates = named.flatMap((each) => primaryOf(each, index) ?? []);
  if (templates.length === 0) return found?.kind === "entities" ? "value" : "unknown";
  const kinds = templates.flatMap((template) => {
    const { kind, templates: heads } = template.declaration;
    // A concept's first argument is left out where it constrains a parameter.
    const shifted = kind === "concept" ? [kindIn(heads[0].parameters.slice(1), template)] : [];
    return [kindIn(heads[heads.length - 1].parameters, template), ...shifted].filter((each) => each !== undefined);
  });
  const agreed = agreedKind(kinds) ?? "unknown";
  // A class from outside the workspace may have a member of that name too; `get` often takes an index.
  return found?.kind !== "entities" && agreed === "type" ? "unknown" : agreed;
}

function kindAt(
  kinds: readonly ParameterKind[],
  packAt: number,
  position: ArgumentPosition,
): ParameterKind | undefined {
  if (position.followsPack) return agreedKind(kinds);
  return kinds[packAt < 0 ? position.index : Math.min(position.index, packAt)];
}

function agreedKind(kinds: readonly ParameterKind[]): ParameterKind | undefined {
  return kinds.every((kind) => kind === kinds[0]) ? kinds[0] : "unknown";
}

/** The declaration that gives a template's parameters; those of a partial specialisation are its own. */
function primaryOf(entity: Entity, { table }: FrontEnd): Entity | undefined {
  const { kind, name, templates } = entity.declaration;
  if (kind !== "class" || !isSpecialisation(entity)) return templates.length > 0 ? entity : undefined;
  return (entity.parent?.members ?? table.named(entity.qualifiedName)).find(
    (each) => each.declaration.name === name && each.declaration.templates.length > 0 && !isSpecialisation(each),
  );
}
