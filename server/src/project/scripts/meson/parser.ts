/** Reads a `meson.build` or a file of options into statements. */
import { ScriptFailure } from "../budget";
import type { Budget } from "../budget";
import type { ScriptPlace } from "../evaluation";
import { tokensOf } from "./tokens";
import type { Token } from "./tokens";

export interface CallNode {
  kind: "call";
  receiver?: Expression;
  name: string;
  args: Expression[];
  named: Pair[];
  at: ScriptPlace;
}

export interface Pair {
  key: Expression;
  value: Expression;
}

export type Expression =
  | CallNode
  | ({ at: ScriptPlace } & (
      | { kind: "constant"; value: number | boolean }
      | { kind: "string" | "format" | "name"; text: string }
      | { kind: "list"; items: Expression[] }
      | { kind: "dict"; pairs: Pair[] }
      | { kind: "index"; of: Expression; index: Expression }
      | { kind: "not" | "negative"; operand: Expression }
      /** `a + b - c`, from left to right. It is flat because sums of lists get long. */
      | { kind: "operation"; first: Expression; rest: { operator: string; operand: Expression }[] }
      | { kind: "conditional"; condition: Expression; then: Expression; otherwise: Expression }
    ));

export interface Clause {
  /** Undefined for `else`. */
  condition?: Expression;
  body: Statement[];
}

export type Statement =
  | Expression
  | ({ at: ScriptPlace } & (
      | { kind: "assignment"; name: string; adds: boolean; value: Expression }
      | { kind: "if"; clauses: Clause[] }
      | { kind: "foreach"; names: string[]; items: Expression; body: Statement[] }
      | { kind: "break" | "continue" }
    ));

export interface ParsedFile {
  /** Those before the failure. */
  statements: Statement[];
  failure?: ScriptFailure;
}

export function parseBuildFile(file: string, text: string, budget: Budget): ParsedFile {
  const statements: Statement[] = [];
  try {
    budget.characters({ file, start: 0, end: 0 }, text.length * 8);
    new Parser(file, tokensOf(text), budget).block([""], statements);
    return { statements };
  } catch (error) {
    if (error instanceof ScriptFailure) return { statements, failure: error };
    throw error;
  }
}

/** From the loosest. A `not` after an operand starts `not in`. */
const LEVELS = [["or"], ["and"], ["==", "!=", "<", "<=", ">", ">=", "in", "not"], ["+", "-"], ["*", "/", "%"]];

class Parser {
  private index = 0;

  constructor(
    private readonly file: string,
    private readonly tokens: Token[],
    private readonly budget: Budget,
  ) {}

  block(enders: string[], statements: Statement[] = []): Statement[] {
    for (;;) {
      while (this.take("\n"));
      if (this.isAt(enders)) return statements;
      if (this.isAt([""])) this.fail(`\`${enders.at(-1)}\` is missing`);
      const statement = this.budget.nested(this.here(), () => this.statement());
      if (!this.isAt(["\n", "", ...enders])) this.fail("a statement does not end with its line");
      statements.push(statement);
    }
  }

  private statement(): Statement {
    const at = this.here();
    if (this.take("break")) return { kind: "break", at };
    if (this.take("continue")) return { kind: "continue", at };
    if (this.take("if")) {
      const clauses: Clause[] = [];
      do clauses.push({ condition: this.expression(), body: this.block(["elif", "else", "endif"]) });
      while (this.take("elif"));
      if (this.take("else")) clauses.push({ body: this.block(["endif"]) });
      this.expect("endif");
      return { kind: "if", clauses, at };
    }
    if (this.take("foreach")) {
      const names = [this.name(), ...(this.take(",") ? [this.name()] : [])];
      this.expect(":");
      const [items, body] = [this.expression(), this.block(["endforeach"])];
      this.expect("endforeach");
      return { kind: "foreach", names, items, body, at };
    }
    const left = this.expression();
    const adds = left.kind === "name" && this.take("+=");
    if (left.kind !== "name" || !(adds || this.take("="))) return left;
    return { kind: "assignment", name: left.text, adds, value: this.expression(), at: this.since(at) };
  }

