/** The rules of one Makefile, as its lines state them. */
import { ScriptFailure } from "../budget";
import { doubtIn, plain, sliceText, wordOf, wordsOf } from "../commands/text";
import type { Text, Word } from "../commands/text";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Expression } from "./expression";
import { Pattern } from "./patterns";
import type { Span } from "./source";
import type { Operator } from "./statements";
import { certain } from "./uncertainty";

export interface RecipeLine {
  span: Span;
  dependsOn?: Unknown;
  /** Parsed when it is first run. */
  expression?: Expression;
}

export interface Rule {
  /** Undefined for a built-in rule. */
  at?: ScriptPlace;
  /** The prerequisites as they were written, if the colon was. */
  list?: ScriptPlace;
  /** Expanded once, with any `|` and what follows it. */
  prerequisites: Text;
  recipe?: RecipeLine[];
  isDoubleColon?: boolean;
  /** It follows `.SECONDEXPANSION`. */
  expandsAgain?: boolean;
  dependsOn?: Unknown;
}

/** A rule as it bears on one of its targets. */
export interface TargetRule {
  rule: Rule;
  target: Word;
  /** From a pattern, or a static pattern. */
  stem?: Text;
  /** What a pattern without a slash passed over. It goes before each prerequisite that has a stem. */
  folder?: Text;
  dependsOn?: Unknown;
}

export interface PatternRule {
  rule: Rule;
  targets: Pattern[];
}

export interface TargetAssignment {
  name: string;
  operator: Operator;
  value: Expression;
  modifiers: string[];
  dependsOn?: Unknown;
}

/** To Make, `./a.o` is `a.o`. */
export function fileWord(word: Word): Word {
  const dots = word.text[0] === "." ? /^(\.\/+)+(?=.)/.exec(word.text)?.[0] : undefined;
  return dots === undefined ? word : wordOf(sliceText(word.pieces, dots.length));
}

export class Rules {
  readonly byTarget = new Map<string, TargetRule[]>();
  readonly patterns: PatternRule[] = [];
  readonly assignments = new Map<string, TargetAssignment[]>();
  readonly patternAssignments: { pattern: Pattern; assignment: TargetAssignment }[] = [];
  readonly phony = new Set<string>();
  readonly searchPaths: { pattern: Pattern; folders: Word[] }[] = [];
  /** Those that `.SUFFIXES` adds. */
  readonly suffixes: string[] = [];
  hasDefaultSuffixes = true;
  firstTarget: Word | undefined;

  /** `targetPattern` is the middle part of a static pattern rule. */
  add(rule: Rule, targets: readonly Word[], targetPattern: Text | undefined, at: ScriptPlace): void {
    const patterns = targets.filter(({ text }) => text.includes("%"));
    if (patterns.length > 0 && !targetPattern)
      return void this.patterns.push({ rule, targets: patterns.map((word) => new Pattern(certain(word).pieces)) });
    const pattern = targetPattern && new Pattern(fileWord(wordsOf(targetPattern)[0] ?? wordOf([])).pieces);
    if (pattern && !pattern.hasStem && !doubtIn(targetPattern) && targets.length > 0)
      throw new ScriptFailure(at, "this rule has a second colon, and no pattern before it");
    for (const word of targets) {
      const { text } = word;
      const names = (): string[] => wordsOf(rule.prerequisites).map((each) => fileWord(each).text);
      if (text === ".PHONY") for (const name of names()) this.phony.add(name);
      else if (text === ".SUFFIXES" && plain(rule.prerequisites).trim() === "")
        [this.hasDefaultSuffixes, this.suffixes.length] = [false, 0];
      else if (text === ".SUFFIXES") for (const name of names()) this.suffixes.push(name);
      else {
        const target = certain(word);
        const fits = pattern?.fits(text) ?? true;
        const stem = fits ? pattern?.stemOf(target) : undefined;
        const all = this.byTarget.get(text) ?? [];
        all.push({
          rule: fits ? rule : { ...rule, prerequisites: [] },
          target,
          stem,
          dependsOn: rule.dependsOn ?? word.dependsOn,
        });
        this.byTarget.set(text, all);
        if (text[0] !== "." || text.includes("/")) this.firstTarget ??= target;
      }
    }
  }

  addAssignment(target: Word, assignment: TargetAssignment): void {
    if (target.text.includes("%")) this.patternAssignments.push({ pattern: new Pattern(target.pieces), assignment });
    else if (!this.assignments.get(target.text)?.push(assignment)) this.assignments.set(target.text, [assignment]);
  }
}
