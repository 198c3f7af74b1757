/** Runs commands: blocks, loops, calls and files. */
import { folderOf } from "../../../workspace/paths";
import { ScriptFailure } from "../budget";
import type { Unknown } from "../evaluation";
import { conditionHolds } from "./conditions";
import { expandArguments } from "./expand";
import { hasHole } from "./holes";
import { parseScript } from "./parser";
import type { Command } from "./parser";
import type { Definition, Run } from "./run";
import { Store } from "./stores";
import { runUnknownCommand } from "./unknown-command";
import { byKeyword, listOf, textsOf } from "./values";
import type { Argument, Item, Value } from "./values";

/** How a block was left early. With a doubt, it may also have run to its end, or have been left less far. */
type Exit = { kind: "continue" | "break" | "return"; doubt?: Unknown } | undefined;

const REACH = { continue: 1, break: 2, return: 3 };

function eitherExit(a: Exit, b: Exit, doubt: Unknown): Exit {
  if (a?.kind === b?.kind && !a?.doubt && !b?.doubt) return a;
  const further = a && b ? (REACH[a.kind] > REACH[b.kind] ? a : b) : (a ?? b);
  return further && { kind: further.kind, doubt };
}

/** Takes steps in turn. After one that may have left, the rest may not happen. */
function inTurn<Step>(run: Run, steps: Iterable<Step>, take: (step: Step) => Exit): Exit {
  let exit: Exit;
  let doubts = 0;
  for (const step of steps) {
    const next = take(step);
    if (!next) continue;
    exit = exit?.doubt && exit.kind !== next.kind ? eitherExit(exit, next, exit.doubt) : next;
    if (!next.doubt) break;
    run.branches.begin(next.doubt);
    doubts++;
  }
  while (doubts-- > 0) run.branches.end();
  return exit;
}

export function runBlock(run: Run, commands: readonly Command[] = []): Exit {
  if (commands.length === 0) return undefined;
  return run.budget.nested(run.site, () => inTurn(run, commands, (command) => runCommand(run, command)));
}

function argumentsOf(run: Run, command: Command): Argument[] {
  const { file } = command.at;
  if (run.isOwn(file)) run.site = command.at;
  if (file === run.directory.script && run.scope === run.directory.variables && !run.macroArguments)
    run.directory.running = command;
  run.spend(1);
  return expandArguments(run, command);
}

function runCommand(run: Run, command: Command): Exit {
  const { name } = command;
  if (name === "if") return runIf(run, command);
  if (name === "while") return leaveLoop(inTurn(run, turnsOfWhile(run, command), (turn) => leaveTurn(turn())));
  if (name === "break" || name === "continue") return { kind: name };
  const args = argumentsOf(run, command);
  if (name === "foreach") return runForeach(run, args, command);
  if (name === "block") return runScopeBlock(run, args, command);
  if (name === "return") {
    run.propagated = textsOf(args.slice(1));
    for (const variable of run.propagated) setInParent(run, variable, run.scope.get(variable));
    return { kind: name };
  }
  if (name === "include_guard") {
    const store = args[0]?.text === "GLOBAL" ? run.globalProperties : run.scope;
    const key = ` included ${command.at.file}`;
    // Where it may have run before, running it again only defines the same things.
    if (run.isDefined(store.get(key)) === true) return { kind: "return" };
    store.set(key, run.valueOf("1"));
    return undefined;
  }
  if (name !== "function" && name !== "macro") return call(run, name, args, command);
  const [defined = "", ...parameters] = textsOf(args);
  // An installed script's version of a command that is known here would only be slower, and less exact.
  if (run.handlers.has(defined.toLowerCase()) && !run.isOwn(command.at.file)) return undefined;
  const previous = run.definitions.get(defined.toLowerCase());
  const { macroArguments } = run;
  run.definitions.set(defined.toLowerCase(), {
    command,
    parameters,
    macroArguments,
    previous,
    dependsOn: run.branches.doubt,
  });
  if (previous) run.definitions.set(`_${defined.toLowerCase()}`, previous);
  return undefined;
}

function runIf(run: Run, first: Command | undefined): Exit {
  for (let clause = first; clause; clause = clause.otherwise) {
    const { name, body, otherwise } = clause;
    const truth = name === "else" || conditionHolds(run, argumentsOf(run, clause));
    if (truth === true) return runBlock(run, body);
    if (truth === false) continue;
    const rest = (): Exit => run.budget.nested(run.site, () => runIf(run, otherwise));
    return eitherExit(...run.branches.either(truth, () => runBlock(run, body), rest), truth);
  }
  return undefined;
}

function leaveTurn(exit: Exit): Exit {
  return exit?.kind === "continue" ? undefined : exit;
}

function leaveLoop(exit: Exit): Exit {
  return exit?.kind === "return" ? exit : undefined;
}