  private expression(): Expression {
    return this.budget.nested(this.here(), () => {
      const at = this.here();
      const condition = this.operation(0);
      if (!this.take("?")) return condition;
      const then = this.expression();
      this.expect(":");
      return { kind: "conditional", condition, then, otherwise: this.expression(), at: this.since(at) };
    });
  }

  private operation(level: number): Expression {
    if (level === LEVELS.length) return this.unary();
    const at = this.here();
    const first = this.operation(level + 1);
    const rest: { operator: string; operand: Expression }[] = [];
    while (this.isAt(LEVELS[level])) {
      const operator = this.tokens[this.index++].text;
      if (operator === "not") this.expect("in");
      rest.push({ operator: operator === "not" ? "not in" : operator, operand: this.operation(level + 1) });
    }
    return rest.length === 0 ? first : { kind: "operation", first, rest, at: this.since(at) };
  }

  private unary(): Expression {
    const at = this.here();
    const kind = this.take("not") ? "not" : this.take("-") ? "negative" : undefined;
    if (kind) return { kind, operand: this.budget.nested(at, () => this.unary()), at: this.since(at) };
    let node = this.primary();
    for (;;) {
      if (this.take(".")) {
        const name = this.name();
        this.expect("(");
        node = { kind: "call", receiver: node, name, ...this.arguments(")"), at: this.since(at) };
      } else if (this.take("[")) {
        const index = this.expression();
        this.expect("]");
        node = { kind: "index", of: node, index, at: this.since(at) };
      } else return node;
    }
  }

  private primary(): Expression {
    const at = this.here();
    const { kind, text } = this.tokens[this.index];
    if (kind === "malformed") this.fail("a string is not closed");
    if (kind !== "sign") {
      this.index++;
      if (kind === "number") return { kind: "constant", value: Number(text), at };
      if (kind !== "name" || !this.take("(")) return { kind, text, at };
      return { kind: "call", name: text, ...this.arguments(")"), at: this.since(at) };
    }
    if (this.take("true") || this.take("false")) return { kind: "constant", value: text === "true", at };
    if (this.take("[")) return { kind: "list", items: this.arguments("]").args, at: this.since(at) };
    if (this.take("{")) return { kind: "dict", pairs: this.arguments("}").named, at: this.since(at) };
    if (!this.take("(")) this.fail("a value is missing");
    const inner = this.expression();
    this.expect(")");
    return inner;
  }

  private arguments(closer: string): { args: Expression[]; named: Pair[] } {
    const args: Expression[] = [];
    const named: Pair[] = [];
    while (!this.isAt([closer])) {
      const key = this.expression();
      if (closer !== "]" && this.take(":")) named.push({ key, value: this.expression() });
      else args.push(key);
      if (!this.take(",")) break;
    }
    this.expect(closer);
    return { args, named };
  }

  private name(): string {
    return this.tokens[this.index].kind === "name" ? this.tokens[this.index++].text : this.fail("a name is missing");
  }

  private isAt(signs: readonly string[]): boolean {
    const { kind, text } = this.tokens[this.index];
    return kind === "sign" && signs.includes(text);
  }

  private take(sign: string): boolean {
    const { kind, text } = this.tokens[this.index];
    if (kind !== "sign" || text !== sign) return false;
    this.index++;
    return true;
  }

  private expect(sign: string): void {
    if (!this.take(sign)) this.fail(`\`${sign}\` is missing`);
  }

  private here(): ScriptPlace {
    const { start, end } = this.tokens[this.index];
    return { file: this.file, start, end };
  }

  private since({ start }: ScriptPlace): ScriptPlace {
    return { file: this.file, start, end: this.tokens[this.index - 1].end };
  }

  private fail(cause: string): never {
    throw new ScriptFailure(this.here(), cause);
  }
}
