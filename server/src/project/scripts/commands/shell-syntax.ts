/** Parses the POSIX shell's language. It refuses nothing: a quote or a block that is left open ends with the text. */
import type { Budget } from "../budget";
import type { ScriptPlace } from "../evaluation";
import { FlatText } from "./text";
import type { Text } from "./text";

export type WordPart = { isQuoted: boolean } & (
  | { kind: "text"; pieces: Text }
  /** `name` is all that stands in the braces. */
  | { kind: "variable"; name: string; pieces: Text }
  | { kind: "output"; command: Text }
);

export type ShellWord = WordPart[];

export type ShellNode =
  | { kind: "simple"; words: ShellWord[]; outputFile?: ShellWord; mergesErrors?: boolean }
  | { kind: "sequence" | "pipeline" | "subshell"; nodes: ShellNode[] }
  | { kind: "chain"; first: ShellNode; rest: { operator: string; node: ShellNode }[] }
  | { kind: "not"; node: ShellNode }
  | { kind: "if"; test: ShellNode; then: ShellNode; otherwise?: ShellNode }
  | { kind: "for"; name: string; words: ShellWord[]; body: ShellNode }
  | { kind: "case"; word: ShellWord; arms: { patterns: ShellWord[]; body: ShellNode }[] }
  /** A `while` loop or a function, whose body runs any number of times. */
  | { kind: "repeated"; body: ShellNode };