/** Does the work once, and all that it changes becomes unknown. */
function repeatUnknownTimes(run: Run, doubt: Unknown, work: () => Exit): Exit {
  run.branches.begin(doubt);
  const exit = work();
  for (const [store, name] of run.branches.changed())
    store.set(name, [...(store.get(name) ?? []), ...run.unknownValue(doubt)]);
  run.branches.end();
  return eitherExit(exit, undefined, doubt);
}

function* turnsOfWhile(run: Run, command: Command): Iterable<() => Exit> {
  let mayHaveLeft: Unknown | undefined;
  const turn = (): Exit => {
    const exit = runBlock(run, command.body);
    mayHaveLeft = leaveTurn(exit)?.doubt;
    return exit;
  };
  for (let truth; (truth = conditionHolds(run, argumentsOf(run, command))); yield turn) {
    const doubt = truth === true ? mayHaveLeft : truth;
    if (doubt) return yield () => repeatUnknownTimes(run, doubt, turn);
  }
}

function runForeach(run: Run, args: readonly Argument[], { body }: Command): Exit {
  const { holes } = run;
  const inAt = args.findIndex(({ text }) => text === "IN");
  const isZip = inAt > 0 && args[inAt + 1]?.text === "ZIP_LISTS";
  let names = textsOf(args.slice(0, isZip ? inAt : 1));
  let turns: (Item | undefined)[][];
  let doubt: Unknown | undefined;
  if (isZip) {
    const lists = args.slice(inAt + 2).map(({ text }) => run.get(text) ?? []);
    if (names.length === 1) names = lists.map((_, i) => `${names[0]}_${i}`);
    doubt = holes.doubtIn(lists.flat());
    const length = lists.reduce((most, list) => Math.max(most, list.length), 0);
    turns = Array.from({ length }, (_, i) => lists.map((list) => list[i]));
  } else if (args[1]?.text === "RANGE") {
    doubt = holes.doubtIn(args);
    const numbers = args.slice(2).map(({ text }) => parseInt(text) || 0);
    const [start, stop, step = stop < start ? -1 : 1] = numbers.length > 1 ? numbers : [0, numbers[0] ?? 0];
    const length = Math.max(0, Math.floor((stop - start) / (step || 1)) + 1);
    run.spend(length);
    turns = Array.from({ length }, (_, i) => [run.item(String(start + i * step))]);
  } else {
    const groups = inAt === 1 ? byKeyword(args.slice(2), "LISTS ITEMS") : new Map([["ITEMS", args.slice(1)]]);
    const items = [...groups].flatMap(([keyword, group]) =>
      keyword === "LISTS"
        ? group.flatMap(({ text }) => run.get(text) ?? run.valueOf(hasHole(text) ? text : ""))
        : group,
    );
    turns = items.flatMap((item) => (hasHole(item.text) ? holes.spread([item]) : item)).map((item) => [item]);
  }
  const before = names.map((name) => run.scope.get(name));
  const take = (items: (Item | undefined)[]): Exit => {
    const dependsOn = items[0]?.dependsOn ?? holes.unknownIn(items[0]?.text ?? "");
    run.spend(1);
    for (const [i, item] of items.entries())
      run.set(names[i] ?? "", item && listOf([{ ...item, dependsOn: undefined }]));
    const exit = leaveTurn(run.branches.maybe(dependsOn, () => runBlock(run, body)));
    return dependsOn ? eitherExit(exit, undefined, dependsOn) : exit;
  };
  if (doubt) for (const name of names) run.set(name, run.unknownValue(doubt));
  const exit = doubt ? repeatUnknownTimes(run, doubt, () => runBlock(run, body)) : inTurn(run, turns, take);
  for (const [i, name] of names.entries()) run.set(name, before[i]);
  return leaveLoop(exit);
}

export function setInParent(run: Run, name: string, value: Value | undefined): void {
  const parent = run.scopes.at(-2);
  if (!parent) return;
  // This scope keeps seeing the old value.
  run.scope.restore(name, run.scope.get(name));
  run.set(name, value, parent);
}

function inNewScope<Result>(run: Run, work: () => Result): Result {
  run.scopes.push(new Store(run.branches, run.scope, run.cache));
  const result = work();
  run.scopes.pop();
  return result;
}

function runScopeBlock(run: Run, args: readonly Argument[], { body }: Command): Exit {
  const groups = byKeyword(args, "SCOPE_FOR PROPAGATE");
  if (groups.get("SCOPE_FOR")?.every(({ text }) => text !== "VARIABLES")) return runBlock(run, body);
  const { scope } = run;
  const exit = inNewScope(run, () => {
    const left = runBlock(run, body);
    for (const { text } of groups.get("PROPAGATE") ?? []) setInParent(run, text, run.scope.get(text));
    return left;
  });
  // `return(PROPAGATE)` reaches through blocks.
  if (exit?.kind === "return") for (const name of run.propagated) setInParent(run, name, scope.get(name));
  return exit;
}

