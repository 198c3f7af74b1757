/** Reads the bodies of templates with the arguments that some code gives them, for one search. */
import { Classes } from "../../sema/classes";
import { isTemplated } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import type { Search } from "../../sema/pausing";
import { unprefixed } from "../../sema/types/standard-types";
import { someType, spellTemplateArguments } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import type { LinkedIndex } from "../linked-index";
import { Code } from "./code";
import { bindingsOf, instancesOf, maySupply } from "./instantiations";
import type { Reference } from "./values";

const MOST_INSTANCES = 60;

export class Instances {
  private readonly read = new Set<string>();
  private readonly classes: Classes;

  /** Only templates that are given one of these classes, or one derived from it, are read. */
  constructor(
    private readonly index: LinkedIndex,
    private readonly classNames: readonly string[],
  ) {
    this.classes = index.service(Classes);
  }

  /** What the template that a reference instantiates goes on to use, and so on. Each instance is read once for a file. */
  *referencesBehind(outer: Reference, user: Entity): Search<Reference> {
    const reached = [outer];
    for (const reference of reached) {
      const { entity, classArguments = [], ownArguments = [] } = reference;
      if (classArguments.length + ownArguments.length === 0 || this.read.size >= MOST_INSTANCES) continue;
      const given = [...classArguments, ...ownArguments];
      if (!given.some((type) => someType(type, (part) => this.isOfInterest(part, user)))) continue;
      const key = `${user.placement.file} ${entity.qualifiedName} ${entity.declaration.nameAt} ${spellTemplateArguments(given)}`;
      if (this.read.size === this.read.add(key).size) continue;
      const functions =
        entity.declaration.kind === "class" ? entity.members.filter((each) => this.classes.isVirtual(each)) : [entity];
      for (const each of functions) {
        for (const inner of this.instantiate(each, reference, user)) {
          if (inner) reached.push(inner);
          yield inner;
        }
      }
    }
  }

  private isOfInterest(type: Type, user: Entity): boolean {
    if (type.kind !== "class") return type.kind === "outside" && this.classNames.includes(unprefixed(type.name));
    const definition = this.classes.definitionOf(type, user);
    const lineage = definition ? this.classes.lineageOf(definition) : [type.entity];
    return lineage.some(({ declaration }) => this.classNames.includes(declaration.name));
  }

  private instantiate(template: Entity, use: Reference, user: Entity): Iterable<Reference | undefined> {
    const { index } = this;
    if (
      template.declaration.kind !== "function" ||
      !isTemplated(template) ||
      this.classes.isSpecialised(template.parent)
    )
      return [];
    if (instancesOf(template, index).some((each) => maySupply(each, template, use, index))) return [];
    const defines = (each: Entity): boolean =>
      each.declaration.body !== undefined &&
      user.placement.home.visitOf.has(each.placement) &&
      index.identity.compareSignatures(each, template) === "same";
    const definition = template.declaration.body ? template : index.table.named(template.qualifiedName).find(defines);
    const point = { entity: user, at: user.declaration.end };
    return definition ? new Code(index, definition, { bindings: bindingsOf(template, use), point }).references() : [];
  }
}
