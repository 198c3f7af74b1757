/**
 * One build from clean: the default goal with its sub-makes, and then every other goal, for the programs and libraries
 * that the default goal does not make. Whichever makes a file first says what it holds.
 */
import type { Note } from "../../../workspace/note";
import { folderOf, nameOf, relativeTo } from "../../../workspace/paths";
import { Budget, ScriptFailure } from "../budget";
import { isObjectFile } from "../commands/arguments";
import { CommandBuild } from "../commands/command-build";
import type { SimpleCommand } from "../commands/shell";
import type { CommandTarget } from "../commands/targets";
import { placeOf, quoted, wordsOf } from "../commands/text";
import type { Word } from "../commands/text";
import type { ScriptContext } from "../context";
import type { Unknown } from "../evaluation";
import { invocationOf, isGenerated, keyOf, makefileIn, readMakefile } from "./invocation";
import type { Invocation } from "./invocation";
import { foreignPlatformOf, otherGoalsOf } from "./other-goals";
import { Pattern } from "./patterns";
import { fileWord } from "./rules";
import { Walker } from "./walker";
import type { Site, Walk } from "./walker";

/** How a file came to be made. */
export interface Making {
  site: Site;
  /** Undefined for the default goal. */
  goal?: Word;
  dependsOn?: Unknown;
}

/** Other goals may read a Makefile again with other variables this often. What further ones ask for is unknown. */
const MOST_FURTHER_READINGS = 3;

/** The work after which no further goal is started. Only a build of many hundreds of files comes near it. */
const MOST_STEPS_BEFORE_A_GOAL = 200_000;

export class MakeRun implements Walk {
  readonly build: CommandBuild;
  readonly unknowns: Unknown[] = [];
  readonly notes: Note[] = [];
  /** For each program, library and object, by path. */
  readonly makings = new Map<string, Making>();
  goal = 0;
  dependsOn: Unknown | undefined;
  private readonly budget = new Budget();
  private readonly walkers = new Map<string, Walker>();
  private readonly invocations = new Map<Walker, Invocation>();
  /** The first reading of each Makefile in each folder. */
  private readonly firstWalkers = new Map<string, Walker>();
  private site: Site | undefined;
  private otherGoal: Word | undefined;
  /** Set while another goal runs its own Makefile again with other variables. */
  private variant: Unknown | undefined;
  private readingsLeft = MOST_FURTHER_READINGS;
  private unfinished: Unknown | undefined;

  constructor(
    private readonly script: string,
    private readonly context: ScriptContext,
  ) {
    this.build = new CommandBuild(context, this.budget, {
      intercept: (command) => this.subMake(command),
      isCompiler: (program) => this.isCompiler(program),
      made: (path) => this.record(path),
    });
  }

  targets(): CommandTarget[] {
    const at = { file: this.script, start: 0, end: 0 };
    const assignments = Object.entries(this.context.variables).map(([name, value]) => [{ text: `${name}=${value}` }]);
    const directory = folderOf(this.script);
    const files = [nameOf(this.script)];
    const top = { directory, files, goals: [], assignments, environment: new Map(), includeFolders: [], level: 0, at };
    this.unfinished = this.attempt(() => this.invoke(top));
    // The list grows as other goals come to further Makefiles.
    for (const walker of this.firstWalkers.values()) this.makeOtherGoals(walker);
    const targets = this.build.targets(directory);
    const defaults = targets.filter(({ output }) => !this.makings.get(output)?.goal);
    for (const target of targets) this.qualify(target, defaults);
    return targets;
  }

  atSite(site: Site, work: () => void): void {
    const outer = this.site;
    this.site = site;
    try {
      work();
    } finally {
      this.site = outer;
    }
  }

  private report({ at, message }: ScriptFailure): void {
    if (!this.notes.some(({ file }) => file === at.file))
      this.notes.push(this.context.noteAt(at, `This Makefile was not read in full: ${message}.`));
  }

  /** Gives an unknown for what a failure has kept it from. */
  private attempt(work: () => void): Unknown | undefined {
    try {
      work();
      return undefined;
    } catch (error) {
      if (!(error instanceof ScriptFailure)) throw error;
      this.report(error);
      const unknown = { what: "the part of the Makefile that odrlint did not reach", at: error.at };
      this.doubt(unknown);
      return unknown;
    }
  }

  private doubt(unknown: Unknown): void {
    // What was not followed may leave objects for a `*.o` to find.
    this.build.doubtObjects(unknown);
    if (!this.unknowns.some(({ what }) => what === unknown.what)) this.unknowns.push(unknown);
  }

