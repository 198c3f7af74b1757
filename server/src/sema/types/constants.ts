/** Evaluates constant expressions made of literals, operators, casts, enumerators and constants. Anything else is unknown. */
import { PRECEDENCE } from "../../preprocess/condition";
import { LIMITS } from "../../preprocess/limits";
import { OPERATOR_WORDS, P } from "../../preprocess/spellings";
import { skipAttributes } from "../../syntax/attributes";
import { readTypeId } from "../../syntax/declarators";
import { Cv, has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import type { Name } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";
import { isField, isTemplated } from "../entities";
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
    if (this.depth > LIMITS.lookupDepth) return undefined;
    this.depth++;
    const value = new Expression(range, entity, this.index).read();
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
      const { name, nameAt, end } = member.declaration;
      const assign = skipAttributes(tokens, nameAt + 1);
      let value: Constant["value"] | undefined = next;
      if (assign < end)
        value = tokens.at(assign) === P.assign ? this.evaluate({ start: assign + 1, end }, member)?.value : undefined;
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

/** Reads one expression by precedence climbing. */
class Expression {
  private readonly tokens: Tokens;
  private readonly arithmetic: Arithmetic;
  private at: number;
  private depth = 0;

  constructor(
    private readonly range: TokenRange,
    private readonly entity: Entity,
    private readonly index: FrontEnd,
  ) {
    this.tokens = entity.placement.tokens;
    this.arithmetic = arithmeticOf(entity);
    this.at = range.start;
  }

  read(): Constant | undefined {
    const value = this.conditional();
    return this.at === this.range.end ? value : undefined;
  }

  /** A view holds `>>` as two tokens. */
  private peek(): string {
    const text = this.at < this.range.end ? this.tokens.text(this.at) : "";
    return text === ">" && this.tokens.at(this.at + 1) === P.greater ? ">>" : (OPERATOR_WORDS.get(text) ?? text);
  }

  private take(text: string): boolean {
    if (this.peek() !== text) return false;
    this.at += text === ">>" ? 2 : 1;
    return true;
  }

  private nested(read: () => Constant | undefined): Constant | undefined {
    const value = ++this.depth > LIMITS.bracketNesting ? undefined : read();
    this.depth--;
    return value;
  }

  private conditional(): Constant | undefined {
    const test = this.binary(1);
    if (!test || !this.take("?")) return test;
    const yes = this.nested(() => this.conditional());
    const no = yes && this.take(":") ? this.nested(() => this.conditional()) : undefined;
    if (!yes || !no) return undefined;
    const chosen = isTrue(test) ? yes : no;
    return yes.type === no.type ? chosen : this.arithmetic.convert(chosen, this.arithmetic.commonType(yes, no));
  }

  private binary(lowest: number): Constant | undefined {
    let left = this.operand();
    for (let operator = this.peek(); left; operator = this.peek()) {
      const level = PRECEDENCE.get(operator) ?? 0;
      if (level < lowest) break;
      this.take(operator);
      const right = this.binary(level + 1);
      left = right && this.arithmetic.binary(operator, left, right);
    }
    return left;
  }

  private operand(): Constant | undefined {
    return this.nested(() => this.prefixed());
  }

  private prefixed(): Constant | undefined {
    const { tokens, at } = this;
    const text = this.peek();
    if (text === "") return undefined;
    this.at++;
    if (text === "!" || text === "-" || text === "~" || text === "+") {
      const operand = this.operand();
      return operand && this.arithmetic.unary(text, operand);
    }
    if (text === "(") {
      const end = tokens.skip(at);
      const type = this.builtinIn({ start: at + 1, end: end - 1 });
      if (type !== undefined) return this.cast(type, end);
      const inner = this.conditional();
      return this.take(")") ? inner : undefined;
    }
    if (text === "static_cast") {
      const end = tokens.skipAngles(at + 1);
      return this.cast(this.builtinIn({ start: at + 2, end: end - 1 }), end);
    }
    if (text === "sizeof") return this.sizeOfType();
    const name = readName(tokens, at, true);
    const end = name?.end ?? at + 1;
    if (tokens.at(end) === P.lparen) return this.cast(this.builtinIn({ start: at, end }), end);
    this.at = end;
    return name ? this.index.service(Constants).named(name, this.entity) : this.arithmetic.literal(text);
  }

  private cast(type: string | undefined, operandAt: number): Constant | undefined {
    if (type === undefined) return undefined;
    this.at = operandAt;
    const operand = this.operand();
    return operand && this.arithmetic.convert(operand, type);
  }

  private sizeOfType(): Constant | undefined {
    const open = this.at;
    this.at = this.tokens.skip(open);
    const bits = this.arithmetic.bitsOf(this.builtinIn({ start: open + 1, end: this.at - 1 }) ?? "");
    const type = standardTypedef("size_t", this.entity.placement.home.request.toolchain);
    return bits === undefined || type === undefined ? undefined : { type, value: BigInt(bits / 8) };
  }

  private builtinIn(range: TokenRange): string | undefined {
    const syntax = range.start < range.end ? readTypeId(this.tokens, range) : undefined;
    const type = syntax && this.index.types.resolve(syntax, this.entity);
    return type?.kind === "builtin" ? type.name : undefined;
  }
}
