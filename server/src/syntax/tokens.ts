import { meter, nextBatch, spend } from "../preprocess/budget";
import { LIMITS } from "../preprocess/limits";
import { END, intern, isIdentifier, kindOf, P, textOf, TokenKind } from "../preprocess/spellings";
import type { Spelling } from "../preprocess/spellings";
import { Source } from "../preprocess/token-buffer";
import type { PackingChange, View } from "../preprocess/view";
import type { Language } from "../workspace/file-kinds";
import type { TokenRange } from "./facts";
import { K, Role, ROLES } from "./keywords";

/** A stretch of a file's text, by offsets. */
export interface Span {
  file: string;
  start: number;
  end: number;
}

/** From the token at index `at` on, the tokens were written in this file. */
export interface FileRun {
  at: number;
  file: string;
}

/** A view's tokens, read as one language, with the means to find one's way in them. */
export class Tokens {
  readonly length: number;
  readonly spellings: Int32Array;
  readonly origins: Int32Array;
  readonly packing: readonly PackingChange[];
  readonly weakNames: View["weakNames"];
  private readonly roles: Uint8Array;

  /** `runs` names other files where includes have been spliced in. */
  constructor(
    view: View,
    readonly language: Language,
    readonly runs: readonly FileRun[] = [{ at: 0, file: view.file }],
  ) {
    this.spellings = view.spellings;
    this.origins = view.origins;
    this.packing = view.packing;
    this.weakNames = view.weakNames;
    this.length = view.spellings.length;
    this.roles = ROLES[language];
  }

  /** `END` outside the view. */
  at(index: number): Spelling {
    if (--meter.stepsLeft < 0) nextBatch();
    return index >= 0 && index < this.length ? this.spellings[index] : END;
  }

  text(index: number): string {
    return textOf(this.at(index));
  }

  role(index: number): Role {
    const spelling = this.at(index);
    return spelling < this.roles.length ? this.roles[spelling] : Role.None;
  }

  /** An identifier that is no keyword. */
  isName(index: number): boolean {
    return isIdentifier(this.at(index)) && this.role(index) === Role.None;
  }

  /** Whether the token is this keyword, and not a C name that is spelled the same. */
  isKeyword(index: number, keyword: Spelling): boolean {
    return this.at(index) === keyword && this.role(index) !== Role.None;
  }

  isLiteral(index: number): boolean {
    return kindOf(this.at(index)) >= TokenKind.Number;
  }

  /** By convention a macro: in capitals, or reserved for the implementation. */
  looksLikeMacro(index: number): boolean {
    return this.isName(index) && /^(_[_A-Z]\w*|[A-Z][A-Z\d_]{2,})$/.test(this.text(index));
  }

  isOpening(index: number): boolean {
    const spelling = this.at(index);
    return spelling === P.lparen || spelling === P.lbrace || spelling === P.lbracket;
  }

  isClosing(index: number): boolean {
    const spelling = this.at(index);
    return spelling === P.rparen || spelling === P.rbrace || spelling === P.rbracket;
  }

  /** The index after a token, or after the whole group if it opens one. */
  skip(index: number): number {
    if (!this.isOpening(index)) return index + 1;
    const { spellings, length } = this;
    const open = spellings[index];
    const close = open === P.lparen ? P.rparen : open === P.lbrace ? P.rbrace : P.rbracket;
    let end = index + 1;
    for (let depth = 1; depth > 0 && end < length; end++) {
      if (spellings[end] === open) depth++;
      else if (spellings[end] === close) depth--;
    }
    spend((end - index) >> 2);
    return end;
  }

  /** The index of the bracket that the one at `index` closes, or -1. */
  opening(index: number): number {
    for (let depth = 0; index >= 0; index--) {
      if (this.isClosing(index)) depth++;
      else if (this.isOpening(index) && --depth === 0) break;
    }
    return index;
  }

