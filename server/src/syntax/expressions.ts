/** Reads one expression into a tree, when a rule asks what it uses. A part that cannot be read becomes `unknown`. */
import { OPERATOR_WORDS, P, spellingSet } from "../preprocess/spellings";
import { readTypeId } from "./declarators";
import type { TokenRange, TypeSyntax } from "./facts";
import { K, Role, UNEVALUATED } from "./keywords";
import { lastPart, readName, startsName } from "./names";
import type { Name } from "./names";
import type { Tokens } from "./tokens";
import { TypeWords } from "./type-words";

/** `at` is the token that a message would point at. */
export type Expression = { at: number } & (
  | { kind: "literal" | "this" | "unevaluated" | "unknown" }
  | { kind: "name"; name: Name }
  | { kind: "member"; object: Expression; arrow: boolean; name: Name }
  /** Also `T(a)` and `T{a}`. */
  | { kind: "call"; callee: Expression; operands: Expression[]; braces: boolean }
  /** Also `[]`, `delete` and `throw`. A postfix `++` has the second operand that its overload takes. */
  | { kind: "operator"; operator: string; operands: Expression[] }
  | { kind: "conditional"; operands: [Expression, Expression, Expression] }
  | { kind: "cast"; type: TypeSyntax | undefined; operand: Expression }
  | { kind: "new"; type: TypeSyntax; operands: Expression[]; braces: boolean; array: boolean }
  | { kind: "list"; operands: Expression[] }
  /** `a...`, which stands for any number of operands. */
  | { kind: "expansion" }
  | { kind: "lambda"; body: TokenRange; generic: boolean }
);

const ASSIGNMENT = 1;
const LEVELS = [",", "= += -= *= /= %= &= |= ^= <<= >>= ?", "||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<=>"];
const PRECEDENCE = new Map(
  [...LEVELS, "<< >>", "+ -", "* / %", ".* ->*"].flatMap((operators, level) =>
    operators.split(" ").map((operator) => [operator, level] as const),
  ),
);
const PREFIXES = spellingSet("+ - ! ~ * & ++ -- not compl co_await");
const STEPS = spellingSet("++ --");
const CONSTANT_WORDS = spellingSet("true false nullptr __null");
const CASTS = spellingSet("static_cast dynamic_cast const_cast reinterpret_cast");
/** Keeps the stack safe from generated code. */
const MOST_NESTED = 200;

export class ExpressionReader {
  private at = 0;
  private end = 0;
  private depth = 0;

  /** `isType` tells the cast `(T)(x)` from the call `(f)(x)`. */
  constructor(
    private readonly tokens: Tokens,
    private readonly isType: (name: Name) => boolean,
  ) {}

  read(range: TokenRange): Expression {
    const whole = this.within(range, () => {
      const expression = this.binary(0);
      return this.at === range.end ? expression : undefined;
    });
    return whole ?? { kind: "unknown", at: range.start };
  }

  /** The items between the bracket at `open` and its partner. */
  readList(open: number): Expression[] {
    const { tokens } = this;
    const end = tokens.skip(open) - 1;
    return this.within({ start: open + 1, end }, () => {
      const items: Expression[] = [];
      for (; this.at < end; this.at++) {
        const start = this.at;
        const isDesignated = tokens.at(start) === P.dot && tokens.at(start + 2) === P.assign;
        if (isDesignated) this.at += 3;
        const item = this.binary(ASSIGNMENT);
        if (item && (this.at === end || tokens.at(this.at) === P.comma)) {
          items.push(isDesignated ? { kind: "cast", at: start, type: undefined, operand: item } : item);
          continue;
        }
        this.at = tokens.skipExpression(start, end);
        items.push({ kind: tokens.at(this.at - 1) === P.ellipsis ? "expansion" : "unknown", at: start });
      }
      return items;
    });
  }

  private within<T>(range: TokenRange, read: () => T): T {
    const { at, end } = this;
    [this.at, this.end] = [range.start, range.end];
    const result = read();
    [this.at, this.end] = [at, end];
    return result;
  }

