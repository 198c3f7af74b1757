/** Reads the text of a `.pro`, `.pri` or `.prf` file into statements. */
import { ScriptFailure } from "../budget";
import type { Budget } from "../budget";
import type { ScriptPlace } from "../evaluation";

export type Part =
  | { kind: "text"; text: string }
  | { kind: "variable" | "property" | "environment"; name: string; isQuoted: boolean }
  | { kind: "call"; name: string; args: Token[][]; isQuoted: boolean };

/** What is written between spaces, such as `$$PWD/a.cpp`. It may expand to any number of words. */
export interface Token {
  parts: Part[];
  at: ScriptPlace;
}

/** One test of a condition. `a|b:c` is read from left to right, as `(a or b) and c`. */
export interface Term {
  isAlternative: boolean;
  isNegated: boolean;
  name: Token;
  args?: Token[][];
  /** The argument of `if` or `requires`. */
  condition?: Term[];
  at: ScriptPlace;
}

export interface Scope {
  kind: "scope";
  terms: Term[];
  body: Statement[];
  otherwise?: Statement[];
  at: ScriptPlace;
}

export interface Assignment {
  kind: "assignment";
  name: Token;
  operator: string;
  values: Token[];
  at: ScriptPlace;
}

export interface Compound {
  kind: "for" | "defineTest" | "defineReplace";
  args: Token[][];
  body: Statement[];
  at: ScriptPlace;
}

export type Statement = Scope | Assignment | Compound;

export interface ParsedFile {
  /** Those before the failure. */
  statements: Statement[];
  failure?: ScriptFailure;
}

/** `within` is the `eval` or `write_file` that made the text, which then stands for every place in it. */
export function parseProject(file: string, text: string, budget: Budget, within?: ScriptPlace): ParsedFile {
  const statements: Statement[] = [];
  try {
    budget.characters(within ?? { file, start: 0, end: 0 }, text.length * 8);
    new Parser(file, withLinesJoined(text), budget, within).block(statements);
    return { statements };
  } catch (error) {
    if (error instanceof ScriptFailure) return { statements, failure: error };
    throw error;
  }
}

/** Blanks comments and continuations, and keeps every offset. A line that is all comment does not end a list. */
function withLinesJoined(text: string): string {
  return text.replace(/([^\r\n]*)(\r\n?|\n|$)/g, (whole, line: string, end: string) => {
    const code = line.split("#", 1)[0].trimEnd();
    const goesOn = code.endsWith("\\") || (code === "" && line.includes("#"));
    return goesOn ? code.slice(0, -1).padEnd(whole.length) : code.padEnd(line.length) + "\n".repeat(end.length);
  });
}

export function literalOf(token: Token | undefined): string | undefined {
  return token?.parts.length === 1 && token.parts[0].kind === "text" ? token.parts[0].text : undefined;
}

type Position = "test" | "value" | "argument";

const OPERATOR = /[-+*~]?=/y;
const NAME = /[\w.]*/y;
const PROPERTY_NAME = /[\w./]*/y;
const ELSE = /else(?![\w.+*-])/iy;
const CLOSERS: Partial<Record<string, string>> = { "{": "}", "[": "]", "(": ")" };

class Parser {
  private offset = 0;
  /** The brackets that are open within the current value or argument. */
  private brackets = 0;

  constructor(
    private readonly file: string,
    private readonly text: string,
    private readonly budget: Budget,
    private readonly within: ScriptPlace | undefined,
  ) {}

  block(statements: Statement[], opening?: ScriptPlace): Statement[] {
    let lacksElse: Scope[] = [];
    for (;;) {
      while (/\s/.test(this.text.charAt(this.offset))) this.offset++;
      const start = this.offset;
      if (start === this.text.length) {
        if (opening) throw new ScriptFailure(opening, "a `{` is not closed");
        return statements;
      }
      if (this.take("}")) return opening ? statements : this.fail("a `}` closes nothing");
      if (this.match(ELSE)) {
        const scope = lacksElse.pop() ?? this.fail("an `else` follows no condition");
        scope.otherwise = this.body(lacksElse);
      } else statements.push(...this.statement((lacksElse = [])));
    }
  }

  private body(lacksElse: Scope[]): Statement[] {
    this.take(":");
    return this.budget.nested(this.placeFrom(this.offset), () => this.statement(lacksElse));
  }

  private statement(lacksElse: Scope[]): Statement[] {
    const terms: Term[] = [];
    const guarded = (body: () => Statement[]): Statement[] => {
      if (terms.length === 0) return body();
      const scope: Scope = { kind: "scope", terms, body: [], at: terms[0].at };
      lacksElse.push(scope);
      scope.body = body();
      return [scope];
    };
    for (let isAlternative = false; ;) {
      if (this.take("{")) {
        const opening = this.placeFrom(this.offset - 1);
        return guarded(() => this.budget.nested(opening, () => this.block([], opening)));
      }
      if (this.isAtEnd() || this.text[this.offset] === "}") return guarded(() => []);
      const term = this.term(isAlternative);
      const { name, args, at } = term;
      const kind = literalOf(name);
      if (args && (kind === "for" || kind === "defineTest" || kind === "defineReplace"))
        return guarded(() => [{ kind, args, body: this.body([]), at }]);
      this.skipSpace();
      const operator = args ? "" : this.match(OPERATOR);
      if (operator) return guarded(() => [{ kind: "assignment", name, operator, values: this.tokens("value"), at }]);
      terms.push(term);
      isAlternative = this.take("|");
      if (!isAlternative && !this.take(":") && !this.isAtEnd() && !"{}".includes(this.text[this.offset]))
        this.fail("a condition is followed by neither `:` nor `{`");
      while (this.take(":"));
    }
  }

