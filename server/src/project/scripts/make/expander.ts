/** Expands Make's expressions into text that knows its places and its unknowns. */
import { ScriptFailure } from "../budget";
import type { Budget } from "../budget";
import type { Shell } from "../commands/shell";
import { doubtIn, guessed, plain, quoted, sliceText, unknownPiece } from "../commands/text";
import type { Piece, Text } from "../commands/text";
import type { ScriptContext } from "../context";
import type { ScriptPlace, Unknown } from "../evaluation";
import { CONTROL_FUNCTIONS } from "./control-functions";
import { ARITIES, parseExpression } from "./expression";
import type { Expression, Node } from "./expression";
import { FILE_FUNCTIONS } from "./file-functions";
import type { Span } from "./source";
import { eitherOf } from "./uncertainty";
import type { Verdict } from "./uncertainty";
import { Variables } from "./variables";
import type { Changes, Scope, Variable } from "./variables";
import { substitutePattern, WORD_FUNCTIONS } from "./word-functions";

export interface ExpansionListener {
  /** `$(eval)`. */
  evaluate(text: Text): void;
  /** An `$(error)` that is surely reached. */
  stop(): void;
  readUnset(name: string): void;
  /** Text that `filter`, `filter-out` or `findstring` was given. */
  compare(text: Text): void;
}

/** The names that Make's manual and the GNU coding standards keep for options and libraries. */
const HOLDS_OPTIONS = /(FLAGS|LIBS)@?$|^(LOADLIBES|TARGET_ARCH|TARGET_MACH)$/;

export class Expander {
  readonly variables = new Variables();
  scope: Scope | undefined;
  /** As in Automake, where `SUBDIRS = unix` and `SUBDIRS = win` under a conditional are two lists, not two names. */
  takesValuesAsLists = false;
  /** The unknown conditions around what is being expanded, outermost first. */
  readonly conditions: Unknown[] = [];
  private kept: Map<string, { text: Text; reads: ReadonlySet<string> }> | undefined;
  /** The variables that the value in hand has read so far. */
  private reads: Set<string> | undefined;
  private readonly outputs = new Map<string, Piece>();
  private readonly unsetPaths = new Map<string, Unknown>();
  /** For each variable that is being called, how many unknown conditions stood around its outermost call. */
  private readonly calls = new Map<string, number>();

  constructor(
    readonly context: ScriptContext,
    readonly budget: Budget,
    readonly shell: Shell,
    readonly directory: string,
    /** The line or call that is being expanded. */
    public at: ScriptPlace,
    readonly listener: ExpansionListener,
  ) {}

  get condition(): Unknown | undefined {
    return this.conditions.at(-1);
  }

  parse(span: Span): Expression {
    return parseExpression(span, this);
  }

  nested<Result>(work: () => Result): Result {
    return this.budget.nested(this.at, work);
  }

  expand(expression: Expression): Text {
    if (expression.length === 1) return this.node(expression[0]);
    const text: Piece[] = [];
    for (const node of expression) for (const piece of this.node(node)) text.push(piece);
    return text;
  }

  /** With more variables in scope. */
  with(variables: Pick<Scope, "get">, expression: Expression): Text {
    return this.within({ get: (name) => variables.get(name), outer: this.scope }, () => this.expand(expression));
  }

  within<Result>(scope: Scope | undefined, work: () => Result): Result {
    const outer = this.scope;
    this.scope = scope;
    try {
      return work();
    } finally {
      this.scope = outer;
    }
  }

  find(name: string): Variable | undefined {
    const variable = this.variables.get(name, this.scope);
    this.reads?.add(name);
    if (!variable) this.listener.readUnset(name);
    return variable;
  }

  /** Recipes expand the same flags and lists for each file, so once the Makefile is read values are kept. */
  keepValues(): void {
    this.kept = new Map();
  }

  /** After `$(eval)`. */
  forgetValues(): void {
    if (this.kept) this.keepValues();
  }

  valueOf(name: string): Text {
    const { kept, reads: outer, scope } = this;
    if (!kept) return this.freshValueOf(name);
    const isGlobal = (names: ReadonlySet<string>): boolean => {
      for (let each = scope; each; each = each.outer) for (const read of names) if (each.get(read)) return false;
      return true;
    };
    let value = kept.get(name);
    if (!value || !isGlobal(value.reads)) {
      const reads = (this.reads = new Set<string>());
      try {
        value = { text: this.freshValueOf(name), reads };
      } finally {
        this.reads = outer;
      }
      if (this.conditions.length === 0 && isGlobal(reads)) kept.set(name, value);
    }
    if (outer) for (const read of value.reads) outer.add(read);
    return value.text;
  }

  private freshValueOf(name: string): Text {
    const variable = this.find(name) ?? this.variables.standIn(name);
    if (!variable) return [];
    const text = this.nested(() => this.expand(variable.value));
    if (!HOLDS_OPTIONS.test(name) || !text.some(({ unknown }) => unknown)) return text;
    return text.map((piece) => (piece.unknown ? { ...piece, isOptions: true } : piece));
  }

