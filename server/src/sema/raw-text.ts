/** Looks for a name in a file as it is written, for what the preprocessor dropped or nothing read. */
import { lex } from "../preprocess/lexer";
import type { LexedText } from "../preprocess/lexer";
import { intern, kindOf, P, textOf, TokenKind } from "../preprocess/spellings";
import { Source, Word } from "../preprocess/token-buffer";
import { ASM_WORDS } from "../syntax/keywords";
import { isOperatorName } from "../syntax/names";
import type { SourceFiles } from "../workspace/source-files";
import type { FrontEnd } from "./front-end";
import { QT_MACRO_PREFIX, SIGNAL_LABELS, SIGNAL_MARK } from "./known/qt";
import type { Entity } from "./model";

export interface Occurrence {
  offset: number;
  previous: string;
  next: string;
  /** The token after the parentheses that follow it, if any do. */
  afterList: string | undefined;
  /** How many items those parentheses hold; `(void)` has none. */
  listLength: number;
  /** How many parentheses are open around it. */
  depth: number;
  /** It stands between the braces of a struct or a union, so it may be a field. */
  inRecord: boolean;
  /** The name of the directive that it stands in. */
  directive: string | undefined;
}

const PRAGMA = intern("_Pragma");

/** An identifier, for a regular expression. */
export function escaped(word: string): string {
  return word.replaceAll("$", "\\$");
}

/** The identifier that any definition of it must spell. */
export function wordOf({ declaration: { name } }: Entity): string {
  return isOperatorName(name) ? "operator" : name.replace("~", "");
}

/** The few parts of a file that can define a symbol and that the compiler does not read as code. */
interface PragmasAndAssembly {
  text: string;
  /** The lines that hold the word `pragma`. */
  pragmas: string;
  /** The strings of `asm` statements and `_Pragma`, and those that a macro may put into one. */
  assembly: string;
}

/** They are asked for in every file of a program, at each keystroke while a symbol is undefined. */
const readByWorkspace = new WeakMap<SourceFiles, Map<string, PragmasAndAssembly>>();

function readPragmasAndAssembly(text: string): PragmasAndAssembly {
  const pragmas = text.match(/\bpragma\b(?:\\\r?\n|.)*/g)?.join("\n") ?? "";
  const strings: string[] = [];
  let [isInside, hasAssembly] = [false, false];
  for (const word of /\b(_*asm_*|_Pragma)\b/.test(text) ? lex(text).words : []) {
    const spelling = word >> Word.Shift;
    isInside = ASM_WORDS.has(spelling) || spelling === PRAGMA || (isInside && spelling !== P.semicolon);
    hasAssembly ||= isInside;
    if (kindOf(spelling) === TokenKind.String && (isInside || /\.globa?l\b/.test(textOf(spelling))))
      strings.push(textOf(spelling));
  }
  return { text, pragmas, assembly: hasAssembly ? strings.join("\n") : "" };
}

export class RawText {
  private readonly lexed = new Map<string, LexedText | undefined>();

  constructor(private readonly frontEnd: FrontEnd) {}

  /** As a whole token, so not in a comment or a string. */
  occurrencesOf(name: string, file: string): Occurrence[] {
    const lexed = this.tokensOf(file, name);
    if (!lexed) return [];
    const { words, origins } = lexed;
    const spelling = intern(name);
    const text = (at: number): string => textOf((words[at] ?? 0) >> Word.Shift);
    const occurrences: Occurrence[] = [];
    let open = 0;
    let recordDepth = 0;
    for (let at = 0; at < words.length; at++) {
      const word = words[at] >> Word.Shift;
      open = word === P.semicolon ? 0 : open + Number(word === P.lparen) - Number(word === P.rparen);
      if (word === P.lbrace && (recordDepth > 0 || [at - 1, at - 2].some((key) => /^(struct|union)$/.test(text(key)))))
        recordDepth++;
      else if (word === P.rbrace && recordDepth > 0) recordDepth--;
      if (word !== spelling) continue;
      let line = at;
      while (line > 0 && !(words[line] & Word.LineStart)) line--;
      let close = at + 1;
      let commas = 0;
      for (let depth = 0; text(at + 1) === "(" && close < words.length; close++) {
        if (depth === 1 && text(close) === ",") commas++;
        if ((depth += Number(text(close) === "(") - Number(text(close) === ")")) === 0) break;
      }
      const isEmpty = close <= at + 2 || (close === at + 3 && text(at + 2) === "void");
      occurrences.push({
        offset: origins[at] >> Source.Shift,
        previous: text(at - 1),
        next: text(at + 1),
        afterList: close > at + 1 ? text(close + 1) : undefined,
        listLength: isEmpty ? 0 : commas + 1,
        depth: open,
        inRecord: recordDepth > 0,
        directive: text(line) === "#" ? text(line + 1) : undefined,
      });
    }
    return occurrences;
  }

  /** Whether it stands in a pragma or, plain or mangled, in inline assembly. */
  isInPragmaOrAssembly(name: string, file: string): boolean {
    const { pragmas, assembly } = this.pragmasAndAssemblyOf(file);
    if (!pragmas.includes(name) && !assembly.includes(name)) return false;
    const symbol = new RegExp(`(\\b_?|\\\\[nt])${escaped(name)}\\b|_Z\\w*${name.length}${escaped(name)}`);
    return symbol.test(assembly) || this.occurrencesOf(name, file).some(({ directive }) => directive === "pragma");
  }

  private pragmasAndAssemblyOf(file: string): PragmasAndAssembly {
    const { files } = this.frontEnd;
    let byFile = readByWorkspace.get(files);
    if (!byFile) readByWorkspace.set(files, (byFile = new Map()));
    const text = files.read(file) ?? "";
    let known = byFile.get(file);
    if (known?.text !== text) byFile.set(file, (known = readPragmasAndAssembly(text)));
    return known;
  }

  /** Whether the member at this offset is a Qt signal, whose body moc writes. With Qt's headers, `signals` expands to `public`. */
  isQtSignal(file: string, classOffset: number, offset: number): boolean {
    const lexed = this.tokensOf(file, QT_MACRO_PREFIX);
    let [inSignals, isMarked, depth] = [false, false, 0];
    for (let at = 0; lexed && at < lexed.words.length && lexed.origins[at] >> Source.Shift < offset; at++) {
      if (lexed.origins[at] >> Source.Shift < classOffset) continue;
      const word = textOf(lexed.words[at] >> Word.Shift);
      depth += Number(word === "{") - Number(word === "}");
      if (word === ";" || word === SIGNAL_MARK) isMarked = word !== ";";
      if (depth === 1 && (SIGNAL_LABELS.has(word) || /^(public|protected|private)$/.test(word)))
        inSignals = SIGNAL_LABELS.has(word);
    }
    return inSignals || isMarked;
  }

  /** Undefined, with nothing lexed, unless the file holds this text. */
  private tokensOf(file: string, holding: string): LexedText | undefined {
    const text = this.frontEnd.files.read(file);
    if (!text?.includes(holding)) return undefined;
    if (!this.lexed.has(file)) this.lexed.set(file, lex(text));
    return this.lexed.get(file);
  }
}
