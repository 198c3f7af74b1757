/** Reads a Makefile and what it includes, line by line, into variables and rules. */
import { folderOf, relativeTo } from "../../../workspace/paths";
import { ScriptFailure } from "../budget";
import type { Budget } from "../budget";
import type { Shell } from "../commands/shell";
import { doubtIn, guessed, plain, quoted, wordsOf } from "../commands/text";
import type { Text, Word } from "../commands/text";
import type { ScriptContext } from "../context";
import type { ScriptPlace, Unknown } from "../evaluation";
import { BUILT_IN_VARIABLES } from "./built-ins";
import { Conditionals, verdictOf } from "./conditionals";
import { Expander } from "./expander";
import type { ExpansionListener } from "./expander";
import { literal } from "./expression";
import { wildcard } from "./file-functions";
import { isMadeWithAnObject, Lessons } from "./lessons";
import { Pattern } from "./patterns";
import { readRuleLine } from "./rule-lines";
import { Rules } from "./rules";
import type { Rule } from "./rules";
import { expandedSource, from, logicalLines, placeOfSpan, textOf, trim, withoutComment } from "./source";
import type { Source, Span } from "./source";
import { directiveOf, statementOf } from "./statements";
import type { Assignment } from "./statements";
import type { Verdict } from "./uncertainty";
import { appended, eitherVariable, isFixed, simpleVariable } from "./variables";
import type { Variable } from "./variables";

export interface Surroundings {
  context: ScriptContext;
  budget: Budget;
  shell: Shell;
  /** For a line that Make would refuse, or that takes too much. */
  report(failure: ScriptFailure): void;
  /** Set for Automake, whose `if` asks about a name. */
  conditional?(name: string, at: ScriptPlace): Verdict;
}

export class Makefile implements ExpansionListener {
  readonly expander: Expander;
  readonly rules = new Rules();
  /** What was not read, and may hold more rules. */
  readonly unread: Unknown[] = [];
  /** The first line that Make would refuse. */
  fault: Unknown | undefined;
  /** True for `export`, false for `unexport`. The empty name stands for all. */
  readonly exports = new Map<string, boolean>();
  /** The last unconditional assignment of each variable, for the editor. */
  readonly assignments = new Map<string, Assignment>();
  /** The goals for which it would read otherwise, such as those that `MAKECMDGOALS` is compared with. */
  readonly testedGoals: Pattern[] = [];
  readonly includeFolders: string[] = [];
  /** The rule that a line with a tab belongs to. */
  private rule: Rule | undefined;
  private conditionals: Conditionals;
  private unset: string[] = [];
  private testsGoals = false;
  private depth = 0;

  constructor(
    private readonly around: Surroundings,
    readonly directory: string,
    at: ScriptPlace,
    readonly lessons: Lessons = new Lessons(),
  ) {
    this.expander = new Expander(around.context, around.budget, around.shell, directory, at, this);
    this.conditionals = new Conditionals(this.expander);
    for (const [name, variable] of BUILT_IN_VARIABLES) this.expander.variables.set(name, variable);
    this.setOwn("CURDIR", directory);
    for (const [name, unknown] of lessons.needed)
      this.expander.variables.set(name, simpleVariable(guessed([], unknown), "environment"));
  }

  /** A variable that Make itself sets. */
  setOwn(name: string, text: string): void {
    this.expander.variables.set(name, simpleVariable(text === "" ? [] : [{ text }], "default"));
  }

  /** False if there is no such file. */
  readFile(name: string): boolean {
    const { context, conditional } = this.around;
    for (const folder of [this.directory, ...this.includeFolders]) {
      const file = context.resolve(name, folder);
      const text = context.read(file);
      if (text === undefined) continue;
      const listed = folder === this.directory ? name : file;
      this.setOwn("MAKEFILE_LIST", `${plain(this.expander.valueOf("MAKEFILE_LIST"))} ${listed}`.trim());
      this.read({ text, file, relativeFolder: conditional && relativeTo(this.directory, folderOf(file)) });
      return true;
    }
    return false;
  }

  evaluate(text: Text): void {
    const isBlank = plain(text).trim() === "";
    const unknown = isBlank ? doubtIn(text) : undefined;
    if (unknown) this.passOver({ what: `an \`eval\` of ${unknown.what}`, at: this.expander.at });
    else if (!isBlank) this.read(expandedSource(text).source);
    this.expander.forgetValues();
  }