  private invoke(invocation: Invocation): void {
    const { context, budget } = this;
    const { directory, files, goals, at } = invocation;
    if (files.length === 0) files.push(makefileIn(directory, context) ?? "Makefile");
    const file = context.resolve(files[0], directory);
    const text = context.read(file);
    if (text === undefined || isGenerated(text)) {
      const cause = context.whyUnreadable(file);
      if (file === this.script && cause) throw new ScriptFailure(at, cause);
      return this.doubt({ what: `what ${quoted(relativeTo(context.root, file))} builds`, at });
    }
    const first = this.firstWalkers.get(`${directory}\0${file}`);
    const goalsOf = (walker: Walker): Word[] => (goals.length > 0 ? goals.map(fileWord) : defaultGoalOf(walker));
    if (this.otherGoal && first && goalsOf(first).every(({ text }) => first.hasVisited(text))) return;
    const isTested = first?.makefile.testedGoals.some((pattern) => goals.some(({ text }) => pattern.fits(text)));
    const key = keyOf(invocation) + (isTested && !this.otherGoal ? goals.map(({ text }) => text).join() : "");
    let walker = this.walkers.get(key);
    if (!walker && first && this.otherGoal && this.readingsLeft-- <= 0) {
      for (const { pieces } of goalsOf(first)) first.makefile.testedGoals.push(new Pattern(pieces));
      return;
    }
    if (!walker) {
      const around = {
        context,
        budget,
        shell: this.build.shell,
        report: (failure: ScriptFailure) => this.report(failure),
      };
      walker = new Walker(readMakefile(invocation, around, folderOf(this.script)), this);
      this.walkers.set(key, walker);
      this.invocations.set(walker, invocation);
      if (!first) this.firstWalkers.set(`${directory}\0${file}`, walker);
      for (const unknown of [...walker.makefile.unread, walker.makefile.fault ?? []].flat()) this.doubt(unknown);
    }
    const outer = this.variant;
    if (this.otherGoal && first && walker !== first && first === this.site?.walker)
      this.variant ??= { what: `whether the goal ${quoted(this.otherGoal.text)} is chosen`, at };
    try {
      for (const goal of goalsOf(walker)) walker.make(goal, undefined);
    } finally {
      this.variant = outer;
    }
  }

  private subMake(command: SimpleCommand): boolean {
    const invocation = invocationOf(command, this.context);
    const walker = this.site?.walker;
    const outer = walker && this.invocations.get(walker);
    if (!invocation || !walker || !outer) return false;
    if (invocation.unknown) {
      this.doubt(invocation.unknown);
      if (invocation.directory === walker.makefile.directory) return true;
    }
    const { expander } = walker.makefile;
    for (const name of expander.variables.names())
      if (walker.isExported(name) && expander.variables.get(name)?.origin !== "command line")
        invocation.environment.set(name, expander.valueOf(name));
    for (const [name, text] of command.assignments ?? []) invocation.environment.set(name, text);
    invocation.assignments.unshift(...outer.assignments);
    invocation.level = outer.level + 1;
    const { dependsOn } = this;
    this.dependsOn = command.dependsOn ?? invocation.unknown;
    try {
      this.budget.step(command.at, 50);
      this.budget.nested(command.at, () => expander.within(undefined, () => this.invoke(invocation)));
    } finally {
      this.dependsOn = dependsOn;
    }
    return true;
  }

  private isCompiler(program: string): boolean {
    const expander = this.site?.walker.makefile.expander;
    const names = ["CC", "CXX"].filter((name) => expander?.variables.get(name)?.origin !== "default");
    return names.some((name) => wordsOf(expander?.valueOf(name) ?? [])[0]?.text === program);
  }

  private record(path: string): void {
    const { site, otherGoal: goal, variant } = this;
    const earlier = this.makings.get(path);
    if (site && !earlier) this.makings.set(path, { site, goal, dependsOn: variant ?? (goal && site.lacking) });
    else if (earlier?.goal && goal && goal !== earlier.goal && !isObjectFile(path))
      earlier.dependsOn ??= {
        what: `whether the goal ${quoted(earlier.goal.text)} is chosen`,
        at: earlier.site.plan.maker.rule.at ??
          site?.walker.makefile.expander.at ?? { file: this.script, start: 0, end: 0 },
      };
  }

  private makeOtherGoals(walker: Walker): void {
    for (const goal of otherGoalsOf(walker.makefile.rules)) {
      if (walker.hasVisited(goal.text)) continue;
      if (this.budget.spent > MOST_STEPS_BEFORE_A_GOAL)
        return this.doubt({
          what: "the goals that odrlint did not come to",
          at: placeOf(goal) ?? walker.makefile.expander.at,
        });
      this.build.finishGoal();
      this.goal++;
      this.otherGoal = goal;
      this.attempt(() => walker.make(goal, undefined));
    }
  }

  private qualify(target: CommandTarget, defaults: readonly CommandTarget[]): void {
    const making = this.makings.get(target.output);
    if (!making) return;
    const { goal, site, dependsOn } = making;
    const { fault, testedGoals } = site.walker.makefile;
    const isTested = goal && testedGoals.some((pattern) => pattern.fits(goal.text));
    const tested = isTested
      ? { what: `what the Makefile sets for the goal ${quoted(goal.text)}`, at: target.at }
      : undefined;
    const unknown = fault ?? tested ?? (goal ? undefined : this.unfinished);
    if (unknown) for (const part of Object.values(target.unknowns)) part.push(unknown);
    target.dependsOn ??= dependsOn ?? (goal && foreignPlatformOf(target, defaults, this.context.platform));
  }
}

function defaultGoalOf({ makefile }: Walker): Word[] {
  const [stated] = wordsOf(makefile.expander.valueOf(".DEFAULT_GOAL"));
  const goal = stated?.text ? fileWord(stated) : makefile.rules.firstTarget;
  return goal ? [goal] : [];
}