const GAP = /(?:[ \t\r]|\\\r?\n)*(?:#[^\n]*)?/y;
const KEYWORD = /(?:if|then|elif|else|fi|for|in|do|done|while|until|case|esac|[{}!])(?=[\s;&|()<>]|$)/y;
const CLOSERS = new Set(["then", "elif", "else", "fi", "do", "done", "esac", "}"]);
const REDIRECTION = /(\d?)(>>|>&|<&|<<-?|>\|?|<)|&>>?/y;
const BARE = /[^ \t\r\n;&|()<>'"`$\\]+/y;
/** Nearly every word of a build is one of these. */
const PLAIN_WORD = /[ \t]*[^ \t\r\n;&|()<>'"`$\\#]+(?=[ \t]|$)/y;
const IN_QUOTES = /[^"`$\\]+/y;

export class ShellParser {
  private readonly source: string;
  private readonly flat: FlatText;
  private offset = 0;

  constructor(
    text: Text,
    private readonly limits: { budget: Budget; at: ScriptPlace },
    /** As on Windows, where a backslash parts folders. */
    private readonly keepsBackslashes: boolean,
  ) {
    this.flat = new FlatText(text);
    this.source = this.flat.text;
    limits.budget.characters(limits.at, this.source.length);
  }

  parse(): ShellNode {
    const nodes = [this.sequence()];
    // A closer that closes nothing.
    while (this.offset < this.source.length) {
      if (!this.take(KEYWORD)) this.offset++;
      nodes.push(this.sequence());
    }
    return { kind: "sequence", nodes };
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.test(this.source) ? this.source.slice(this.offset, pattern.lastIndex) : undefined;
  }

  private peek(pattern: RegExp): string | undefined {
    GAP.lastIndex = this.offset;
    if (GAP.test(this.source)) this.offset = GAP.lastIndex;
    return this.match(pattern);
  }

  private take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    this.offset += found?.length ?? 0;
    return found;
  }

  private takeKeyword(keyword: string): boolean {
    return this.peek(KEYWORD) === keyword && this.take(KEYWORD) !== undefined;
  }

  private skipSeparators(): void {
    while (this.take(/\n|;(?!;)|&(?!>)/y));
  }

  private sequence(): ShellNode {
    return this.limits.budget.nested(this.limits.at, () => {
      const nodes: ShellNode[] = [];
      for (this.skipSeparators(); !this.endsSequence(); this.skipSeparators()) nodes.push(this.chain());
      return nodes.length === 1 ? nodes[0] : { kind: "sequence", nodes };
    });
  }

  private endsSequence(): boolean {
    return this.peek(/\)|;;|$/y) !== undefined || CLOSERS.has(this.peek(KEYWORD) ?? "");
  }

  private sequenceUntil(keyword: string): ShellNode {
    const node = this.sequence();
    this.takeKeyword(keyword);
    return node;
  }

  private chain(): ShellNode {
    const first = this.pipeline();
    const rest: { operator: string; node: ShellNode }[] = [];
    for (let operator; (operator = this.take(/(&&|\|\|)\s*/y));)
      rest.push({ operator: operator.trim(), node: this.pipeline() });
    return rest.length === 0 ? first : { kind: "chain", first, rest };
  }

  private pipeline(): ShellNode {
    const isNegated = this.takeKeyword("!");
    const nodes = [this.command()];
    while (this.take(/\|(?!\|)\s*/y)) nodes.push(this.command());
    const node: ShellNode = nodes.length === 1 ? nodes[0] : { kind: "pipeline", nodes };
    return isNegated ? { kind: "not", node } : node;
  }

  private command(): ShellNode {
    const node = this.compound();
    if (!node) return this.simple();
    // What a block prints into a file is not the output of the whole.
    const rest = this.peek(REDIRECTION) ? this.simple() : undefined;
    return rest?.outputFile ? { kind: "pipeline", nodes: [node, rest] } : node;
  }

  private compound(): ShellNode | undefined {
    if (this.take(/\(/y)) {
      const nodes = [this.sequence()];
      this.take(/\)/y);
      return { kind: "subshell", nodes };
    }
    if (this.take(/\w+ ?\(\)\s*\{/y)) return { kind: "repeated", body: this.sequenceUntil("}") };
    if (this.takeKeyword("{")) return this.sequenceUntil("}");
    if (this.takeKeyword("if")) return this.conditional();
    if (this.takeKeyword("case")) return this.selection();
    if (this.takeKeyword("while") || this.takeKeyword("until"))
      return {
        kind: "repeated",
        body: { kind: "sequence", nodes: [this.sequenceUntil("do"), this.sequenceUntil("done")] },
      };
    if (!this.takeKeyword("for")) return undefined;
    const name = this.take(/\w+/y) ?? "";
    const words = this.takeKeyword("in") ? this.simple().words : [];
    this.sequenceUntil("do");
    return { kind: "for", name, words, body: this.sequenceUntil("done") };
  }

  private conditional(): ShellNode {
    const test = this.sequenceUntil("then");
    const then = this.sequence();
    if (this.takeKeyword("elif"))
      return { kind: "if", test, then, otherwise: this.limits.budget.nested(this.limits.at, () => this.conditional()) };
    const otherwise = this.takeKeyword("else") ? this.sequence() : undefined;
    this.takeKeyword("fi");
    return { kind: "if", test, then, otherwise };
  }

  private selection(): ShellNode {
    const word = this.word() ?? [];
    const arms: { patterns: ShellWord[]; body: ShellNode }[] = [];
    this.takeKeyword("in");
    for (this.skipSeparators(); !this.takeKeyword("esac"); this.skipSeparators()) {
      const patterns: ShellWord[] = [];
      this.take(/\(/y);
      do patterns.push(this.word() ?? []);
      while (this.take(/\|/y));
      if (!this.take(/\)/y)) break;
      arms.push({ patterns, body: this.sequence() });
      this.take(/;;/y);
    }
    return { kind: "case", word, arms };
  }

  private simple(): ShellNode & { kind: "simple" } {
    const node: ShellNode = { kind: "simple", words: [] };
    for (;;) {
      for (let run; (run = this.match(PLAIN_WORD)); this.offset += run.length) {
        const pieces = this.flat.slice(this.offset + run.search(/[^ \t]/), this.offset + run.length);
        node.words.push([{ kind: "text", pieces, isQuoted: false }]);
      }
      const redirection = this.take(REDIRECTION);
      const word = this.word();
      if (redirection === "2>&") node.mergesErrors = true;
      else if (redirection !== undefined) node.outputFile = /^[1&]?>/.test(redirection) ? word : node.outputFile;
      else if (word) node.words.push(word);
      else return node;
    }
  }

  private word(): ShellWord | undefined {
    if (this.peek(/[^\n;&|()<>]/y) === undefined) return undefined;
    const parts: ShellWord = [];
    const add = (start: number, end: number, isQuoted: boolean, next: number = end): void => {
      parts.push({ kind: "text", pieces: this.flat.slice(start, end), isQuoted });
      this.offset = Math.min(next, this.source.length);
    };
    for (let isQuoted = false; this.offset < this.source.length;) {
      const { offset, source } = this;
      const sign = source[offset];
      const run = this.match(isQuoted ? IN_QUOTES : BARE);
      if (run) add(offset, offset + run.length, isQuoted);
      else if (sign === '"') {
        isQuoted = !isQuoted;
        add(offset, offset, true, offset + 1);
      } else if (sign === "'") {
        const end = this.find("'", offset + 1);
        add(offset + 1, end, true, end + 1);
      } else if (sign === "\\") {
        const lineEnd = this.match(/\\\r?\n/y);
        const escapes = this.keepsBackslashes ? /\\"/y : isQuoted ? /\\["$`\\]/y : /\\[^]/y;
        if (lineEnd) this.offset += lineEnd.length;
        else if (this.match(escapes)) add(offset + 1, offset + 2, true);
        else add(offset, offset + 1, isQuoted);
      } else if (sign === "`" || this.match(/\$[\w({@*#?!$-]/y)) parts.push(this.substitution(isQuoted));
      else if (sign === "$") add(offset, offset + 1, isQuoted);
      else break;
    }
    return parts;
  }

  private substitution(isQuoted: boolean): WordPart {
    const start = this.offset;
    const opener = this.match(/`|\$[({]/y);
    if (opener === undefined) {
      const name = this.match(/\$([A-Za-z_]\w*|.)/y)?.slice(1) ?? "";
      this.offset += 1 + name.length;
      return { kind: "variable", name, pieces: this.flat.slice(start, this.offset), isQuoted };
    }
    const inner = start + opener.length;
    const end = opener === "$(" ? this.closingParenthesis(inner) : this.find(opener === "`" ? "`" : "}", inner);
    this.offset = Math.min(end + 1, this.source.length);
    // Arithmetic is left unknown, as a variable of that name is.
    if (opener !== "${" && !this.source.startsWith("$((", start))
      return { kind: "output", command: this.flat.slice(inner, end), isQuoted };
    return {
      kind: "variable",
      name: this.source.slice(inner, end),
      pieces: this.flat.slice(start, this.offset),
      isQuoted,
    };
  }

  private find(sign: string, from: number): number {
    const found = this.source.indexOf(sign, from);
    return found < 0 ? this.source.length : found;
  }

  private closingParenthesis(from: number): number {
    for (let i = from, depth = 1; i < this.source.length; i++) {
      const sign = this.source[i];
      if (sign === "\\") i++;
      else if (sign === "'" || sign === '"') i = this.find(sign, i + 1);
      else if (sign === "(") depth++;
      else if (sign === ")" && --depth === 0) return i;
    }
    return this.source.length;
  }
}