  stop(): void {
    if (this.depth > 0) this.lessons.learnFromStop(this.conditionals.innermost(), this.unset, this.expander.at);
  }

  readUnset(name: string): void {
    if (this.depth > 0) this.unset.push(name);
  }

  compare(text: Text): void {
    if (this.testsGoals) for (const { pieces } of wordsOf(text)) this.testedGoals.push(new Pattern(pieces));
  }

  private passOver(cause: Unknown): void {
    const { variables, budget, at } = this.expander;
    budget.step(at, variables.names().length / 4);
    variables.doubtAll(cause);
    this.unread.push({ what: `what ${cause.what} holds`, at: cause.at });
  }

  private read(source: Source): void {
    const { expander } = this;
    const outer = { rule: this.rule, conditionals: this.conditionals, at: expander.at };
    const conditionals = (this.conditionals = new Conditionals(expander));
    const lines = logicalLines(source);
    this.rule = undefined;
    this.depth++;
    try {
      expander.nested(() => {
        for (let i = 0; i < lines.length; i++) {
          expander.at = placeOfSpan(lines[i]) ?? outer.at;
          expander.budget.step(expander.at, 1 + (lines[i].end - lines[i].start) / 256);
          this.attempt(() => (i = this.line(lines, i)));
        }
        const [open] = conditionals.frames;
        if (open) this.refuse(new ScriptFailure(open.at, "this conditional has no `endif`"));
      });
    } finally {
      while (conditionals.frames.length > 0) conditionals.close();
      this.depth--;
      ({ rule: this.rule, conditionals: this.conditionals, at: expander.at } = outer);
    }
  }

