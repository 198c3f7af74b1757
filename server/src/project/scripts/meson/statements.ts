/** Runs the statements of a file. */
import { folderOf } from "../../../workspace/paths";
import type { Exit } from "../branches";
import { ScriptFailure } from "../budget";
import type { ScriptPlace, Unknown } from "../evaluation";
import { evaluate, truthOf } from "./expressions";
import { operate } from "./operators";
import { parseBuildFile } from "./parser";
import type { CallNode, Clause, Statement } from "./parser";
import type { Session } from "./session";
import { DISABLER, doubtOf, is, list, oneOf, optional, present, string, unknown } from "./values";
import type { Value } from "./values";

/** Its variables are those of the file that reads it. False if there is no such file. */
export function runFile(session: Session, file: string, at: ScriptPlace): boolean {
  const text = session.context.read(file);
  if (text === undefined) return false;
  const { statements, failure } = parseBuildFile(file, text, session.budget);
  const outer = session.folder;
  if (session.visited.has(file)) throw new ScriptFailure(at, "it enters a folder that it is already in");
  session.visited.add(file);
  session.folder = folderOf(file);
  session.budget.nested(at, () => session.branches.enclosing(() => run(session, statements)));
  session.folder = outer;
  session.visited.delete(file);
  if (failure) session.fail(failure);
  return true;
}

function run(session: Session, statements: Statement[]): Exit {
  for (const statement of statements) {
    session.budget.step(statement.at);
    const exit = runStatement(session, statement);
    if (exit) return exit;
  }
  return undefined;
}

function runStatement(session: Session, statement: Statement): Exit {
  const { at } = statement;
  switch (statement.kind) {
    case "break":
    case "continue":
      return statement.kind;
    case "if":
      return session.budget.nested(at, () => runClauses(session, statement.clauses));
    case "foreach":
      return session.budget.nested(at, () => runLoop(session, statement));
    case "assignment": {
      const { name, adds } = statement;
      const result = evaluate(session, statement.value);
      const value = is(result, "configuration") ? { ...result } : result;
      const old = adds ? evaluate(session, { kind: "name", text: name, at }) : undefined;
      session.branches.variables.set(name, old === undefined ? value : operate(session, "+", [old, value], at));
      if (!adds && !session.branches.guard) session.assignments.push({ name, value, project: session.project });
      return undefined;
    }
    case "call":
      if (!statement.receiver && statement.name === "subdir_done") return "return";
      if (!statement.receiver && /^(error|assert)$/.test(statement.name)) return runCheck(session, statement);
  }
  return void evaluate(session, statement);
}

function runCheck(session: Session, { name, args, at }: CallNode): Exit {
  if (name === "assert" && args.length > 0 && evaluate(session, args[0]) !== false) return undefined;
  if (session.branches.guard) return "error";
  // The user's build gets past it, on a machine or with options that may change anything.
  session.project.errors.push(session.unknownAt(at, (code) => `what it takes to get past ${code}`));
  return undefined;
}

function runClauses(session: Session, clauses: Clause[]): Exit {
  for (const [i, { condition, body }] of clauses.entries()) {
    const value = condition ? evaluate(session, condition) : true;
    // A disabler skips the `else` too.
    if (value === DISABLER) return undefined;
    const truth = condition ? truthOf(session, value, condition.at) : true;
    if (truth === true) return run(session, body);
    if (truth === false) continue;
    const rest = (): Exit => runClauses(session, clauses.slice(i + 1));
    const maySkip = is(value, "choice") && value.options.includes(DISABLER);
    return session.branches.either(
      truth,
      () => run(session, body),
      maySkip ? () => session.branches.either(truth, rest) : rest,
    );
  }
  return undefined;
}

interface Turn {
  values: Value[];
  dependsOn?: Unknown;
  /** It stands for any number of turns. */
  repeats?: boolean;
}

function runLoop(session: Session, { names, items, body, at }: Statement & { kind: "foreach" }): Exit {
  const { branches } = session;
  const turn = ({ values }: Turn): Exit => {
    session.budget.step(at);
    names.forEach((name, i) => branches.variables.set(name, values[i] ?? values[0]));
    const exit = branches.catching("continue", () => run(session, body));
    // `foreach c : [a, b]` lets `c.set()` change `a` and `b`.
    const [old, changed] = [values[0], branches.variables.get(names[0])];
    if (is(old, "configuration") && is(changed, "configuration"))
      for (const [name, value] of branches.variables) if (value === old) branches.variables.set(name, changed);
    return exit;
  };
  return branches.catching("break", () => {
    for (const each of turnsOf(session, evaluate(session, items), items.at)) {
      const before = each.repeats ? new Map(branches.variables) : undefined;
      const exit = each.dependsOn ? branches.either(each.dependsOn, () => turn(each)) : turn(each);
      if (before && each.dependsOn) widen(session, before, each.dependsOn);
      if (exit) return exit;
    }
    return undefined;
  });
}

/** More turns may change again what one has changed, as a counter does. */
function widen({ branches }: Session, before: ReadonlyMap<string, Value>, why: Unknown): void {
  for (const [name, value] of branches.variables) {
    const isTruth = is(value, "choice") && value.options.every((option) => typeof option === "boolean");
    if (value === before.get(name) || is(value, "configuration") || isTruth) continue;
    if (is(value, "list")) branches.variables.set(name, list([...value.items, optional(unknown(why), why)]));
    else branches.variables.set(name, oneOf([present(value), unknown(why)], why));
  }
}

function turnsOf(session: Session, items: Value, at: ScriptPlace): Turn[] {
  const any = (why: Unknown): Turn => ({ values: [unknown(why)], dependsOn: why, repeats: true });
  const turnOf = (item: Value, ...before: Value[]): Turn => {
    if (!is(item, "optional")) return { values: [...before, item] };
    return is(item.value, "unknown") && before.length === 0
      ? any(item.value.why)
      : { values: [...before, item.value], dependsOn: item.why };
  };
  if (is(items, "list")) return items.items.map((item) => turnOf(item));
  if (is(items, "dict"))
    return [...items.entries]
      .map(([key, value]) => turnOf(value, string(key, at)))
      .concat(items.more ? any(items.more) : []);
  return items === DISABLER ? [] : [any(doubtOf(items) ?? session.unknownAt(at))];
}