  /** Under an unknown, both ways are expanded, and what they set is merged. */
  choose({ holds, unknown }: Verdict, then: () => Text, otherwise: () => Text): Text {
    if (!unknown) return holds ? then() : otherwise();
    const changes: Changes[] = [];
    const [likely, other] = (holds ? [then, otherwise] : [otherwise, then]).map((work) => {
      this.conditions.push(unknown);
      this.variables.openBranch();
      try {
        return work();
      } finally {
        changes.push(this.variables.closeBranch());
        this.conditions.pop();
      }
    });
    this.variables.merge(changes[0], changes[1], unknown);
    return eitherOf(likely, other, unknown);
  }

  callVariable(name: string, args: Pick<Scope, "get">): Text {
    const outermost = this.calls.get(name);
    // A function that calls itself until its list is empty would never end on an unknown list.
    if (outermost !== undefined && this.conditions.length > outermost + 1) return guessed([], this.condition);
    this.calls.set(name, outermost ?? this.conditions.length);
    try {
      return this.within({ get: args.get, outer: this.scope }, () => this.valueOf(name));
    } finally {
      if (outermost === undefined) this.calls.delete(name);
    }
  }

  callFunction(name: string, args: readonly Expression[]): Text {
    const control = CONTROL_FUNCTIONS.get(name);
    const arity = ARITIES.get(name) ?? 0;
    if (args.length < (control || name === "file" ? 1 : arity))
      throw new ScriptFailure(this.at, `${quoted(name)} has too few arguments`);
    if (control) return control(args, this);
    const values = args.map((arg) => this.expand(arg));
    if (/^(filter|findstring)/.test(name)) for (const value of values) this.listener.compare(value);
    if (name.startsWith("filter"))
      this.chargeProduct(
        values[0].filter(({ text }) => text.includes("%")),
        values[1],
      );
    if (/^(subst|patsubst|add)/.test(name)) this.chargeProduct(values[values.length - 2], values[values.length - 1]);
    return WORD_FUNCTIONS.get(name)?.(...values) ?? FILE_FUNCTIONS.get(name)?.(values[0], this) ?? [];
  }

  /** One command gives one piece, so that its unknown is the same wherever it flows. */
  outputOf(command: Text): Text {
    const key = `${doubtIn(command)?.what}\0${plain(command)}`;
    const output = this.outputs.get(key) ?? this.shell.outputOf(command, { directory: this.directory, at: this.at });
    this.outputs.set(key, output);
    return [{ ...output, text: output.text.replace(/\r?\n/g, " "), at: this.at }];
  }

  /** Before `added` is copied for, or tried on, each entry of `list`. */
  private chargeProduct(added: Text, list: Text): void {
    this.budget.step(this.at, (added.length * plain(list).length) / 64);
  }

  private node(node: Node): Text {
    const text = this.uncharged(node);
    let length = 0;
    for (const piece of text) length += piece.text.length;
    this.budget.step(this.at, 0.25 + text.length / 16 + length / 256);
    return text;
  }

  private uncharged(node: Node): Text {
    switch (node.kind) {
      case "text":
        return node.pieces;
      case "reference":
        return this.reference(node);
      case "either":
        return this.nested(() =>
          eitherOf(this.expand(node.likely), this.expand(node.other), node.unknown, this.takesValuesAsLists),
        );
      case "guess":
        return this.nested(() => guessed(this.expand(node.value), node.unknown));
      case "unclosed":
        throw new ScriptFailure(node.at ?? this.at, "a `$(` is not closed");
      case "call": {
        const outer = this.at;
        this.at = node.at ?? outer;
        try {
          return this.callFunction(node.name, node.args);
        } finally {
          this.at = outer;
        }
      }
    }
  }

  private reference({ name, isPathPart, at = this.at }: Node & { kind: "reference" }): Text {
    if (typeof name === "string") return isPathPart ? this.pathPart(name, at) : this.valueOf(name);
    const named = this.expand(name);
    const text = plain(named);
    const colon = text.indexOf(":");
    const equals = colon < 0 ? -1 : text.indexOf("=", colon);
    if (equals < 0) return guessed(this.valueOf(text), doubtIn(named));
    const list = guessed(this.valueOf(text.slice(0, colon)), doubtIn(sliceText(named, 0, colon)));
    const stem = text.slice(colon, equals).includes("%") ? [] : [{ text: "%" }];
    const replacement = [...stem, ...sliceText(named, equals + 1)];
    this.chargeProduct(replacement, list);
    return substitutePattern([...stem, ...sliceText(named, colon + 1, equals)], replacement, list);
  }

  /** A variable that is never set is empty, but `boards/$(BOARD)/pins.c` plainly waits for the user to set it. */
  private pathPart(name: string, at: ScriptPlace): Text {
    if (this.find(name) ?? this.variables.standIn(name) ?? !/^[A-Za-z_]/.test(name)) return this.valueOf(name);
    const unknown = this.unsetPaths.get(name) ?? { what: `${quoted(name)}, which the Makefile does not set`, at };
    this.unsetPaths.set(name, unknown);
    return [unknownPiece(unknown)];
  }
}