  /** Only the outermost file goes on after a failure, or a file that includes itself twice would never end. */
  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof ScriptFailure) || this.depth > 1) throw error;
      this.expander.budget.step(error.at, 0);
      this.refuse(error);
    }
  }

  private refuse(failure: ScriptFailure): void {
    this.around.report(failure);
    this.fault ??= { what: "a line that odrlint could not read", at: failure.at };
  }

  /** Gives the number of the last line that it has read. */
  private line(lines: readonly Span[], index: number): number {
    const { expander, conditionals } = this;
    const line = lines[index];
    const prefix = expander.variables.get(".RECIPEPREFIX") && plain(expander.valueOf(".RECIPEPREFIX")).at(0);
    if (this.rule && line.source.text[line.start] === (prefix ?? "\t") && line.end > line.start) {
      const dependsOn = expander.condition === this.rule.dependsOn ? undefined : expander.condition;
      if (!conditionals.isSkipping) (this.rule.recipe ??= []).push({ span: from(line, line.start + 1), dependsOn });
      return index;
    }
    const statement = statementOf(line);
    if (statement.kind === "empty") return index;
    this.unset = [];
    this.testsGoals = textOf(line).includes("MAKECMDGOALS");
    if (statement.kind === "directive" && this.conditional(statement.name, statement.rest, false)) return index;
    const last = statement.kind === "define" ? endOfDefinition(lines, index) : index;
    if (last === lines.length) this.refuse(new ScriptFailure(expander.at, "this `define` has no `endef`"));
    if (conditionals.isSkipping || last === lines.length) return last;
    this.rule = undefined;
    if (statement.kind === "other") this.rule = readRuleLine(statement.line, this.rules, expander);
    else if (statement.kind === "directive") this.directive(statement.name, statement.rest);
    else if (statement.kind === "assignment") this.assign(statement);
    else
      this.assign({ ...statement, kind: "assignment", value: from(line, lines[index + 1].start, lines[last - 1].end) });
    return last;
  }

  private conditional(name: string, rest: Span, isChained: boolean): boolean {
    const { expander, conditionals, around } = this;
    if (name === "endif") conditionals.close();
    else if (name === "else") {
      conditionals.turn();
      const next = directiveOf(rest);
      if (next?.name.startsWith("if")) this.conditional(next.name, next.rest, true);
    } else if (name.startsWith("if")) {
      const { at } = expander;
      let verdict: Verdict | undefined;
      const skips = conditionals.isSkipping;
      try {
        if (skips) verdict = undefined;
        else if (name !== "if") verdict = this.lessons.reconsider(verdictOf(name, rest, expander), at);
        else if (around.conditional) verdict = around.conditional(textOf(rest), at);
        else throw new ScriptFailure(at, "`if` is not a directive of GNU Make");
      } finally {
        conditionals.open({ at, verdict, isChained, unset: this.unset });
      }
    } else return false;
    return true;
  }

  private directive(name: string, rest: Span): void {
    const { expander, rules } = this;
    const words = wordsOf(expander.expand(expander.parse(rest)));
    if (name.endsWith("include")) for (const word of words) this.include(word, rest, name !== "include");
    else if (name.endsWith("export"))
      for (const text of rest.start === rest.end ? [""] : words.map((word) => word.text))
        this.exports.set(text, name === "export");
    else if (name === "undefine" || (name === "override" && words[0]?.text === "undefine")) {
      const variable = words.at(-1)?.text ?? "";
      if (name === "override" || !isFixed(expander.variables.get(variable)))
        expander.variables.set(variable, undefined);
    } else if (name === "vpath") {
      const [first, ...folders] = words;
      if (folders.length > 0) return void rules.searchPaths.push({ pattern: new Pattern(first.pieces), folders });
      const kept = rules.searchPaths.filter(({ pattern }) => first && plain(pattern.written) !== first.text);
      rules.searchPaths.splice(0, Infinity, ...kept);
    } else if (name.endsWith("load")) this.passOver({ what: "a loaded extension", at: expander.at });
    else throw new ScriptFailure(expander.at, `this ${quoted(name)} is out of place`);
  }

  private include(word: Word, line: Span, isOptional: boolean): void {
    const { expander, lessons } = this;
    if (isMadeWithAnObject(word.text)) return;
    const { at } = expander;
    const matches = /[*?[]/.test(word.text) ? wildcard(word, expander) : [];
    for (const { text, unknown, dependsOn } of matches.length > 0 ? matches : [word]) {
      const read = (): Text => {
        const isRead = text !== "" && this.readFile(text);
        if (lessons.listsDependencies(text)) return [];
        if (unknown) this.passOver({ what: `the included ${quoted(textOf(line))}`, at });
        else if (!isRead && lessons.matters(text, isOptional, expander))
          this.passOver({ what: `the missing ${quoted(text)}`, at });
        return [];
      };
      expander.choose({ holds: true, unknown: dependsOn }, read, () => []);
    }
  }

  /** `origin` is set for an assignment on the command line. */
  assign(assignment: Assignment, origin?: Variable["origin"]): void {
    const { expander } = this;
    const { variables } = expander;
    const { operator, modifiers } = assignment;
    expander.forgetValues();
    const name = plain(expander.expand(expander.parse(assignment.name))).trim();
    origin ??= modifiers.includes("override") ? "override" : "file";
    const old = variables.get(name) ?? variables.standIn(name);
    if (modifiers.includes("export")) this.exports.set(name, true);
    if (origin === "file" && isFixed(old)) return;
    if (this.conditionals.frames.length === 0 && assignment.value.source.file !== undefined)
      this.assignments.set(name, assignment);
    const value = expander.parse(assignment.value);
    const recursive: Variable = { value, isSimple: false, origin };
    if (operator === ":=") variables.set(name, simpleVariable(expander.expand(value), origin));
    else if (operator === "!=") variables.set(name, simpleVariable(expander.outputOf(expander.expand(value)), origin));
    else if (operator === "=" || !old) variables.set(name, recursive);
    else if (operator === "+=") {
      expander.budget.step(expander.at, old.value.length / 32);
      variables.set(name, appended(old, old.isSimple ? literal(expander.expand(value)) : value, origin));
    } else if (old.dependsOn) {
      const either = eitherVariable(recursive, old, old.dependsOn);
      variables.set(name, either && { ...either, dependsOn: undefined });
    }
  }
}

/** The number of the line with the matching `endef`, or of lines. */
function endOfDefinition(lines: readonly Span[], first: number): number {
  for (let i = first + 1, depth = 1; i < lines.length; i++) {
    const name =
      lines[i].source.text[lines[i].start] === "\t" ? undefined : directiveOf(trim(withoutComment(lines[i])))?.name;
    if (name === "define") depth++;
    else if (name === "endef" && --depth === 0) return i;
  }
  return lines.length;
}
