/** Reads a CMake script into commands, with the bodies of blocks nested in them. See cmake-language(7). */
import { ScriptFailure } from "../budget";
import type { ScriptPlace } from "../evaluation";
import type { Argument } from "./values";

/** `${name}`, `$ENV{name}` or `$CACHE{name}`. */
export interface Reference {
  table: string;
  name: Piece[];
}

export type Piece = string | Reference;

export interface WrittenArgument {
  /** With its quotes. */
  at: ScriptPlace;
  isQuoted: boolean;
  /** Without its quotes. */
  text: string;
  /** Filled in on first use, as most of a script never runs. */
  pieces?: Piece[];
  /** What it comes to, if that is always one and the same argument. */
  constant?: Argument;
}

export interface Command {
  /** In lower case. */
  name: string;
  /** From its name to its closing parenthesis. */
  at: ScriptPlace;
  args: WrittenArgument[];
  body?: Command[];
  /** The `elseif` or `else` that follows. */
  otherwise?: Command;
}

export interface Script {
  /** If the script is malformed, those before the fault. */
  commands: Command[];
  failure?: ScriptFailure;
}

const BLOCKS = new Set(["if", "foreach", "while", "function", "macro", "block"]);
const COMMAND_START = /([A-Za-z_]\w*)[ \t]*\(/y;
const BRACKET_START = /\[(=*)\[(\r?\n)?/y;
const LINE_REST = /[^\r\n]*/y;
const PLAIN_RUN = /[^\s()#"\\$]*/y;
/** Older scripts write `-DA="b c"` and `$(MAKE_VARIABLE)` within one unquoted argument. */
const LEGACY_PART = /"[^"()#\r\n]*"|\$\(\w*\)|\$/y;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

class Scanner {
  private offset = 0;

  constructor(
    private readonly file: string,
    private readonly text: string,
  ) {}

  nextCommand(): Command | undefined {
    this.skipSpace();
    const { text, offset: start } = this;
    if (start >= text.length) return undefined;
    const head = matchAt(COMMAND_START, text, start) ?? this.fail(start, "a command is expected here");
    this.offset += head[0].length;
    const args: WrittenArgument[] = [];
    for (let depth = 1; ;) {
      this.skipSpace();
      if (this.offset >= text.length) this.fail(start, `\`${head[1]}(\` is never closed`);
      const sign = text[this.offset];
      if (sign === "(" || sign === ")") {
        this.offset++;
        depth += sign === "(" ? 1 : -1;
        if (depth === 0) return { name: head[1].toLowerCase(), at: this.placeFrom(start), args };
        args.push({ at: this.placeFrom(this.offset - 1), isQuoted: false, text: sign });
      } else args.push(sign === '"' ? this.quoted() : (this.bracketed() ?? this.unquoted()));
    }
  }

  private skipSpace(): void {
    for (const { text } = this; this.offset < text.length;) {
      const sign = text[this.offset];
      if (sign === "#") {
        this.offset++;
        if (!this.bracketed()) this.offset += matchAt(LINE_REST, text, this.offset)?.[0].length ?? 0;
      } else if (sign === " " || sign === "\n" || /\s/.test(sign)) this.offset++;
      else return;
    }
  }

  private bracketed(): WrittenArgument | undefined {
    const start = this.offset;
    const open = this.text[start] === "[" && matchAt(BRACKET_START, this.text, start);
    if (!open) return undefined;
    const close = this.text.indexOf(`]${open[1]}]`, start + open[0].length);
    if (close < 0) this.fail(start, "a bracket is never closed");
    this.offset = close + open[1].length + 2;
    const text = this.text.slice(start + open[0].length, close).replaceAll("\r\n", "\n");
    return { at: this.placeFrom(start), isQuoted: true, text, pieces: [text] };
  }

  private quoted(): WrittenArgument {
    const { text, offset: start } = this;
    let end = start + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    if (end >= text.length) this.fail(start, "a quote is never closed");
    this.offset = end + 1;
    return { at: this.placeFrom(start), isQuoted: true, text: text.slice(start + 1, end).replaceAll("\r\n", "\n") };
  }

  private unquoted(): WrittenArgument {
    const { text, offset: start } = this;
    for (let length = 1; length > 0; this.offset = Math.min(text.length, this.offset + length)) {
      this.offset += matchAt(PLAIN_RUN, text, this.offset)?.[0].length ?? 0;
      length = text[this.offset] === "\\" ? 2 : (matchAt(LEGACY_PART, text, this.offset)?.[0].length ?? 0);
    }
    return { at: this.placeFrom(start), isQuoted: false, text: text.slice(start, this.offset) };
  }

  private placeFrom(start: number): ScriptPlace {
    return { file: this.file, start, end: this.offset };
  }

  private fail(start: number, cause: string): never {
    throw new ScriptFailure({ file: this.file, start, end: start + 1 }, cause);
  }
}

export function parseScript(file: string, text: string): Script {
  const scanner = new Scanner(file, text);
  const commands: Command[] = [];
  const open: { head: Command; clause: Command }[] = [];
  try {
    for (let command; (command = scanner.nextCommand());) {
      const { name } = command;
      const block = open.at(-1);
      if (name === "else" || name === "elseif") {
        if (block?.head.name !== "if") throw new ScriptFailure(command.at, `\`${name}\` has no \`if\``);
        command.body = [];
        block.clause = block.clause.otherwise = command;
      } else if (name.startsWith("end") && BLOCKS.has(name.slice(3))) {
        if (open.pop()?.head.name !== name.slice(3))
          throw new ScriptFailure(command.at, `\`${name}\` has no \`${name.slice(3)}\``);
      } else {
        (block?.clause.body ?? commands).push(command);
        if (BLOCKS.has(name)) open.push({ head: Object.assign(command, { body: [] }), clause: command });
      }
    }
    const head = open.at(-1)?.head;
    if (head) throw new ScriptFailure(head.at, `\`${head.name}\` has no \`end${head.name}\``);
    return { commands };
  } catch (error) {
    if (error instanceof ScriptFailure) return { commands, failure: error };
    throw error;
  }
}

const ESCAPES: Partial<Record<string, string>> = { n: "\n", r: "\r", t: "\t", ";": "\\;", "\n": "" };

/** Cuts an argument's text at its variable references, and reads its escapes. */
export function piecesOf(text: string, at: ScriptPlace): Piece[] {
  if (!/[\\$]/.test(text)) return [text];
  const outer: Piece[][] = [];
  let pieces: Piece[] = [];
  const add = (literal: string): void => {
    const last = pieces.at(-1);
    if (typeof last === "string") pieces[pieces.length - 1] = last + literal;
    else pieces.push(literal);
  };
  for (const [token, escaped, table] of text.matchAll(/\\([^])|\$(ENV|CACHE|)\{|[^\\$}]+|[^]/g)) {
    if (table !== undefined) {
      const name: Piece[] = [];
      pieces.push({ table, name });
      outer.push(pieces);
      pieces = name;
    } else if (token === "}" && outer.length > 0) pieces = outer.pop() ?? [];
    else add(escaped === undefined ? token : (ESCAPES[escaped] ?? escaped));
  }
  if (outer.length > 0) throw new ScriptFailure(at, "a `${` is never closed");
  return pieces;
}
