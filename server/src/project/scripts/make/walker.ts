/** Follows the rules of one Makefile from a goal, and hands each recipe to the shell in the order that Make would. */
import { isObjectFile } from "../commands/arguments";
import type { CommandBuild } from "../commands/command-build";
import { FlatText, isBlank, placeOf, plain, quoted, sliceText, wordOf } from "../commands/text";
import type { Piece, Text, Word } from "../commands/text";
import type { ScriptPlace, Unknown } from "../evaluation";
import { automaticVariables } from "./automatic-variables";
import { MEMBER_RECIPE } from "./built-ins";
import { literal } from "./expression";
import type { Makefile } from "./makefile";
import { Planner } from "./planner";
import type { Plan } from "./planner";
import type { RecipeLine, TargetRule } from "./rules";
import { placeOfSpan } from "./source";
import { certain, unknownInName } from "./uncertainty";
import { appended, eitherVariable, isFixed } from "./variables";
import type { Scope, Variable } from "./variables";

/** The recipe line that is running. */
export interface Site {
  walker: Walker;
  plan: Plan & { maker: TargetRule };
  line: RecipeLine;
  /** A prerequisite, however far down, that is not there and that no rule makes. */
  lacking?: Unknown;
}

export interface Walk {
  build: CommandBuild;
  /** Counts the goals so far. */
  goal: number;
  /** The condition under which this Makefile is run. */
  dependsOn?: Unknown;
  atSite(site: Site, work: () => void): void;
}

/** A command of another goal that names no output, no `make` and no file with a suffix of code is not worth parsing. */
const MAY_BUILD = /\s-o|make|\.(c|cc|cpp|cxx|c\+\+|o|obj|lo|la|a|lib|so|dll|dylib)(?!\w)/i;

export class Walker {
  readonly planner: Planner;
  private readonly visits = new Map<string, { goal: number; scope: Scope | undefined; lacking?: Unknown }>();

  constructor(
    readonly makefile: Makefile,
    private readonly walk: Walk,
  ) {
    makefile.expander.keepValues();
    this.planner = new Planner(makefile);
  }

  hasVisited(name: string): boolean {
    return this.visits.has(name);
  }

  /** Gives what is lacking for it. */
  make(wanted: Word, inherited: Scope | undefined): Unknown | undefined {
    const { expander, rules, directory } = this.makefile;
    const { build, goal } = this.walk;
    const word = certain(wanted);
    const earlier = this.visits.get(word.text);
    // Another goal may give an object other flags: `test: CFLAGS += -DTEST`.
    if (earlier && (earlier.goal === goal || earlier.scope === inherited || !isObjectFile(word.text)))
      return earlier.lacking;
    const visit: NonNullable<typeof earlier> = { goal, scope: inherited };
    this.visits.set(word.text, visit);
    const path = build.context.resolve(word.text, directory);
    const isPhony = rules.phony.has(word.text);
    if (!earlier && !isPhony && build.isMade(path) && build.products.before(path)?.kind !== "other") return undefined;

    const [own, passedOn] = this.scopesOf(word.text, inherited);
    const plans = this.memberPlans(word) ?? expander.within(own, () => this.planner.plansFor(word));
    for (const plan of plans) {
      const located = plan.normal.map((each) => this.planner.locate(each) ?? each);
      expander.nested(() => {
        for (const each of [...located, ...plan.orderOnly]) {
          const lacking = this.make(each, passedOn);
          if (!each.dependsOn) visit.lacking ??= lacking;
          if (isObjectFile(each.text) || isBlank(each)) build.doubtObjects(each.dependsOn ?? unknownInName(each));
        }
      });
      const { maker } = plan;
      if (!maker?.rule.recipe) continue;
      const normal = located.map((each) => memberOf(each)?.member ?? each);
      this.runRecipe({ ...plan, maker, normal }, own, placeOf(word), visit.lacking);
      if (!isPhony && !build.products.before(path)) {
        const inputs = normal.map(({ text }) => build.context.resolve(text, directory));
        build.products.add(path, { kind: "other", inputs });
      }
    }
    if (
      !plans[0].maker &&
      !isPhony &&
      !word.unknown &&
      !word.text.startsWith("-l") &&
      !this.planner.locate(word) &&
      !build.isMade(path)
    )
      visit.lacking = { what: `${quoted(word.text)}, which is not there`, at: placeOf(word) ?? expander.at };
    return visit.lacking;
  }

  /** `libx.a(a.o)` is made by putting `a.o` into the archive. */
  private memberPlans(word: Word): Plan[] | undefined {
    const found = memberOf(word);
    const rule = { prerequisites: [], recipe: MEMBER_RECIPE };
    return found && [{ maker: { rule, target: found.archive }, normal: [found.member], orderOnly: [] }];
  }

