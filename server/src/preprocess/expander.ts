/**
 * Macro expansion, [cpp.replace]. Tokens come from a file and go out fully expanded, each with its origin.
 *
 * A replacement is pushed on a stack of pending tokens, above a marker that names its macro, and is rescanned from
 * there. Until that marker is popped the macro is disabled, and a token that names it is painted so that it is never
 * expanded ([cpp.rescan]). So no macro is active twice and every expansion ends; `LIMITS` bounds how late.
 */
import type { LexedText } from "./lexer";
import { LIMITS, LimitExceeded } from "./limits";
import { Builtin, spellWords, VA_OPT } from "./macro";
import type { Macro } from "./macro";
import type { MacroTable } from "./macro-table";
import { END, intern, isIdentifier, P, resized } from "./spellings";
import type { Spelling } from "./spellings";
import { isOperand, PLACEMARKER, substitute, tooManyTokens } from "./substitution";
import type { MacroCall } from "./substitution";
import { Source, TokenBuffer, Word } from "./token-buffer";

/** What expansion needs from the file that is being read. */
export interface ExpansionHost {
  /** Carries out the directive at this index, and returns where to go on. */
  directiveInArguments(index: number): number;
  /** The token that a built-in macro gives here, if any. `operand` is the text between its parentheses. */
  builtinValue(macro: Macro, operand: string, offset: number): Spelling | undefined;
}

const ASSERT = intern("assert");
const DEFINED = intern("defined");
export const ZERO = intern("0");
export const ONE = intern("1");
/** On the pending stack, a word below zero is a marker: the negated name of a macro, or this end of an argument. */
const BARRIER = -0x7fffffff;
const NO_ARGUMENTS: number[] = [];

export class Expander {
  /** The index of the next token of the file. */
  position = 0;
  /** The offset in the file of the macro use or directive that is being expanded. */
  offset = 0;
  private words: Int32Array = new Int32Array(0);
  private origins: Int32Array = new Int32Array(0);
  private readonly pending = new TokenBuffer();
  /** Arguments and replacements while they are built, in stack order. */
  private readonly scratch = new TokenBuffer();
  /** By spelling: 1 while that macro is being expanded. */
  private disabled = new Uint8Array(0);
  /** The origin of the word that `next` returned. */
  private origin = 0;
  private nesting = 0;
  private produced = 0;
  private producedEarlier = 0;
  private inCondition = false;

  constructor(
    private readonly macros: MacroTable,
    private readonly host: ExpansionHost,
  ) {}

  start({ words, origins }: LexedText, position: number): void {
    this.words = words;
    this.origins = origins;
    this.position = position;
    // An expansion that was given up leaves its markers behind.
    if (this.pending.length > 0) this.disabled.fill(0);
    this.pending.length = this.scratch.length = this.nesting = this.produced = this.producedEarlier = 0;
    this.inCondition = false;
  }

  /** Expands the file's text up to its next directive or its end. */
  expandText(output: TokenBuffer): void {
    const { words, origins, macros } = this;
    for (;;) {
      const word = words[this.position];
      if (endsText(word)) return;
      const origin = origins[this.position++];
      this.offset = origin >> Source.Shift;
      const macro = isIdentifier(word >> Word.Shift) ? macros.read(word >> Word.Shift) : undefined;
      if (macro) this.startUse();
      if (macro && this.expand(macro, word, origin)) this.rescan(output);
      else output.push(word, origin);
    }
  }

  /** Expands the rest of a directive's line. In a condition, `defined` is evaluated on the way. */
  expandDirective(start: number, end: number, isCondition: boolean): Int32Array {
    const { scratch } = this;
    const mark = scratch.length;
    this.offset = this.origins[start] >> Source.Shift;
    this.startUse();
    this.inCondition = isCondition;
    this.expandAlone(this.words, this.origins, start, end);
    this.inCondition = false;
    const result = scratch.words.slice(mark, scratch.length);
    scratch.length = mark;
    return result;
  }

  private startUse(): void {
    if ((this.producedEarlier += this.produced) > LIMITS.tokensPerSegment) {
      throw new LimitExceeded(`its macros produce over ${LIMITS.tokensPerSegment} tokens`);
    }
    this.produced = 0;
  }

