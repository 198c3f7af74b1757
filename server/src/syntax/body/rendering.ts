/**
 * Turns tokens into the words that tree-sitter is given, and remembers which tokens each word stands for.
 *
 * A fragment is one level of brackets. What a pair of brackets holds is left out, and is a fragment of its own once
 * the parse has said what the brackets are: `if (ok) v.add(f(), 2);` is `if (a) a . a () ;`, `a` and `a () , a`.
 * So an error costs only its own fragment, locals are known by the time that they matter, and shapes repeat.
 */
import { isIdentifier, kindOf, OPERATOR_WORDS, P, textOf, TokenKind } from "../../preprocess/spellings";
import { skipAttributes } from "../attributes";
import type { TokenRange } from "../facts";
import { K, Role } from "../keywords";
import { startsName } from "../names";
import type { Name } from "../names";
import type { Tokens } from "../tokens";
import { isCast, readCodeName, startsDeclaration, startsType, typeEvidence } from "./ambiguities";
import type { Code, Position } from "./ambiguities";
import { bridge } from "./gaps";
import type { NameKinds } from "./name-kinds";
import { renderDeclaration, renderDeclaratorPart, renderTypeOperand } from "./rendering-types";
import type { Specifiers } from "./rendering-types";

/** What a word stands for, where its text and its node do not tell. */
export type Form =
  | "name"
  | "literal"
  | "type"
  | "list"
  | "condition"
  | "declarator-group"
  | "lambda"
  | "named-cast"
  | "compound-literal"
  | "unevaluated"
  | "generic-selection"
  | "requires"
  | "throw"
  | "asm"
  /** A declaration that has no declarator and no initialiser, such as a `using`. */
  | "outlined";

/** The tokens that one word stands for. A word that was added for the grammar's sake has none. */
export interface Piece extends TokenRange {
  form: Form | undefined;
  name: Name | undefined;
  specifiers: Specifiers | undefined;
}

/** The words around a fragment that make a statement of it. */
const FRAMES = {
  statement: ["{", "}"],
  condition: ["if (", ") ;"],
  for: ["for (", ") ;"],
  expression: ["return", ";"],
  fold: ["return (", ") ;"],
  arguments: ["return a (", ") ;"],
  list: ["return {", "} ;"],
} as const;

export type Context = keyof typeof FRAMES;

export class Rendering implements Code {
  readonly tokens: Tokens;
  readonly names: NameKinds;
  readonly words: string[] = [];
  readonly pieces: Piece[] = [];
  /** The index after the last token taken. In a block, one rendering takes one statement. */
  end: number;
  /** Set while the next word could start a declaration. */
  position: Position | undefined;
  afterOperand = false;
  /** Set from a declaration's type to its end, and `inDeclarator` too but for its initialisers. */
  declaring: Specifiers | undefined;
  inDeclarator = false;
  /** Each `do` that has not met its `while`. */
  openLoops = 0;
  isWhole = false;
  /** Each `?` that has not met its `:`. */
  private openQuestions = 0;

  constructor(
    code: Code,
    readonly context: Context,
    start: number,
    readonly limit: number,
  ) {
    this.tokens = code.tokens;
    this.names = code.names;
    this.end = start;
    this.add(FRAMES[context][0], start, start);
    if (context === "statement" || context === "for") this.position = "statement";
    else if (context === "condition") this.position = "condition";
    while (this.end < limit && !this.isWhole) this.end = this.step(this.end);
    this.add(FRAMES[context][1], this.end, this.end);
  }

  get lastWord(): string {
    return this.words[this.words.length - 1];
  }

  /** Adds a word that an operand may follow. Returns `end`. */
  add(word: string, start: number, end: number, form?: Form, name?: Name, specifiers?: Specifiers): number {
    this.words.push(word);
    this.pieces.push({ start, end, form, name, specifiers });
    this.position = undefined;
    this.afterOperand = false;
    return end;
  }

  /** Adds a word that ends an operand. */
  addOperand(word: string, start: number, end: number, form?: Form, name?: Name): number {
    const next = this.tokens.at(end);
    // At the start of a statement `a * a` could declare, and `1 * a` cannot.
    const couldDeclare = this.position && word === "a" && (next === P.star || next === P.amp || next === P.ampAmp);
    this.add(couldDeclare ? "1" : word, start, end, form, name);
    this.afterOperand = true;
    return end;
  }

  /** Adds a word that a statement follows. */
  addHead(word: string, start: number, end: number): number {
    this.add(word, start, end);
    this.position = "substatement";
    return end;
  }

  endDeclaration(): void {
    this.declaring = undefined;
    this.inDeclarator = false;
  }

  /** Takes the next word, and returns the index after it. */
  private step(start: number): number {
    const { tokens } = this;
    const at = skipAttributes(tokens, start);
    if (at >= this.limit) return at;
    if (this.inDeclarator) {
      const end = renderDeclaratorPart(this, at);
      if (end > at) return end;
    }
    const bridged = bridge(this, at);
    if (bridged > at) return bridged;
    if (startsType(tokens, at)) return (this.position && renderDeclaration(this, start)) || renderTypeOperand(this, at);
    if (tokens.isLiteral(at)) return this.literal(at);
    if (startsName(tokens, at)) return this.name(start, at);
    return isIdentifier(tokens.at(at)) ? this.keyword(at) : this.punctuator(at);
  }