  /** The target's own variables, and those of them that its prerequisites inherit. */
  private scopesOf(name: string, outer: Scope | undefined): [Scope | undefined, Scope | undefined] {
    const { rules, expander } = this.makefile;
    const fitting = rules.patternAssignments.filter(({ pattern }) => pattern.fits(name));
    const specificity = ({ pattern }: (typeof fitting)[number]): number =>
      pattern.prefix.length + pattern.suffix.length;
    fitting.sort((a, b) => specificity(a) - specificity(b));
    const all = [...fitting.map(({ assignment }) => assignment), ...(rules.assignments.get(name) ?? [])];
    const scopeOf = (assignments: typeof all): Scope | undefined => {
      const values = new Map<string, Variable | undefined>();
      const scope: Scope = { get: (key) => values.get(key), outer };
      for (const { name, operator, value, modifiers, dependsOn } of assignments) {
        const old = expander.variables.get(name, scope) ?? expander.variables.standIn(name);
        expander.budget.step(expander.at, 1 + (old?.value.length ?? 0) / 32);
        const origin = modifiers.includes("override") ? "override" : "file";
        if ((origin === "file" && old?.origin === "command line") || (operator === "?=" && old && !old.dependsOn))
          continue;
        const variable: Variable =
          operator === "+=" && old
            ? appended(old, value, isFixed(old) ? old.origin : origin)
            : { value, isSimple: false, origin };
        const doubt = dependsOn ?? (operator === "?=" ? old?.dependsOn : undefined);
        values.set(name, doubt ? eitherVariable(variable, old, doubt) : variable);
      }
      return values.size === 0 ? outer : scope;
    };
    if (all.length === 0) return [outer, outer];
    const shared = all.filter(({ modifiers }) => !modifiers.includes("private"));
    const own = scopeOf(all);
    return [own, shared.length === all.length ? own : scopeOf(shared)];
  }

  private runRecipe(
    plan: Site["plan"],
    outer: Scope | undefined,
    wantedAt: ScriptPlace | undefined,
    lacking?: Unknown,
  ): void {
    const { expander, rules, directory } = this.makefile;
    const { build } = this.walk;
    const { maker } = plan;
    const scope = { ...automaticVariables(maker, plan, this.planner.suffixes), outer };
    const isOneShell = rules.byTarget.has(".ONESHELL");
    const recipe = maker.rule.recipe ?? [];
    const environment = (name: string): Text | undefined =>
      this.isExported(name) ? expander.valueOf(name) : undefined;
    let script: Piece[] = [];
    for (const line of recipe) {
      const at = (expander.at = placeOfSpan(line.span) ?? wantedAt ?? expander.at);
      const dependsOn = line.dependsOn ?? maker.dependsOn ?? this.walk.dependsOn;
      this.walk.atSite({ walker: this, plan, line, lacking }, () =>
        expander.within(scope, () => {
          const commands = commandsIn(this.expandLine(line, !isObjectFile(maker.target.text)));
          if (isOneShell) script = script.concat(...commands.map((command) => [...command, { text: "\n" }]));
          for (const command of !isOneShell ? commands : line === recipe.at(-1) ? [script] : [])
            if (this.walk.goal === 0 || MAY_BUILD.test(plain(command)))
              build.run(command, { directory, at, dependsOn, environment });
        }),
      );
    }
  }

  isExported(name: string): boolean {
    const { exports, expander, rules } = this.makefile;
    const origin = expander.variables.get(name)?.origin;
    const exportsAll = exports.get("") ?? rules.byTarget.has(".EXPORT_ALL_VARIABLES");
    return (
      exports.get(name) ??
      (origin === "command line" || origin === "environment" || (exportsAll && !!origin && origin !== "default"))
    );
  }

  /** Only a link line needs to know which reference brought each word. */
  private expandLine(line: RecipeLine, keepsPlaces: boolean): Text {
    const { expander } = this.makefile;
    line.expression ??= expander.parse(line.span);
    if (!keepsPlaces) return expander.expand(line.expression);
    const placed = line.expression.flatMap((node) => {
      const placedAt = "at" in node ? node.at : undefined;
      return placedAt
        ? literal(expander.expand([node]).map((piece) => (piece.text === " " ? piece : { ...piece, placedAt })))
        : node;
    });
    return expander.expand(placed);
  }
}

function memberOf({ text, pieces }: Word): { archive: Word; member: Word } | undefined {
  const open = text.endsWith(")") ? text.indexOf("(") : -1;
  if (open <= 0) return undefined;
  return { archive: wordOf(sliceText(pieces, 0, open)), member: wordOf(sliceText(pieces, open + 1, text.length - 1)) };
}

/** Each line of an expansion is a command, without its `@`, `-` and `+`. */
function commandsIn(text: Text): Text[] {
  const flat = new FlatText(text);
  const commands: Text[] = [];
  let start = 0;
  for (const line of flat.text.split(/(?<!\\)\n/)) {
    // An unknown that a gap follows is the program, and a dash then starts its options.
    const signs = /^(?:[\s@+-]|\0+(?=[@+-]))*/.exec(line)?.[0].length ?? 0;
    if (signs < line.length) commands.push(flat.slice(start + signs, start + line.length));
    start += line.length + 1;
  }
  return commands;
}
