/** Evaluates constant expressions made of literals, operators, casts, enumerators and constants. Anything else is unknown. */
import { LIMITS } from "../../preprocess/limits";
import { P } from "../../preprocess/spellings";
import type { Expression } from "../../syntax/body/tree";
import { Cv, has, Is } from "../../syntax/facts";
import type { TokenRange, TypeSyntax } from "../../syntax/facts";
import type { Name } from "../../syntax/names";
import { enumeratorValueOf, isField, isTemplated } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity } from "../model";
import { Arithmetic, isTrue } from "./arithmetic";
import type { Constant } from "./arithmetic";
import { standardTypedef } from "./standard-types";
import { cvOf } from "./type";

export class Constants {
  private readonly known = new Map<Entity, Constant | undefined>();
  /** The enumerators so far of each enum that has been begun, which later ones may name. */
  private readonly enumerators = new Map<Entity, Map<string, Constant | undefined>>();
  private depth = 0;

  constructor(private readonly index: FrontEnd) {}

  /** The value of an expression that is written in an entity's declaration. */
  evaluate(range: TokenRange, entity: Entity): Constant | undefined {
    if (this.depth > LIMITS.lookupDepth || range.start >= range.end) return undefined;
    this.depth++;
    const value = new Folding(entity, this.index).valueOf(this.index.lookup.bodies.expressionIn(entity, range));
    this.depth--;
    return value;
  }

  /** The value of an enumerator, or what a variable of a built-in type starts with. */
  valueOf(entity: Entity): Constant | undefined {
    const { declaration, parent } = entity;
    if (declaration.kind === "enumerator") return parent && this.enumeratorsOf(parent).get(declaration.name);
    if (!this.known.has(entity)) {
      this.known.set(entity, undefined);
      this.known.set(entity, this.initialValueOf(entity));
    }
    return this.known.get(entity);
  }

  /** The value of an enumerator or a constant, by a name that is written in an entity's declaration. */
  named(name: Name, user: Entity): Constant | undefined {
    const siblings = user.declaration.kind === "enumerator" && user.parent && this.enumerators.get(user.parent);
    const { text } = name.parts[0];
    if (siblings && name.end === name.start + 1 && siblings.has(text)) return siblings.get(text);
    if (name.parts.some(({ templateArguments }) => templateArguments)) return undefined;
    const found = this.index.lookup.resolve(name, { entity: user, at: name.start }, "any");
    if (found.kind !== "entities" || found.doubtful) return undefined;
    const entity = found.entities.find(({ declaration }) => declaration.body) ?? found.entities[0];
    const { declaration } = entity;
    if (declaration.kind === "enumerator") return this.valueOf(entity);
    if (declaration.kind !== "variable" || isField(entity) || (isTemplated(entity) && !entity.parent)) return undefined;
    const isConstant = has(declaration, Is.Constexpr) || cvOf(this.index.types.of(entity)) === Cv.Const;
    return isConstant ? this.valueOf(entity) : undefined;
  }

  private enumeratorsOf(enumeration: Entity): ReadonlyMap<string, Constant | undefined> {
    let values = this.enumerators.get(enumeration);
    if (values) return values;
    this.enumerators.set(enumeration, (values = new Map()));
    const { tokens } = enumeration.placement;
    const arithmetic = arithmeticOf(enumeration);
    const underlying = enumeration.declaration.type && this.index.types.of(enumeration);
    let next: bigint | undefined = 0n;
    for (const member of enumeration.members) {
      const { name } = member.declaration;
      const written = enumeratorValueOf(member);
      let value: Constant["value"] | undefined = next;
      if (written)
        value = tokens.at(written.start - 1) === P.assign ? this.evaluate(written, member)?.value : undefined;
      const constant: Constant | undefined = typeof value === "bigint" ? arithmetic.smallest(value) : undefined;
      values.set(
        name,
        constant && underlying?.kind === "builtin" ? arithmetic.convert(constant, underlying.name) : constant,
      );
      next = constant && BigInt(constant.value) + 1n;
    }
    return values;
  }

