/** The uses in all that is written in a declaration, whether or not anything calls it: for questions about the text. */
import { forEachChild } from "../../syntax/body/walk";
import type { Node } from "../../syntax/body/walk";
import { has, Is } from "../../syntax/facts";
import { lastPart } from "../../syntax/names";
import type { FrontEnd } from "../front-end";
import { NO_BINDINGS } from "../instantiation/context";
import type { Entity } from "../model";
import { Semantics } from "../semantics";
import { nodesAround } from "./consumers";
import type { Code, Use } from "./use";

export class WrittenUses {
  private readonly known = new Map<Entity, Map<number, Use[]>>();
  private readonly semantics: Semantics;

  constructor(private readonly frontEnd: FrontEnd) {
    this.semantics = frontEnd.service(Semantics);
  }

  /** With those of its default arguments, lambdas and local classes, in the order of the text. A template is read without arguments. */
  of(entity: Entity): Use[] {
    return [...this.byToken(entity).values()].flat().sort((a, b) => a.at - b.at);
  }

  at(entity: Entity, at: number): readonly Use[] {
    return this.byToken(entity).get(at) ?? [];
  }

  /** Whether a name that makes no use was read all the same, and so is dead or unevaluated. A constant may keep its address. */
  isIdle(entity: Entity, at: number): boolean {
    const path = nodesAround(entity, at, this.semantics);
    const last = path.at(-1);
    const declarations = path.flatMap((node) => (node.kind === "declaration" ? node.declared : []));
    const isInConstant = [entity, ...declarations].some(
      ({ declaration }) => declaration.kind === "variable" && has(declaration, Is.Constexpr),
    );
    return last?.kind === "name" && lastPart(last.name).at === at && !isInConstant;
  }

  /** The calls and `new` expressions in a variable's initialiser, whether or not it is known what they run. */
  callsInInitialiser(variable: Entity): Node[] {
    const calls: Node[] = [];
    const visit = (node: Node): void => {
      if (node.kind === "call" || node.kind === "new" || node.kind === "unknown") calls.push(node);
      if (node.kind !== "unevaluated" && node.kind !== "lambda") forEachChild(node, visit);
    };
    this.frontEnd.lookup.bodies.initialiserOf(variable)?.operands.forEach(visit);
    return calls;
  }

  private byToken(entity: Entity): Map<number, Use[]> {
    let byToken = this.known.get(entity);
    if (byToken) return byToken;
    byToken = new Map();
    const pieces = this.piecesOf(entity);
    for (const code of pieces) {
      const { uses, closures } = this.semantics.uses.of(code, entity.placement.home);
      for (const use of uses) byToken.set(use.at, [...(byToken.get(use.at) ?? []), use]);
      for (const closure of new Set(closures)) pieces.push({ entity: code.entity, bindings: NO_BINDINGS, closure });
    }
    this.known.set(entity, byToken);
    return byToken;
  }

  private piecesOf(entity: Entity): Code[] {
    const { kind, type, body } = entity.declaration;
    if (kind === "class") return entity.members.flatMap((member) => this.piecesOf(member));
    if (kind !== "function" && kind !== "variable") return [];
    const code = { entity, bindings: NO_BINDINGS };
    const defaults = (type?.kind === "function" ? type.parameters : []).flatMap(({ defaultAt }, defaultArgument) =>
      defaultAt >= 0 ? [{ ...code, defaultArgument }] : [],
    );
    const locals = body ? this.frontEnd.lookup.locals.of(entity).all : [];
    const classes = locals.filter(({ declaration }) => declaration.kind === "class");
    return [code, ...defaults, ...classes.flatMap((each) => this.piecesOf(each))];
  }
}