  /** Strings in a row are one literal, and so is `"%" PRIu64` where the macro was not found. */
  private literal(start: number): number {
    const { tokens } = this;
    const isString = (at: number): boolean => kindOf(tokens.at(at)) === TokenKind.String;
    let end = start + 1;
    while (end < this.limit && (isString(end) || (isString(end - 1) && tokens.isName(end)))) end++;
    return this.addOperand("a", start, end, "literal");
  }

  private name(start: number, at: number): number {
    const { tokens, position } = this;
    if (kindOf(tokens.at(at + 1)) === TokenKind.String && tokens.isName(at)) return this.literal(at);
    const name = readCodeName(this, at, false, position);
    if (!name) return this.punctuator(at);
    if (position && startsDeclaration(this, name, position)) {
      const end = renderDeclaration(this, start);
      if (end) return end;
    }
    // `va_arg(list, Node*)`
    const next = tokens.at(name.end);
    if (this.context === "arguments" && (next === P.star || next === P.amp || startsType(tokens, name.end))) {
      const end = tokens.skipExpression(name.end, this.limit);
      if (typeEvidence(tokens, at, end) === true) return this.addOperand("a", at, end, "type");
    }
    return this.addOperand("a", at, name.end, "name", name);
  }

  private keyword(at: number): number {
    const { tokens } = this;
    const word = tokens.text(at);
    switch (word) {
      case "true":
      case "false":
      case "nullptr":
      case "__null":
      case "this":
        return this.addOperand("a", at, at + 1, "literal");
      case "do":
        this.openLoops++;
        return this.addHead(word, at, at + 1);
      case "else":
      case "try":
        return this.addHead(word, at, at + 1);
      case "while":
        // After a whole statement, only the end of a `do` keeps the rendering going.
        if (this.lastWord === ";" || this.lastWord === "{}") this.openLoops--;
        return this.head(word, "(a)", at, at + 1);
      case "if":
        return this.head(word, "(a)", at, at + (tokens.text(at + 1) === "constexpr" ? 2 : 1));
      case "for":
        return this.head(word, "(;;)", at, at + 1);
      case "catch":
        return this.head(word, "(...)", at, at + 1);
      default:
        return this.add(OPERATOR_WORDS.get(word) ?? word, at, at + 1);
    }
  }

  /** A keyword and its parentheses. */
  head(keyword: string, parentheses: string, at: number, open: number): number {
    this.add(keyword, at, open);
    return this.tokens.at(open) === P.lparen ? this.addHead(parentheses, open, this.tokens.skip(open)) : open;
  }

  private punctuator(at: number): number {
    const { tokens } = this;
    const spelling = tokens.at(at);
    const end = tokens.skip(at);
    switch (spelling) {
      case P.lparen:
        if (this.afterOperand) return this.addOperand("()", at, end);
        if (!isCast(this, at, end, this.limit)) return this.addOperand("(1)", at, end);
        if (tokens.at(end) === P.lbrace) return this.addOperand("a", at, tokens.skip(end), "compound-literal");
        return this.add("(int)", at, end);
      case P.lbracket:
        return this.addOperand("[]", at, end);
      case P.lbrace:
        return this.braces(at, end);
      case P.dot:
      case P.arrow:
        return this.member(at);
      case P.semicolon:
        this.add(";", at, end);
        this.endDeclaration();
        if (this.context === "statement") this.endStatement(end);
        else this.position = "condition";
        return end;
      case P.question:
        this.openQuestions++;
        break;
      case P.colon:
        if (this.openQuestions > 0) this.openQuestions--;
        else this.declaring = undefined;
        break;
      case P.comma:
        this.inDeclarator = this.declaring !== undefined && this.openQuestions === 0;
        break;
    }
    return this.add(textOf(spelling), at, end);
  }

  private braces(at: number, end: number): number {
    const { tokens } = this;
    const isBlock = this.position !== undefined;
    // `T{a}` is given as a call, so that `T` can be any operand.
    this.addOperand(this.afterOperand && !this.inDeclarator ? "()" : "{}", at, end);
    // A word after other braces starts a new statement, and they belong to a macro that was not found: `EACH(a) {}`.
    const isBeforeWord =
      tokens.isName(end) || (tokens.role(end) !== Role.None && !OPERATOR_WORDS.has(tokens.text(end)));
    if (this.context === "statement" && (isBlock || isBeforeWord)) this.endStatement(end);
    return end;
  }

  private member(at: number): number {
    const { tokens } = this;
    const name = readCodeName(this, at + (tokens.isKeyword(at + 1, K.template) ? 2 : 1), true, undefined);
    this.add(".", at, at + 1);
    return name ? this.addOperand("a", name.start, name.end, "name", name) : at + 1;
  }

  private endStatement(end: number): void {
    const next = this.tokens.text(end);
    const isHandler = this.lastWord === "{}" && (next === "__except" || next === "__finally");
    const goesOn = next === "else" || (next === "while" && this.openLoops > 0);
    this.isWhole = !goesOn && !isHandler && !this.tokens.isKeyword(end, K.catch);
    this.afterOperand = false;
  }
}