  private binary(lowest: number): Expression | undefined {
    const { tokens } = this;
    let left = this.unary();
    for (let count = 0; left && this.at < this.end; count++) {
      const { at } = this;
      const isShift = tokens.at(at) === P.greater && tokens.at(at + 1) === P.greater;
      const operator = isShift ? ">>" : (OPERATOR_WORDS.get(tokens.text(at)) ?? tokens.text(at));
      const level = PRECEDENCE.get(operator);
      if (level === undefined || level < lowest) break;
      if (count > MOST_NESTED) return undefined;
      this.at += isShift ? 2 : 1;
      this.depth++;
      const middle = operator === "?" ? this.binary(0) : undefined;
      const isWhole = operator !== "?" || (middle && tokens.at(this.at++) === P.colon);
      const right = isWhole ? this.binary(level === ASSIGNMENT ? level : level + 1) : undefined;
      this.depth--;
      if (!right) return undefined;
      left = middle
        ? { kind: "conditional", at, operands: [left, middle, right] }
        : { kind: "operator", at, operator, operands: [left, right] };
    }
    return left;
  }

  private unary(): Expression | undefined {
    if (this.at >= this.end || this.depth > MOST_NESTED) return undefined;
    this.depth++;
    const expression = this.prefixed();
    this.depth--;
    return expression;
  }

  private prefixed(): Expression | undefined {
    const { tokens } = this;
    while (tokens.role(this.at) === Role.Ignored) this.at++;
    if (tokens.at(this.at) === P.scope && tokens.role(this.at + 1) === Role.Other && !startsName(tokens, this.at))
      this.at++;
    const { at } = this;
    const isThrow = tokens.isKeyword(at, K.throw);
    if (PREFIXES.has(tokens.at(at)) || isThrow || tokens.isKeyword(at, K.delete)) {
      this.at += tokens.at(at + 1) === P.lbracket && tokens.at(at) === K.delete ? 3 : 1;
      const operand = isThrow ? this.binary(ASSIGNMENT) : this.unary();
      const operator = OPERATOR_WORDS.get(tokens.text(at)) ?? tokens.text(at);
      return operand && { kind: "operator", at, operator, operands: [operand] };
    }
    if (UNEVALUATED.has(tokens.at(at))) {
      this.at += tokens.at(at + 1) === P.ellipsis ? 2 : 1;
      if (tokens.isOpening(this.at)) this.at = tokens.skip(this.at);
      else if (!this.unary()) return undefined;
      return this.postfixed({ kind: "unevaluated", at });
    }
    if (tokens.isKeyword(at, K.new)) return this.creation();
    const type = tokens.at(at) === P.lparen ? this.castTypeAt(at) : undefined;
    if (!type) return this.postfixed(this.primary());
    this.at = tokens.skip(at);
    const operand = this.unary();
    return operand && { kind: "cast", at, type, operand };
  }

  private castTypeAt(open: number): TypeSyntax | undefined {
    const { tokens } = this;
    const after = tokens.skip(open);
    if (after >= this.end) return undefined;
    const name = readName(tokens, open + 1, true);
    const operandFollows = tokens.isName(after) || tokens.isLiteral(after);
    const isType =
      name?.end === after - 1
        ? operandFollows || this.isType(name)
        : operandFollows ||
          [P.star, P.amp, P.ampAmp].includes(tokens.at(after - 2)) ||
          (tokens.role(open + 1) !== Role.None && tokens.role(open + 1) !== Role.Other && !tokens.isOpening(open + 2));
    return isType ? readTypeId(tokens, { start: open + 1, end: after - 1 }) : undefined;
  }

  private creation(): Expression | undefined {
    const { tokens } = this;
    const start = tokens.at(this.at + 1) === P.lparen ? tokens.skip(this.at + 1) : this.at + 1;
    const words = new TypeWords(tokens);
    this.at = words.takeType(start);
    if (!words.hasType) return undefined;
    let { type } = words;
    for (; tokens.at(this.at) === P.star; this.at++) type = { kind: "pointer", to: type, classAt: -1, cv: 0 };
    const array = tokens.at(this.at) === P.lbracket;
    while (tokens.at(this.at) === P.lbracket) this.at = tokens.skip(this.at);
    const braces = tokens.at(this.at) === P.lbrace;
    const operands = tokens.isOpening(this.at) ? this.takeList() : [];
    return { kind: "new", at: start, type, operands, braces, array };
  }

