/** Runs qmake's statements: assignments, scopes, loops, functions and included files. */
import type { Exit } from "../branches";
import { ScriptFailure } from "../budget";
import type { ScriptPlace } from "../evaluation";
import { not } from "../truth";
import type { Truth } from "../truth";
import { expand } from "./expansion";
import { literalOf, parseProject } from "./parser";
import type { Assignment, Compound, ParsedFile, Scope, Statement, Term } from "./parser";
import { substitute } from "./patterns";
import type { Project } from "./project";
import { callTest, isActive } from "./test-functions";
import { doubtIn, doubtOf, inDoubt, joined, textOf, unknownWord, withoutRepeats, wordsAt } from "./words";
import type { Word, Words } from "./words";
import { asScript } from "./written-files";

/** No script can name it. */
const RESULT = "(result)";

/** False if there is no such file. */
export function runFile(project: Project, file: string, at: ScriptPlace): boolean {
  const { context, budget, parsed, written } = project.build;
  const made = written.get(file);
  const script = made && asScript(made);
  if (script?.doubt) project.doubts.push(script.doubt);
  if (!parsed.has(file)) {
    const text = script?.text ?? context.read(file);
    if (text === undefined) return false;
    parsed.set(file, parseProject(file, text, budget, made?.at));
  }
  if (project.reading.includes(file)) project.fail(new ScriptFailure(at, "it includes itself"));
  else {
    project.reading.push(file);
    runParsed(project, parsed.get(file) ?? { statements: [] }, at);
    project.reading.pop();
  }
  return true;
}

export function runParsed(project: Project, { statements, failure }: ParsedFile, at: ScriptPlace): void {
  runEnclosed(project, statements, at);
  if (failure) project.fail(failure);
}

export function callFunction(project: Project, body: Statement[], args: Words[], at: ScriptPlace): Words {
  return project.withLocals(() => {
    args.forEach((words, i) => project.set(String(i + 1), words));
    for (let i = args.length + 1; project.find(String(i)); i++) project.set(String(i), []);
    project.set("ARGS", args.flat());
    project.set("ARGC", wordsAt(at, [String(args.length)]));
    project.set(RESULT, []);
    runEnclosed(project, body, at);
    return project.find(RESULT) ?? [];
  });
}

function runEnclosed(project: Project, statements: Statement[], at: ScriptPlace): void {
  const exit = project.build.budget.nested(at, () => project.branches.enclosing(() => run(project, statements)));
  if (exit === "error") project.hasFailed = true;
}

function run(project: Project, statements: Statement[]): Exit {
  for (const statement of statements) {
    project.build.budget.step(statement.at, 2);
    let exit: Exit;
    if (statement.kind === "assignment") assign(project, statement);
    else if (statement.kind === "scope") exit = runScope(project, statement);
    else if (statement.kind === "for") exit = runLoop(project, statement);
    else define(project, statement);
    exit = takeFailure(project) ?? exit;
    if (exit) return exit;
  }
  return undefined;
}

function takeFailure(project: Project): Exit {
  const { hasFailed } = project;
  project.hasFailed = false;
  return hasFailed ? "error" : undefined;
}

function define(project: Project, { kind, args, body, at }: Compound): void {
  const functions = kind === "defineTest" ? project.functions.defineTest : project.functions.defineReplace;
  const name = textOf(expand(project, args[0] ?? []));
  if (project.branches.guard && (functions.get(name) ?? body) !== body)
    project.doubts.push(project.unknownAt(at, (code) => `which ${code} is in force`));
  functions.set(name, body);
}

function assign(project: Project, { name: written, operator, values, at }: Assignment): void {
  const { text: name, unknown } = joined(expand(project, [written]), at);
  if (unknown) return void project.doubts.push(unknown);
  const words = expand(project, values).filter((word) => word.unknown ?? word.text !== "");
  const old = project.find(name) ?? [];
  project.build.budget.characters(at, old.length * (operator === "+=" ? 1 : 8));
  if (operator === "=") project.set(name, words);
  else if (operator === "+=") project.set(name, old.concat(words));
  else if (operator === "-=") project.set(name, without(old, words));
  else if (operator === "~=") project.set(name, substitute(project, old, joined(words, at)));
  else {
    const present = new Set(old.flatMap((word) => (doubtOf(word) ? [] : word.text)));
    project.set(name, old.concat(withoutRepeats(words).filter((word) => word.unknown ?? !present.has(word.text))));
  }
}

function without(old: Words, removed: Words): Word[] {
  const unknowns = removed.filter((word) => word.unknown);
  const byText = new Map(withoutRepeats(removed).flatMap((word) => (word.unknown ? [] : [[word.text, word]])));
  return old.flatMap((word) => {
    const match = word.unknown ? undefined : byText.get(word.text);
    if (match && !match.dependsOn) return [];
    return inDoubt(word, match?.dependsOn ?? unknowns.find(({ text }) => word.text.startsWith(text))?.unknown);
  });
}

