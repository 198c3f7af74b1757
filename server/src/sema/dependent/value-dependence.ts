/** Whether a template argument depends on a template parameter, by its type or by its value: [temp.dep.constexpr]. */
import type { Expression } from "../../syntax/body/tree";
import { forEachChild } from "../../syntax/body/walk";
import type { Node } from "../../syntax/body/walk";
import { readTypeId } from "../../syntax/declarators";
import { readScopedName, templateArgumentsIn } from "../../syntax/dependent/scoped-names";
import type { TokenRange, TypeSyntax } from "../../syntax/facts";
import { Role } from "../../syntax/keywords";
import { lastPart } from "../../syntax/names";
import type { Name } from "../../syntax/names";
import { isLocal } from "../entities";
import type { Entity, Place } from "../model";
import type { Found } from "../names/found";
import type { Dependence } from "./dependence";

/** `asValues` is false in an operand that is not evaluated, where only types count: `sizeof(N)` is not dependent. */
export class ValueDependence {
  private readonly constants = new Map<Entity, boolean>();

  constructor(private readonly dependence: Dependence) {}

  ofArgument(argument: TokenRange, entity: Entity): boolean {
    const type = readTypeId(entity.placement.tokens, argument);
    return type ? this.ofType(type, entity, true) : this.ofNode(this.parse(argument, entity), entity, true);
  }

  /** Those after the last part of a name. */
  ofArguments(name: Name, entity: Entity): boolean {
    const list = lastPart(name).templateArguments;
    const all = list ? templateArgumentsIn(entity.placement.tokens, list) : [];
    return all.some((argument) => this.ofArgument(argument, entity));
  }

  /** What reads as a type may be an expression all the same, as `N` and `f(N)` may. */
  private ofType(type: TypeSyntax | undefined, entity: Entity, asValues: boolean): boolean {
    const { tokens } = entity.placement;
    switch (type?.kind) {
      case "named":
        return this.ofNameAt(type.at, entity, asValues);
      case "computed": {
        if (tokens.role(type.start) !== Role.TypeOperator) return false;
        const operand = { start: type.start + 2, end: tokens.skip(type.start + 1) - 1 };
        return this.ofNode(this.parse(operand, entity), entity, false);
      }
      case "pointer":
        return (
          this.ofType(type.to, entity, asValues) || (type.classAt >= 0 && this.ofNameAt(type.classAt, entity, true))
        );
      case "reference":
        return this.ofType(type.to, entity, asValues);
      case "array": {
        const { of, bound } = type;
        return this.ofType(of, entity, asValues) || (bound.end > bound.start && this.ofArgument(bound, entity));
      }
      case "function":
        return [type.returns, ...type.parameters.map((each) => each.type)].some((each) =>
          this.ofType(each, entity, asValues),
        );
      default:
        return false;
    }
  }

  private ofNode(node: Node, entity: Entity, asValues: boolean): boolean {
    if (node.kind === "name") return this.ofName(node.name, entity, asValues);
    if (node.kind === "member" && this.ofArguments(node.name, entity)) return true;
    if (node.kind === "unevaluated") asValues = node.operator === "sizeof...";
    let depends = "type" in node && this.ofType(node.type, entity, asValues);
    forEachChild(node, (child) => (depends ||= this.ofNode(child, entity, asValues)));
    return depends;
  }

  private ofNameAt(at: number, entity: Entity, asValues: boolean): boolean {
    const name = readScopedName(entity.placement.tokens, at);
    return name !== undefined && this.ofName(name, entity, asValues);
  }

  private ofName(name: Name, entity: Entity, asValues: boolean): boolean {
    if (this.dependence.ofName(name, entity).kind === "dependent") return true;
    const place = { entity, at: name.start };
    const found = this.dependence.lookup.resolve(name, place, "any");
    if (asValues && this.isDependentConstant(found, place)) return true;
    // The arguments of a class or an alias have been looked at; those of a function or a variable have not.
    const kind = found.kind === "entities" ? found.entities[0].declaration.kind : undefined;
    return (kind === "function" || kind === "variable" || kind === "concept") && this.ofArguments(name, entity);
  }

  private isDependentConstant(found: Found, place: Place): boolean {
    if (found.kind === "template-parameter") return true;
    if (found.kind !== "entities" || found.doubtful) return false;
    const { dependence, constants } = this;
    const [constant] = found.entities;
    const { kind, body } = constant.declaration;
    // An enumerator's type is a member of the template.
    if (kind === "enumerator") return !isLocal(constant) && dependence.isInOpenScope(constant, place);
    if (kind !== "variable" || !body || !dependence.isInOpenScope(constant, place)) return false;
    if (!constants.has(constant)) {
      constants.set(constant, false);
      const operands = dependence.lookup.bodies.initialiserOf(constant)?.operands ?? [];
      constants.set(
        constant,
        operands.some((operand) => this.ofNode(operand, constant, true)),
      );
    }
    return constants.get(constant) ?? false;
  }

  private parse(range: TokenRange, entity: Entity): Expression {
    return this.dependence.lookup.bodies.expressionIn(entity, range);
  }
}
