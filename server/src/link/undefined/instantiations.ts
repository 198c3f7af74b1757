/** Whether a template that a unit cannot instantiate for itself is supplied ready-made by another. */
import { intern, P } from "../../preprocess/spellings";
import { Classes } from "../../sema/classes";
import { fullNameOf, isTemplated } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { findsAny } from "../../sema/pausing";
import type { Pausing } from "../../sema/pausing";
import { searchFor } from "../../sema/screens/mentions";
import { substitute } from "../../sema/types/operations";
import type { Bindings } from "../../sema/types/operations";
import { compareTemplateArguments, compareTypeLists, someType } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import { has, Is } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";
import type { LinkedIndex } from "../linked-index";
import type { Reference } from "./values";

/** The explicit instantiations and full specialisations, in any unit, of a template or of the classes around it. */
export function instancesOf(
  template: Entity,
  { table, identity }: LinkedIndex,
  wanted: "supplied" | "promised" = "supplied",
): Entity[] {
  const instances: Entity[] = [];
  for (let each: Entity | undefined = template; each && isTemplated(each); each = identity.classOf(each)) {
    const { name, kind } = each.declaration;
    const isInstance = (other: Entity): boolean =>
      has(other.declaration, Is.Instantiation)
        ? has(other.declaration, Is.Extern) === (wanted === "promised")
        : wanted === "supplied" &&
          kind !== "class" &&
          other.declaration.templates.some((head) => head.parameters.length === 0);
    // An instantiation's name may have been found through a using-directive, so its namespace is not compared.
    instances.push(...table.outsideClassesNamed(name).filter(isInstance));
  }
  return instances;
}

/** False only where the arguments certainly differ. */
export function maySupply(instance: Entity, template: Entity, use: Reference, { types }: LinkedIndex): boolean {
  const name = fullNameOf(instance);
  const { classArguments = [], ownArguments = [] } = use;
  const isKnown = (list: readonly Type[]): boolean =>
    !list.some((type) => someType(type, ({ kind }) => kind === "unknown"));
  const isNested = template.parent?.parent !== undefined && isTemplated(template.parent.parent);
  if (isNested) return true;
  const written = name ? types.argumentsIn(name, instance) : [];
  if (
    compareTemplateArguments(written, [
      ...classArguments,
      ...(classArguments.length > 0 || !isInTemplate(template) ? ownArguments : []),
    ]) === "different"
  )
    return false;
  const [given, general] = [types.of(instance), types.of(template)];
  if (given.kind !== "function" || general.kind !== "function") return true;

  const needed = general.parameters.map((parameter) => substitute(parameter, bindingsOf(template, use)));
  const hasPack =
    template.declaration.type?.kind === "function" && template.declaration.type.parameters.some(({ pack }) => pack);
  return hasPack || !isKnown(needed) || compareTypeLists(given.parameters, needed) !== "different";
}

/** Whether a class template is instantiated explicitly for all the arguments that code gives it, so that no use of a member need be looked for. */
export class InstantiatedClasses {
  private readonly answers = new Map<Entity, boolean>();

  constructor(private readonly index: LinkedIndex) {}

  *supply(member: Entity): Pausing<boolean> {
    let outermost = member.parent;
    while (outermost?.parent && isTemplated(outermost.parent)) outermost = outermost.parent;
    if (!outermost || !isTemplated(outermost) || member.declaration.templates.length > 0) return false;
    let answer = this.answers.get(outermost);
    if (answer === undefined) this.answers.set(outermost, (answer = yield* this.isCovered(outermost)));
    return answer;
  }

  private *isCovered(template: Entity): Pausing<boolean> {
    const { index } = this;
    const argumentsAt = (entity: Entity, at: number): Type[] => {
      const name = readName(entity.placement.tokens, at);
      return name
        ? index.types.argumentsIn({ ...name, parts: [name.parts[0]] }, entity).map((type) => substitute(type, []))
        : [];
    };
    const supplied = instancesOf(template, index).map((each) => argumentsAt(each, each.declaration.nameAt));
    if (supplied.length === 0) return false;
    const keeps = (tokens: Tokens, at: number): boolean => tokens.at(at + 1) === P.less;
    const mentions = searchFor(intern(template.declaration.name), { units: template.placement.units, keeps }, index);
    const hasOthers = yield* findsAny(mentions, ({ holder, at }) => {
      const given = argumentsAt(holder, at);
      return supplied.every((each) => compareTemplateArguments(each, given) === "different");
    });
    return !hasOthers;
  }
}

/** Whether a use of a function template certainly means this full specialisation. */
export function isSpecialisedAs(specialisation: Entity, use: Reference, { types }: LinkedIndex): boolean {
  const name = fullNameOf(specialisation);
  const [given, general] = [types.of(specialisation), types.of(use.entity)];
  if (given.kind !== "function" || general.kind !== "function") return false;
  const needed = general.parameters.map((parameter) => substitute(parameter, bindingsOf(use.entity, use)));
  const written = name ? types.argumentsIn(name, specialisation) : [];
  return (
    compareTypeLists(given.parameters, needed) === "same" &&
    (written.length > 0 ? compareTypeLists(written, use.ownArguments ?? []) === "same" : needed.length > 0)
  );
}

/** Whether it is `template class X<…>;` for the class of a member, which it then certainly compiles. */
export function instantiatesWhole(instance: Entity, member: Entity, index: LinkedIndex): boolean {
  const { parent, declaration } = member;
  const isPlainMember = parent && declaration.templates.length === 0 && !has(declaration, Is.Constrained | Is.Friend);
  return (
    isPlainMember === true &&
    instance.declaration.kind === "class" &&
    instance.qualifiedName === parent?.qualifiedName &&
    !index.service(Classes).isSpecialised(parent)
  );
}

export function bindingsOf(template: Entity, { classArguments, ownArguments }: Reference): Bindings {
  if (!isInTemplate(template)) return [ownArguments];
  return template.parent && isInTemplate(template.parent) ? [] : [classArguments, ownArguments];
}

function isInTemplate({ parent }: Entity): boolean {
  return parent !== undefined && isTemplated(parent);
}

/** Whether two uses may need the same specialisation. */
export function mayBeOneInstance(a: Reference, b: Reference): boolean {
  return (
    compareTemplateArguments(a.classArguments ?? [], b.classArguments ?? []) !== "different" &&
    compareTemplateArguments(a.ownArguments ?? [], b.ownArguments ?? []) !== "different"
  );
}