function runScope(project: Project, { terms, body, otherwise = [], at }: Scope): Exit {
  const { truth, exit } = decide(project, terms);
  if (exit || body.length + otherwise.length === 0) return exit;
  if (typeof truth === "boolean") return project.build.budget.nested(at, () => run(project, truth ? body : otherwise));
  return project.branches.either(
    truth,
    () => run(project, body),
    () => run(project, otherwise),
  );
}

interface Outcome {
  truth: Truth;
  exit?: Exit;
}

/** A term may act, as in `exists(a.pri):include(a.pri)`, so one that follows an unknown is a branch. */
function decide(project: Project, terms: Term[]): Outcome {
  let outcome: Outcome = { truth: true };
  for (const term of terms) {
    const before = outcome.truth;
    if (before === term.isAlternative) continue;
    if (typeof before === "boolean") outcome = test(project, term);
    else {
      const exit = project.branches.either(before, () => (outcome = test(project, term)).exit);
      const isSettled = outcome.exit !== undefined || outcome.truth === term.isAlternative;
      outcome = { truth: isSettled ? term.isAlternative : before, exit };
    }
    if (outcome.exit) break;
  }
  return outcome;
}

function test(project: Project, term: Term): Outcome {
  const { truth, exit } = testPlainly(project, term);
  return { truth: term.isNegated ? not(truth) : truth, exit: takeFailure(project) ?? exit };
}

function testPlainly(project: Project, { name: written, args, condition, at }: Term): Outcome {
  const { guard } = project.branches;
  project.build.budget.step(at, 2);
  const { text: name, unknown } = joined(expand(project, [written]), at);
  if (condition) {
    const outcome = decide(project, condition);
    if (name === "requires" && outcome.truth !== true && project.isBuilt) project.isBuilt = guard ?? outcome.truth;
    return name === "requires" ? { truth: true } : outcome;
  }
  if (unknown && args) project.doubts.push(unknown);
  if (unknown || !args) return { truth: unknown ?? isActive(project, name, at) };
  if (name === "next" || name === "break") return { truth: true, exit: name === "next" ? "continue" : "break" };
  const values = args.map((tokens) => expand(project, tokens));
  if (name === "return") {
    project.set(RESULT, values.flat());
    return { truth: true, exit: "return" };
  }
  if (name !== "error") return { truth: callTest(project, name, values, at) };
  if (guard) return { truth: false, exit: "error" };
  project.isRefused = true;
  // The user's build gets past it, on a machine or with settings that may change anything.
  project.doubts.push(project.unknownAt(at, (code) => `what it takes to get past ${code}`));
  return { truth: true };
}

function runLoop(project: Project, { args, body, at }: Compound): Exit {
  const { branches, build } = project;
  const name = args.length > 1 ? (literalOf(args[0][0]) ?? "") : "";
  const before = project.find(name) ?? [];
  const turn = (word: Word): Exit => {
    build.budget.step(at, 2);
    project.set(name, [{ ...word, dependsOn: undefined }]);
    return build.budget.nested(at, () => branches.catching("continue", () => run(project, body)));
  };
  const exit = branches.catching("break", () => {
    for (const word of turnsOf(project, joined(expand(project, args.at(-1) ?? []), at))) {
      const doubt = doubtOf(word);
      const earlier = word.unknown && new Map(branches.variables);
      const exit = doubt ? branches.either(doubt, () => turn(word)) : turn(word);
      // More turns may change again what this one has changed.
      for (const [key, words] of earlier ? branches.variables : [])
        if (word.unknown && words !== earlier?.get(key) && doubtIn(words) && !words.some((each) => each.unknown))
          branches.variables.set(key, [...words, unknownWord(word.unknown)]);
      if (exit) return exit;
    }
    return undefined;
  });
  project.set(name, before);
  return exit;
}

function* turnsOf(project: Project, list: Word): Iterable<Word> {
  const { text, at } = list;
  const range = /^(-?\d+)\.\.(-?\d+)$/.exec(text);
  if (list.unknown) yield list;
  else if (range) {
    const [first, last] = [Number(range[1]), Number(range[2])];
    for (let i = 0; i <= Math.abs(last - first); i++) yield { text: String(first + (last < first ? -i : i)), at };
  } else if (text === "ever" || text === "forever") {
    const outer = project.branches.guard;
    for (let i = 0; project.branches.guard === outer; i++) yield { text: String(i), at };
    // An unknown decides when it ends.
    yield unknownWord(project.branches.guard ?? { what: "the end of a loop", at });
  } else yield* project.read(text, at);
}