export function call(run: Run, name: string, args: readonly Argument[], command: Command): Exit {
  const definition = run.definitions.get(name);
  if (definition) return callUnlessEndless(run, definition, args);
  const overridden = name[0] === "_" && run.definitions.has(name.slice(1));
  (run.handlers.get(overridden ? name.slice(1) : name) ?? runUnknownCommand)(
    run,
    args,
    name === command.name ? command : { ...command, name },
  );
  return undefined;
}

/** A function that walks a library's libraries would call itself without end on one that is unknown. */
function callUnlessEndless(run: Run, definition: Definition, args: readonly Argument[]): Exit {
  const doubt = run.branches.doubt && run.holes.unknownIn(textsOf(args).join());
  if (!doubt) return callDefinition(run, definition, args);
  const depth = definition.callsInDoubt ?? 0;
  if (depth === 2) return undefined;
  definition.callsInDoubt = depth + 1;
  const work = (): Exit => callDefinition(run, definition, args);
  const exit = depth === 0 ? work() : repeatUnknownTimes(run, doubt, work);
  definition.callsInDoubt = depth;
  return exit;
}

function callDefinition(run: Run, definition: Definition, args: readonly Argument[]): Exit {
  const { command, parameters, dependsOn, previous } = definition;
  if (dependsOn && previous && previous.command !== command) {
    const latest = (): Exit => callDefinition(run, { ...definition, previous: undefined }, args);
    const earlier = (): Exit => run.budget.nested(run.site, () => callDefinition(run, previous, args));
    return eitherExit(...run.branches.either(dependsOn, latest, earlier), dependsOn);
  }
  const values = new Map<string, Value>();
  // After an argument that may be absent, it is not known which is which.
  let shifted: Unknown | undefined;
  for (const [i, arg] of args.entries()) {
    const isOnlyOne = i === args.length - 1 && !shifted;
    shifted ??= arg.dependsOn;
    const value = shifted && !isOnlyOne ? run.unknownValue(shifted) : listOf([arg]);
    values.set(`ARGV${i}`, value);
    if (i < parameters.length) values.set(parameters[i], value);
  }
  for (const parameter of parameters.slice(args.length)) values.set(parameter, []);
  values.set("ARGC", shifted ? run.unknownValue(shifted) : run.valueOf(String(args.length)));
  values.set("ARGV", listOf(args));
  const isRestShifted = shifted && args.slice(0, parameters.length).some((arg) => arg.dependsOn);
  const rest = listOf(args.slice(parameters.length));
  values.set("ARGN", shifted && isRestShifted && rest.length > 0 ? [...run.unknownValue(shifted), ...rest] : rest);
  run.spend(args.length / 2);
  const { macroArguments, callArguments, site } = run;
  let exit: Exit;
  if (command.name === "macro") {
    run.macroArguments = new Map([...values, ...(definition.macroArguments ?? [])]);
    exit = runBlock(run, command.body);
  } else {
    run.macroArguments = definition.macroArguments;
    run.callArguments = args;
    inNewScope(run, () => {
      for (const [name, value] of values) run.scope.set(name, value);
      run.set("CMAKE_CURRENT_FUNCTION", command.args[0]?.text);
      run.set("CMAKE_CURRENT_FUNCTION_LIST_DIR", folderOf(command.at.file));
      run.set("CMAKE_CURRENT_FUNCTION_LIST_FILE", command.at.file);
      runBlock(run, command.body);
    });
  }
  Object.assign(run, { macroArguments, callArguments, site });
  return exit;
}

/** Returns whether the file could be read. */
export function runFile(run: Run, file: string): boolean {
  let script = run.scripts.get(file);
  if (!script) {
    const text = run.read(file);
    if (text === undefined) return false;
    run.budget.characters(run.site, text.length * 4);
    script = parseScript(file, text);
    if (run.written.get(file) && hasHole(text)) return false;
    if (!run.written.get(file)) run.remember(file, script);
  }
  const { macroArguments, site } = run;
  const names = ["CMAKE_CURRENT_LIST_FILE", "CMAKE_CURRENT_LIST_DIR"];
  const before = names.map((name) => run.scope.get(name));
  for (const [i, text] of [file, folderOf(file)].entries()) run.set(names[i], [{ text, at: run.top }]);
  run.macroArguments = undefined;
  runBlock(run, script.commands);
  const { failure } = script;
  if (failure) run.markUnread(run.report(run.isOwn(file) ? failure : new ScriptFailure(site, failure.message)));
  for (const [i, name] of names.entries()) run.set(name, before[i]);
  Object.assign(run, { macroArguments, site });
  return true;
}