  private initialValueOf(variable: Entity): Constant | undefined {
    const { kind, body } = variable.declaration;
    const { tokens } = variable.placement;
    const type = kind === "variable" && body ? this.index.types.of(variable) : undefined;
    if (!body || type?.kind !== "builtin") return undefined;
    const start = body.start + Number(tokens.at(body.start) === P.assign);
    const isBraced = tokens.at(start) === P.lbrace;
    const range = isBraced ? { start: start + 1, end: body.end - 1 } : { start, end: body.end };
    const value = range.start === range.end ? { type: "int", value: 0n } : this.evaluate(range, variable);
    return value && type.name !== "auto" ? arithmeticOf(variable).convert(value, type.name) : value;
  }
}

function arithmeticOf({ placement }: Entity): Arithmetic {
  return new Arithmetic(standardTypedef("size_t", placement.home.request.toolchain) === "unsigned long" ? 64 : 32);
}

/** Folds the expressions of one declaration. */
class Folding {
  private readonly arithmetic: Arithmetic;

  constructor(
    private readonly entity: Entity,
    private readonly index: FrontEnd,
  ) {
    this.arithmetic = arithmeticOf(entity);
  }

  valueOf(expression: Expression): Constant | undefined {
    const { arithmetic, entity } = this;
    switch (expression.kind) {
      case "literal":
        return arithmetic.literal(entity.placement.tokens.text(expression.start));
      case "name":
        return this.index.service(Constants).named(expression.name, entity);
      case "unary": {
        const operand = /^[-+!~]$/.test(expression.operator) ? this.valueOf(expression.operand) : undefined;
        return operand && arithmetic.unary(expression.operator, operand);
      }
      case "binary": {
        const left = this.valueOf(expression.left);
        const right = left && this.valueOf(expression.right);
        return left && right && arithmetic.binary(expression.operator, left, right);
      }
      case "conditional": {
        const test = this.valueOf(expression.condition);
        const [yes, no] = [expression.then ? this.valueOf(expression.then) : test, this.valueOf(expression.otherwise)];
        if (!test || !yes || !no) return undefined;
        const chosen = isTrue(test) ? yes : no;
        return yes.type === no.type ? chosen : arithmetic.convert(chosen, arithmetic.commonType(yes, no));
      }
      case "cast": {
        const { type, operand } = expression;
        return this.cast(type, operand.kind === "list" ? operand.items : [operand]);
      }
      case "call":
        return this.cast(asType(expression.callee), expression.operands);
      case "unevaluated":
        return expression.operator === "sizeof"
          ? this.sizeOf(expression.type ?? asType(expression.operand))
          : undefined;
      default:
        return undefined;
    }
  }

  private cast(syntax: TypeSyntax | undefined, operands: readonly Expression[]): Constant | undefined {
    const type = this.builtinOf(syntax);
    const operand = type !== undefined && operands.length === 1 ? this.valueOf(operands[0]) : undefined;
    return type === undefined ? undefined : operand && this.arithmetic.convert(operand, type);
  }

  private sizeOf(syntax: TypeSyntax | undefined): Constant | undefined {
    const bits = this.arithmetic.bitsOf(this.builtinOf(syntax) ?? "");
    const type = standardTypedef("size_t", this.entity.placement.home.request.toolchain);
    return bits === undefined || type === undefined ? undefined : { type, value: BigInt(bits / 8) };
  }

  private builtinOf(syntax: TypeSyntax | undefined): string | undefined {
    const type = syntax && this.index.types.resolve(syntax, this.entity);
    return type?.kind === "builtin" ? type.name : undefined;
  }
}

/** The tree has a plain name for `uint8_t` in `uint8_t(n)` and `sizeof(uint8_t)`, as it may be a value's. */
function asType(expression: Expression | undefined): TypeSyntax | undefined {
  return expression?.kind === "name"
    ? { kind: "named", at: expression.name.start, elaborated: false, cv: Cv.None }
    : undefined;
}