  /** Expands some tokens as if nothing followed them, onto the end of `scratch`. */
  private expandAlone(words: Int32Array, origins: Int32Array, start: number, end: number): void {
    if (++this.nesting > LIMITS.macroNesting) {
      throw new LimitExceeded(`its macro calls are nested over ${LIMITS.macroNesting} deep`);
    }
    if ((this.produced += end - start) > LIMITS.tokensPerMacroUse) throw tooManyTokens();
    this.pending.push(BARRIER, 0);
    for (let i = end - 1; i >= start; i--) this.pending.push(words[i], origins[i]);
    this.rescan(this.scratch);
    this.pending.length--;
    this.nesting--;
  }

  /** Moves pending tokens to the output, expanding as it goes, down to a barrier or the bottom. */
  private rescan(output: TokenBuffer): void {
    const { pending } = this;
    while (this.settle() > 0) {
      let word = pending.words[--pending.length];
      const origin = pending.origins[pending.length];
      const name = word >> Word.Shift;
      if (!(word & Word.Painted) && isIdentifier(name)) {
        const macro = this.inCondition ? this.macros.test(name) : this.macros.read(name);
        if (!macro) {
          if (name === DEFINED && this.inCondition) word = this.evaluateDefined() << Word.Shift;
        } else if (this.isDisabled(name)) word |= Word.Painted;
        else if (this.expand(macro, word, origin)) continue;
      }
      output.push(word, origin);
    }
    if (output.length > LIMITS.tokensPerFile)
      throw new LimitExceeded(`it expands to over ${LIMITS.tokensPerFile} tokens`);
  }

  /** Pops the markers of finished macros. Returns the pending word on top, `BARRIER`, or 0 if there is none. */
  private settle(): number {
    const { pending } = this;
    for (; pending.length > 0; pending.length--) {
      const word = pending.words[pending.length - 1];
      if (word >= 0 || word === BARRIER) return word;
      this.disabled[-word] = 0;
    }
    return 0;
  }

  private isDisabled(name: Spelling): boolean {
    return name < this.disabled.length && this.disabled[name] === 1;
  }

  private peek(): Spelling {
    const word = this.settle();
    return word === BARRIER ? END : (word === 0 ? this.words[this.position] : word) >> Word.Shift;
  }

  /** Takes the next word unexpanded, from the pending tokens and then from the file. Gives 0 when there is none. */
  private next(): number {
    let word = this.settle();
    if (word === BARRIER) return 0;
    if (word > 0) {
      this.origin = this.pending.origins[--this.pending.length];
      return this.isDisabled(word >> Word.Shift) ? word | Word.Painted : word;
    }
    while (endsText((word = this.words[this.position]))) {
      if (word >> Word.Shift === END) return 0;
      this.position = this.host.directiveInArguments(this.position);
    }
    this.origin = this.origins[this.position++] | Source.Argument;
    return word & ~Word.LineStart;
  }

  private evaluateDefined(): Spelling {
    let name = this.next() >> Word.Shift;
    if (name === P.lparen) {
      name = this.next() >> Word.Shift;
      this.next();
    }
    return this.macros.test(name) ? ONE : ZERO;
  }

  /** Pushes the replacement for one use of a macro. Returns false if this is no use of it after all. */
  private expand(macro: Macro, word: number, nameOrigin: number): boolean {
    const { scratch, pending } = this;
    // A pragma in an argument takes effect where the argument lands.
    if (macro.builtin === Builtin.Pragma && this.nesting > 0) return false;
    if (macro.parameterCount >= 0 && this.peek() !== P.lparen) return false;
    const mark = scratch.length;
    const incidental = (nameOrigin & Source.Mask) === Source.Incidental || macro.name === ASSERT;
    const origin = (nameOrigin & ~Source.Mask) | (incidental ? Source.Incidental : Source.Macro);
    const written = macro.parameterCount >= 0 ? this.collectArguments(macro) : NO_ARGUMENTS;
    const call: MacroCall = { macro, origin, written, expanded: this.expandArguments(macro, written) };
    const start = scratch.length;
    if (macro.builtin === Builtin.None) substitute(scratch, call, 0, macro.body.length);
    else this.substituteBuiltin(call);
    if ((this.produced += scratch.length - start + 1) > LIMITS.tokensPerMacroUse) throw tooManyTokens();

    pending.reserve(scratch.length - start + 1);
    pending.push(-macro.name, 0);
    if (macro.name >= this.disabled.length) this.disabled = resized(this.disabled, new Uint8Array(2 * macro.name));
    this.disabled[macro.name] = 1;
    if (scratch.length > start) scratch.words[start] = (scratch.words[start] & ~Word.Space) | (word & Word.Space);
    for (let i = scratch.length - 1; i >= start; i--) {
      if (scratch.words[i] >> Word.Shift !== PLACEMARKER)
        pending.push(scratch.words[i], incidental ? origin : scratch.origins[i]);
      else if (pending.words[pending.length - 1] > 0)
        pending.words[pending.length - 1] |= scratch.words[i] & Word.Space;
    }
    scratch.length = mark;
    return true;
  }