  /** The index after the `>` that matches the `<` at `index`, or -1 if none does before the statement or group ends. */
  skipAngles(index: number, inExpression: boolean = false): number {
    // Where a comparison inside leaves the count short, the list most likely ends at the outermost `>` met.
    let guess = -1;
    let guessDepth = Infinity;
    let depth = 1;
    for (
      let i = index + 1;
      i < this.length && i < index + LONGEST_ANGLES && depth <= LIMITS.bracketNesting;
      i = this.skip(i)
    ) {
      const spelling = this.spellings[i];
      if (spelling === P.semicolon || this.isClosing(i) || (inExpression && spelling === P.assign)) break;
      if (spelling === P.lbrace && this.at(i - 1) === P.rparen) break;
      if (spelling === K.operator && !isIdentifier(this.at(i + 1)) && !this.isOpening(i + 1)) i++;
      else if (spelling === P.less && isIdentifier(this.spellings[i - 1]) && !this.comparesValue(i)) depth++;
      else if (spelling === P.greater) {
        if (--depth === 0) return i + 1;
        if (depth < guessDepth && this.canFollowType(i + 1)) [guess, guessDepth] = [i + 1, depth];
      }
    }
    return inExpression ? -1 : guess;
  }

  /** A `<` after `value` compares a trait's, unless what follows reads only as a type's argument. */
  private comparesValue(less: number): boolean {
    if (this.at(less - 1) !== VALUE || this.at(less + 1) === K.typename) return false;
    if (this.role(less + 1) === Role.BuiltinType && this.at(less + 2) !== P.lparen) return false;
    const isOfInstance = this.at(less - 2) === P.scope && this.at(less - 3) === P.greater;
    const hasOneArgument = this.isName(less + 1) && this.at(less + 2) === P.greater;
    if (hasOneArgument && this.at(less - 2) !== P.scope && this.at(less + 3) === P.comma) return false;
    return isOfInstance || !hasOneArgument || !(this.at(less + 3) === P.greater || this.text(less + 4) === "type");
  }

  private canFollowType(index: number): boolean {
    const spelling = this.at(index);
    return (
      isIdentifier(spelling) ||
      spelling === P.scope ||
      spelling === P.lbrace ||
      spelling === P.semicolon ||
      spelling === P.star ||
      spelling === P.assign
    );
  }

  /** The index of the `,`, `;` or closing bracket that ends the expression, or `limit`. */
  skipExpression(index: number, limit: number = this.length): number {
    while (index < limit) {
      const spelling = this.spellings[index];
      if (spelling === P.comma || spelling === P.semicolon || this.isClosing(index)) return index;
      const isList = spelling === P.less && this.language === "c++" && isIdentifier(this.at(index - 1));
      const afterList = isList ? this.skipAngles(index, true) : -1;
      index = afterList > 0 && afterList <= limit ? afterList : this.skip(index);
    }
    return limit;
  }

  /** Splits the inside of a pair of brackets at its commas. */
  splitList(start: number, end: number): TokenRange[] {
    const items: TokenRange[] = [];
    while (start < end) {
      items.push({ start, end: this.skipExpression(start, end) });
      start = items[items.length - 1].end + 1;
    }
    return items;
  }

  /** The first index in the range that has this spelling, or -1. */
  find(spelling: Spelling, { start, end }: TokenRange): number {
    for (let i = start; i < end; i++) if (this.spellings[i] === spelling) return i;
    return -1;
  }

  fileOf(index: number): string {
    let run = this.runs.length - 1;
    while (run > 0 && this.runs[run].at > index) run--;
    return this.runs[run].file;
  }

  /** Where it was written; for a token of a macro's body, where the outermost macro was used. */
  offsetOf(index: number): number {
    return this.origins[index] >> Source.Shift;
  }

  sourceOf(index: number): Source {
    return this.origins[index] & Source.Mask;
  }

  /** It stands in the file as it is, outside any macro, so an edit can be made at it. */
  isWritten(index: number): boolean {
    return this.sourceOf(index) === Source.Written;
  }

  /** Spells a range for a message, with spaces only where a person would put them. */
  spell(start: number, end: number): string {
    let text = "";
    for (let i = start; i < end; i++) {
      const next = this.text(i);
      const isTight = /^([,;)\]>.*&<([]|::|->|\.\.\.|&&|\+\+|--)$/.test(next) || /(^|[([<.~!]|::|->)$/.test(text);
      text += (isTight && !/[,=]$/.test(text) ? "" : " ") + next;
    }
    return text;
  }
}

/** Keeps a long run of comparisons from taking quadratic time. */
const LONGEST_ANGLES = 20_000;
const VALUE = intern("value");
