/** Splits a block into the expressions and declarations that run, each with the conditions under which it does. */
import { P, spellingSet } from "../preprocess/spellings";
import { skipAttributes } from "./attributes";
import type { TokenRange } from "./facts";
import { K } from "./keywords";
import type { Tokens } from "./tokens";

export interface Guard {
  condition: TokenRange;
  /** What the condition must be for the code to run; undefined for a `switch`. */
  expected: boolean | undefined;
  outer: Guard | undefined;
}

/** Without its keyword and its `;`. A `range` is what follows the `:` of a range-based `for`. */
export interface Statement extends TokenRange {
  kind: "plain" | "condition" | "return" | "range";
  guard: Guard | undefined;
}

const JUMPS = spellingSet("return break continue goto throw co_return");
const MOST_NESTED = 300;

/** Leaves out what the compiler may drop unseen: the branches of `if constexpr`, and code after a jump. */
export function statementsIn(tokens: Tokens, block: TokenRange): Statement[] {
  const splitter = new Splitter(tokens, block.end);
  for (let at = block.start; at < block.end;) at = splitter.statement(at, undefined);
  return splitter.statements;
}

class Splitter {
  readonly statements: Statement[] = [];
  private depth = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly limit: number,
  ) {}

  /** Returns the index after the statement. */
  statement(start: number, guard: Guard | undefined): number {
    if (start >= this.limit || this.depth > MOST_NESTED) return this.limit;
    this.depth++;
    const end = this.unlabelled(this.skipLabels(start), guard);
    this.depth--;
    return Math.max(end, start + 1);
  }

  private unlabelled(start: number, guard: Guard | undefined): number {
    const { tokens } = this;
    const at = skipAttributes(tokens, start);
    if (tokens.at(at) === P.lbrace) return this.block(at, guard);
    switch (tokens.isName(at) ? "" : tokens.text(at)) {
      case "if":
        return this.branches(at, guard);
      case "while":
      case "switch": {
        const condition = this.head(at + 1, guard);
        const expected = tokens.text(at) === "while" || undefined;
        // `switch (0) default: …` is how macros keep an `else` from dangling.
        const selects = expected || tokens.at(condition.end + 1) === P.lbrace;
        return this.statement(condition.end + 1, selects ? { condition, expected, outer: guard } : guard);
      }
      case "for": {
        const end = tokens.skip(at + 1);
        const count = this.statements.length;
        this.head(at + 1, guard);
        const isTest = (part: Statement): boolean =>
          tokens.at(part.start - 1) === P.semicolon && tokens.at(part.end) === P.semicolon;
        const condition = this.statements.slice(count).find(isTest);
        return this.statement(end, condition ? { condition, expected: true, outer: guard } : guard);
      }
      case "do":
      case "try":
        return this.statement(at + 1, guard);
      case "catch":
        return this.statement(tokens.skip(at + 1), guard);
      case "return":
        return this.simple("return", at + 1, guard);
      case "co_return":
      case "co_yield":
        return this.simple("plain", at + 1, guard);
      default:
        return this.simple("plain", start, guard);
    }
  }

  private block(open: number, guard: Guard | undefined): number {
    const end = this.tokens.skip(open);
    let isReachable = true;
    for (let at = open + 1; at < end - 1;) {
      const start = this.skipLabels(at);
      const count = this.statements.length;
      isReachable ||= start > at;
      at = start < end - 1 ? this.statement(start, guard) : end;
      if (!isReachable) this.statements.length = count;
      if (JUMPS.has(this.tokens.at(start))) isReachable = false;
    }
    return end;
  }

  private branches(at: number, outer: Guard | undefined): number {
    const { tokens } = this;
    const count = this.statements.length;
    let open = at + 1;
    while (open < this.limit && !tokens.isOpening(open)) open++;
    const condition = this.head(open, outer);
    let end = this.statement(tokens.at(open) === P.lparen ? condition.end + 1 : open, {
      condition,
      expected: true,
      outer,
    });
    if (tokens.at(end) === K.else) end = this.statement(end + 1, { condition, expected: false, outer });
    if (open > at + 1) this.statements.length = count;
    return end;
  }

  /** Adds the parts between a pair of parentheses, and returns the last. */
  private head(open: number, guard: Guard | undefined): TokenRange {
    const { tokens } = this;
    const end = tokens.skip(open) - 1;
    const isLoop = tokens.at(open - 1) === K.for;
    let kind: Statement["kind"] = isLoop ? "plain" : "condition";
    let start = open + 1;
    let questions = 0;
    for (let at = start; at < end; at = tokens.skip(at)) {
      if (tokens.at(at) === P.question) questions++;
      else if (tokens.at(at) === P.colon && questions-- === 0 && isLoop) [kind, start] = ["range", at + 1];
      else if (tokens.at(at) === P.semicolon) {
        if (at > start) this.statements.push({ kind: "plain", start, end: at, guard });
        start = at + 1;
      }
    }
    if (end > start) this.statements.push({ kind, start, end, guard });
    return { start, end };
  }

  private simple(kind: Statement["kind"], start: number, guard: Guard | undefined): number {
    const { tokens } = this;
    let end = start;
    while (end < this.limit && tokens.at(end) !== P.semicolon && !tokens.isClosing(end)) end = tokens.skip(end);
    if (end > start) this.statements.push({ kind, start, end, guard });
    return tokens.at(end) === P.semicolon ? end + 1 : end;
  }

  private skipLabels(at: number): number {
    const { tokens } = this;
    for (;;) {
      if (tokens.text(at) === "case") {
        while (at < this.limit && tokens.at(at) !== P.colon) at = tokens.skip(at);
        at++;
      } else if (tokens.at(at + 1) === P.colon && (tokens.isName(at) || tokens.at(at) === K.default)) at += 2;
      else return at;
    }
  }
}
