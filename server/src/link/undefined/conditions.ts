/** Whether guarded code is compiled in. Even unoptimised, a compiler drops the branch that a constant rules out. */
import { P } from "../../preprocess/spellings";
import { isField, isLocal, isTemplated } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { isConst } from "../../sema/types/operations";
import type { Expression, ExpressionReader } from "../../syntax/expressions";
import { has, Is } from "../../syntax/facts";
import type { Name } from "../../syntax/names";
import type { Guard } from "../../syntax/statements";
import type { LinkedIndex } from "../linked-index";

const DEEPEST = 8;

export class Conditions {
  private readonly answers = new Map<Guard, boolean>();

  constructor(
    private readonly index: LinkedIndex,
    private readonly user: Entity,
    private readonly reader: ExpressionReader,
  ) {}

  letsThrough(innermost: Guard | undefined): boolean {
    for (let guard = innermost; guard; guard = guard.outer) {
      let answer = this.answers.get(guard);
      if (answer === undefined) this.answers.set(guard, (answer = this.isOpen(guard)));
      if (!answer) return false;
    }
    return true;
  }

  private isOpen({ condition, expected }: Guard): boolean {
    const locals = this.index.lookup.locals.of(this.user).all;
    if (locals.some(({ declaration }) => declaration.start === condition.start)) return true;
    const expression = this.reader.read(condition);
    return expected === undefined ? this.varies(expression) : this.canBe(expression, expected);
  }

  /** False wherever the compiler might know that it comes out the other way. */
  canBe(condition: Expression, expected: boolean): boolean {
    if (condition.kind === "literal")
      return /^(0+[uUlL]*|false|nullptr|__null)$/.test(this.user.placement.tokens.text(condition.at)) !== expected;
    const inner = this.unwrapped(condition);
    if (inner) return this.canBe(inner, expected);
    const literal = condition.kind === "name" ? this.literalOf(condition.name) : undefined;
    if (literal !== undefined) return literal === expected;
    if (condition.kind !== "operator") return this.varies(condition);
    const { operator, operands } = condition;
    if (operator === "!") return this.canBe(operands[0], !expected);
    if (operator !== "&&" && operator !== "||") return this.varies(condition);
    const results = operands.map((operand) => this.canBe(operand, expected));
    return (operator === "&&") === expected
      ? results.every(Boolean)
      : results[0] || (results[1] && this.canBe(operands[0], !expected));
  }

  /** The condition inside a hint to the branch predictor, or a cast to `bool`. */
  private unwrapped(condition: Expression): Expression | undefined {
    if (condition.kind === "cast")
      return condition.type?.kind === "builtin" && condition.type.name === "bool" ? condition.operand : undefined;
    const isHint = condition.kind === "call" && this.user.placement.tokens.text(condition.at) === "__builtin_expect";
    return isHint ? condition.operands[0] : undefined;
  }

  /** The value of a constant that is plainly `true` or `false`. */
  private literalOf(name: Name): boolean | undefined {
    const found = this.index.lookup.resolve(name, { entity: this.user, at: name.start }, "any");
    const [constant] = found.kind === "entities" ? found.entities : [];
    const body = constant?.declaration.kind === "variable" ? constant.declaration.body : undefined;
    if (!body || body.end !== body.start + 2 || isTemplated(constant) || this.nameVaries(name, 0)) return undefined;
    const text = constant.placement.tokens.text(body.start + 1);
    return text === "true" || text === "false" ? text === "true" : undefined;
  }

  /** Whether its value is certainly not known until the program runs. */
  varies(expression: Expression, depth: number = 0): boolean {
    const varies = (operand: Expression): boolean => this.varies(operand, depth);
    switch (expression.kind) {
      case "this":
      case "new":
        return true;
      case "name":
        return this.nameVaries(expression.name, depth);
      case "member":
        return varies(expression.object);
      case "cast":
        return varies(expression.operand);
      case "conditional":
        return varies(expression.operands[0]);
      case "operator":
        return /^(&&|\|\|)$/.test(expression.operator)
          ? expression.operands.every(varies)
          : expression.operands.some(varies);
      case "call": {
        const { callee, operands } = expression;
        return (
          operands.some(varies) || (callee.kind === "name" ? this.resultVaries(callee.name, depth) : varies(callee))
        );
      }
      default:
        return false;
    }
  }

  private resultVaries(name: Name, depth: number): boolean {
    const found = this.index.lookup.resolve(name, { entity: this.user, at: name.start }, "any");
    if (found.kind === "outside")
      return name.parts.every((part) => !part.templateArguments) && !/constant|^__builtin/.test(found.name);
    if (found.kind !== "entities") return false;
    const isRunTime = ({ declaration }: Entity): boolean =>
      declaration.kind === "function" && !has(declaration, Is.Constexpr);
    return found.entities.every(isRunTime) || this.nameVaries(name, depth);
  }

  private nameVaries(name: Name, depth: number): boolean {
    const { lookup, identity } = this.index;
    const found = lookup.resolve(name, { entity: this.user, at: name.start }, "any");
    if (found.kind === "outside") return /^(std::)?cin$/.test(found.name);
    const [entity] = found.kind === "entities" ? found.entities : [];
    if (!entity || has(entity.declaration, Is.Constexpr)) return false;
    const { declaration, placement } = entity;
    if (declaration.kind !== "variable" && !has(declaration, Is.PerhapsObject)) return false;
    if (isField(entity) || has(declaration, Is.Parameter)) return true;
    const type = identity.objectTypeOf(entity);
    if (!isConst(type) || (type.kind !== "builtin" && isLocal(entity))) return true;
    const { body } = declaration;
    if (!body) return found.kind === "entities" && found.entities.every((each) => !each.declaration.body);
    if (!isLocal(entity) || depth > DEEPEST || placement.tokens.at(body.start) !== P.assign) return false;
    return this.varies(this.reader.read({ start: body.start + 1, end: body.end }), depth + 1);
  }
}