  /** Reads up to the closing parenthesis. Missing arguments are empty, as half-typed code needs. */
  private collectArguments({ parameterCount, variadic }: Macro): number[] {
    const { scratch } = this;
    const ranges = [scratch.length];
    this.next();
    for (let depth = 0; ;) {
      const word = this.next();
      const spelling = word >> Word.Shift;
      if (spelling === END) {
        // The call swallowed the rest of the text: leave a bracket open, so that the parser knows it for broken.
        this.pending.push(P.lparen << Word.Shift, this.offset << Source.Shift);
        scratch.length = ranges[ranges.length - 1];
        break;
      }
      if (spelling === P.lparen) depth++;
      else if (spelling === P.rparen && depth-- === 0) break;
      if (spelling === P.comma && depth === 0 && !(variadic && ranges.length >= 2 * parameterCount - 1)) {
        ranges.push(scratch.length, scratch.length);
      } else {
        scratch.push(word, this.origin);
      }
    }
    do ranges.push(scratch.length);
    while (ranges.length < 2 * parameterCount);
    return ranges;
  }

  private expandArguments(macro: Macro, written: number[]): number[] {
    if (macro.parameterCount <= 0) return written;
    const { scratch } = this;
    const expanded = written.slice();
    for (let parameter = 0; parameter < macro.parameterCount; parameter++) {
      const start = written[2 * parameter];
      const end = written[2 * parameter + 1];
      if (start === end || !needsExpansion(macro, parameter, scratch.words[start] >> Word.Shift)) continue;
      if (!this.mayHoldMacros(start, end)) continue;
      expanded[2 * parameter] = scratch.length;
      this.expandAlone(scratch.words, scratch.origins, start, end);
      expanded[2 * parameter + 1] = scratch.length;
    }
    return expanded;
  }

  private mayHoldMacros(start: number, end: number): boolean {
    for (let i = start; i < end; i++) {
      const name = this.scratch.words[i] >> Word.Shift;
      if (isIdentifier(name) && this.macros.read(name)) return true;
    }
    return false;
  }

  private substituteBuiltin({ macro, origin, expanded }: MacroCall): void {
    const operand = expanded.length > 0 ? spellWords(this.scratch.words, expanded[0], expanded[1]) : "";
    const value = this.host.builtinValue(macro, operand, this.offset);
    const isQuestion = macro.builtin === Builtin.HasFeature || macro.builtin === Builtin.HasInclude;
    if (value !== undefined) this.scratch.push(value << Word.Shift, isQuestion ? origin : origin | Source.Incidental);
  }
}

/** Whether a word opens a directive, or closes the file. */
export function endsText(word: number): boolean {
  return (word & Word.LineStart) !== 0 && (word >> Word.Shift === P.hash || word >> Word.Shift === END);
}

function needsExpansion(macro: Macro, parameter: number, firstToken: Spelling): boolean {
  if (macro.builtin === Builtin.HasInclude) return firstToken !== P.less;
  if (macro.builtin !== Builtin.None) return macro.builtin === Builtin.Pragma;
  return (macro.expandsArgument[parameter] ??= isUsedExpanded(macro, parameter));
}

function isUsedExpanded(macro: Macro, parameter: number): boolean {
  // `__VA_OPT__` asks whether the variable arguments expand to anything.
  if (macro.variadic && parameter === macro.parameterCount - 1 && macro.body.some(isVaOpt)) return true;
  return macro.parameterAt.some((named, index) => named === parameter && !isOperand(macro, index));
}

function isVaOpt(word: number): boolean {
  return word >> Word.Shift === VA_OPT;
}