  private term(isAlternative: boolean): Term {
    this.skipSpace();
    const start = this.offset;
    let isNegated = false;
    while (this.take("!")) isNegated = !isNegated;
    this.skipSpace();
    const name = this.token("test") ?? this.fail("a name is missing");
    const term: Term = { isAlternative, isNegated, name, at: name.at };
    if (!this.take("(")) return term;
    if (/^(if|requires)$/.test(literalOf(name) ?? "")) term.condition = this.budget.nested(name.at, () => this.terms());
    else term.args = this.arguments();
    return { ...term, at: this.placeFrom(start) };
  }

  private terms(): Term[] {
    const terms = [this.term(false)];
    while (!this.take(")")) {
      const isAlternative = this.take("|");
      if (!isAlternative && !this.take(":") && !this.take(",")) this.fail("a `(` is not closed");
      terms.push(this.term(isAlternative));
    }
    return terms;
  }

  private arguments(): Token[][] {
    return this.budget.nested(this.placeFrom(this.offset), () => {
      const args = [this.tokens("argument")];
      while (this.take(",")) args.push(this.tokens("argument"));
      if (!this.take(")")) this.fail("a `(` is not closed");
      return args.length === 1 && args[0].length === 0 ? [] : args;
    });
  }

  private tokens(position: Position): Token[] {
    const outer = this.brackets;
    this.brackets = 0;
    const tokens: Token[] = [];
    for (;;) {
      this.skipSpace();
      const token = this.token(position);
      if (!token) break;
      tokens.push(token);
    }
    this.brackets = outer;
    return tokens;
  }

  private token(position: Position): Token | undefined {
    const { text, offset: start } = this;
    const parts: Part[] = [];
    let quote = "";
    while (!this.isAtEnd() && (quote || !this.endsToken(position))) {
      let character = text[this.offset++];
      if (character === "$" && text[this.offset] === "$") parts.push(this.expansion(quote !== ""));
      else if (quote ? character === quote : character === '"' || character === "'") quote = quote ? "" : character;
      else {
        if (character === "\\" && /[[\]{}()$\\'"]/.test(text.charAt(this.offset))) character = text[this.offset++];
        else if (!quote) this.brackets += Number(character === (position === "value" ? "{" : "("));
        const last = parts.at(-1);
        if (last?.kind === "text") last.text += character;
        else parts.push({ kind: "text", text: character });
      }
    }
    if (quote) this.fail("a quotation is not closed");
    return this.offset === start ? undefined : { parts, at: this.placeFrom(start) };
  }

  private endsToken(position: Position): boolean {
    const character = this.text[this.offset];
    if (character === " " || character === "\t") return true;
    if (position === "test")
      return "(){}:|=!,".includes(character) || ("+-*~".includes(character) && this.text[this.offset + 1] === "=");
    if (character !== (position === "value" ? "}" : ")"))
      return position === "argument" && character === "," && this.brackets === 0;
    if (this.brackets === 0) return true;
    this.brackets--;
    return false;
  }

  /** From the second `$`. */
  private expansion(isQuoted: boolean): Part {
    const closer = CLOSERS[this.text.charAt(++this.offset)];
    if (closer) this.offset++;
    const name = this.match(closer === "]" ? PROPERTY_NAME : NAME);
    const kind = closer === "]" ? "property" : closer === ")" ? "environment" : "variable";
    let part: Part = { kind, name, isQuoted };
    if (kind === "variable" && this.text[this.offset] === "(") {
      this.offset++;
      part = { kind: "call", name, args: this.arguments(), isQuoted };
    }
    if (closer && !this.take(closer)) this.fail(`a \`${closer}\` is missing`);
    return part;
  }

  private isAtEnd(): boolean {
    return this.offset >= this.text.length || this.text[this.offset] === "\n";
  }

  private skipSpace(): void {
    while (this.text[this.offset] === " " || this.text[this.offset] === "\t") this.offset++;
  }

  private take(character: string): boolean {
    this.skipSpace();
    if (this.text[this.offset] !== character) return false;
    this.offset++;
    return true;
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.offset += found.length;
    return found;
  }

  private placeFrom(start: number): ScriptPlace {
    return this.within ?? { file: this.file, start, end: this.offset };
  }

  private fail(cause: string): never {
    throw new ScriptFailure(this.placeFrom(this.offset), cause);
  }
}
