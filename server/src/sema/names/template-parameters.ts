/** Template parameters by position, so that two declarations may name them differently. */
import type { TemplateHead } from "../../syntax/facts";
import { headCountOf } from "../instantiation/context";
import type { Entity } from "../model";
import type { Found } from "./found";

function headsAround(entity: Entity | undefined): TemplateHead[] {
  return entity
    ? [...headsAround(entity.parent), ...entity.declaration.templates.filter((head) => head.parameters.length > 0)]
    : [];
}

export function templateParameter(owner: Entity, name: string): Found | undefined {
  const { templates } = owner.declaration;
  if (templates.length === 0) return undefined;
  let depth = owner.parent ? headCountOf(owner.parent) : 0;
  for (const head of templates) {
    const index = head.parameters.findIndex((parameter) => parameter.name === name);
    if (index >= 0)
      return {
        kind: "template-parameter",
        parameter: head.parameters[index],
        owner,
        depth,
        index,
      };
    if (head.parameters.length > 0) depth++;
  }
  return undefined;
}

/** No local can have the name of a template parameter that is in scope: [temp.local]. */
export function namesTemplateParameter(name: string, entity: Entity | undefined): boolean {
  for (; entity; entity = entity.parent)
    for (const { parameters } of entity.declaration.templates)
      if (parameters.some((parameter) => parameter.name === name)) return true;
  return false;
}

/** Spells tokens with each template parameter as its position, so that `<T*>` and `<U*>` come out alike. */
export function spellArguments(entity: Entity, start: number, end: number): string {
  const { tokens } = entity.placement;
  const names = headsAround(entity).flatMap((head) => head.parameters.map((parameter) => parameter.name));
  let text = "";
  for (let at = start; at < end; at++)
    text += `${names.includes(tokens.text(at)) ? `$${names.indexOf(tokens.text(at))}` : tokens.text(at)} `;
  return text;
}
