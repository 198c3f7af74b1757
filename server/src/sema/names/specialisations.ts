/** Finds the class specialisation that a name's template arguments pick. */
import type { NamePart } from "../../syntax/names";
import { fullNameOf } from "../entities";
import { qualify } from "../model";
import type { Entity } from "../model";
import type { SymbolTable } from "../symbol-table";
import type { Found } from "./found";
import type { Lookup } from "./lookup";
import { spellArguments } from "./template-parameters";

/** The spelled template arguments of a specialisation; undefined for anything else. */
export function specialisedArguments(definition: Entity): string | undefined {
  const own = fullNameOf(definition)?.parts.at(-1)?.templateArguments;
  return own && spellArguments(definition, own.start, own.end);
}

/** The workspace's own specialisation, such as `std::hash<Key>`, of a template from outside it. */
export function outsideSpecialisation(
  template: Found,
  part: NamePart,
  user: Entity,
  lookup: Lookup,
  table: SymbolTable,
): Entity | undefined {
  const written = part.templateArguments;
  if (template.kind !== "outside" || !written) return undefined;
  const name = qualify(template.name.includes("::") ? "" : user.namespace.qualifiedName, template.name);
  const spelled = spellArguments(user, written.start, written.end);
  return table
    .outsideClassesNamed(part.text)
    .find(
      (each) =>
        each.declaration.kind === "class" &&
        each.declaration.body &&
        user.placement.home.visitOf.has(each.placement) &&
        specialisedArguments(each) === spelled &&
        lookup.qualifiedNameOf(each) === name,
    );
}