  private takeList(): Expression[] {
    const items = this.readList(this.at);
    this.at = this.tokens.skip(this.at);
    return items;
  }

  private takeGroup(): Expression {
    const open = this.at;
    this.at = this.tokens.skip(open);
    return this.read({ start: open + 1, end: this.at - 1 });
  }

  private primary(): Expression | undefined {
    const { tokens, at } = this;
    const spelling = tokens.at(at);
    if (tokens.isLiteral(at) || CONSTANT_WORDS.has(spelling)) {
      do this.at++;
      while (this.at < this.end && tokens.isLiteral(this.at));
      return { kind: "literal", at };
    }
    if (spelling === P.lparen) return this.takeGroup();
    if (spelling === P.lbrace) return { kind: "list", at, operands: this.takeList() };
    if (spelling === P.lbracket) return this.lambda();
    if (tokens.isKeyword(at, K.this)) return { kind: "this", at: this.at++ };
    if (CASTS.has(spelling)) {
      this.at = tokens.skipAngles(at + 1);
      if (tokens.at(this.at) !== P.lparen) return undefined;
      const type = readTypeId(tokens, { start: at + 2, end: this.at - 1 });
      return { kind: "cast", at, type, operand: this.takeGroup() };
    }
    if (tokens.role(at) === Role.BuiltinType && tokens.isOpening(at + 1)) {
      this.at++;
      return { kind: "cast", at, type: readTypeId(tokens, { start: at, end: at + 1 }), operand: this.takeGroup() };
    }
    if (tokens.isKeyword(at, K.typename)) this.at++;
    const name = this.name();
    return name && { kind: "name", at: lastPart(name).at, name };
  }

  /** In `a < b && c > d` an operand follows the `>`, which it never does after template arguments. */
  private name(): Name | undefined {
    const { tokens } = this;
    let name = readName(tokens, this.at, true);
    const last = name && lastPart(name);
    if (name && last?.templateArguments) {
      const isComparison = name.end > this.end || tokens.isName(name.end) || tokens.isLiteral(name.end);
      const parts = [...name.parts.slice(0, -1), { ...last, templateArguments: undefined }];
      if (isComparison) name = { ...name, parts, end: last.templateArguments.start - 1 };
    }
    if (name) this.at = name.end;
    return name;
  }

  private lambda(): Expression | undefined {
    const { tokens, at } = this;
    let open = tokens.skip(at);
    const hasTemplateHead = tokens.at(open) === P.less;
    while (open < this.end && tokens.at(open) !== P.lbrace) open = tokens.skip(open);
    if (open >= this.end || tokens.language === "c") return undefined;
    this.at = tokens.skip(open);
    const generic = hasTemplateHead || tokens.find(K.auto, { start: at, end: open }) >= 0;
    return { kind: "lambda", at, body: { start: open, end: this.at }, generic };
  }

  private postfixed(first: Expression | undefined): Expression | undefined {
    const { tokens } = this;
    let left = first;
    for (let count = 0; left && this.at < this.end; count++) {
      const { at } = this;
      const spelling = tokens.at(at);
      if (count > MOST_NESTED) return undefined;
      if (spelling === P.lparen || (spelling === P.lbrace && left.kind === "name")) {
        left = { kind: "call", at: left.at, callee: left, operands: this.takeList(), braces: spelling === P.lbrace };
      } else if (spelling === P.lbracket) {
        left = { kind: "operator", at, operator: "[]", operands: [left, this.takeGroup()] };
      } else if (spelling === P.dot || spelling === P.arrow) {
        this.at += tokens.isKeyword(at + 1, K.template) ? 2 : 1;
        const name = this.name();
        left = name && { kind: "member", at: lastPart(name).at, object: left, arrow: spelling === P.arrow, name };
      } else if (STEPS.has(spelling)) {
        left = {
          kind: "operator",
          at,
          operator: tokens.text(at),
          operands: [left, { kind: "literal", at: this.at++ }],
        };
      } else break;
    }
    return left;
  }
}
