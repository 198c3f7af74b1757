/** Commands that set variables, and those that only matter for the variables that they set. */
import { splitCommand } from "../../../flags/command-line";
import { hasHole } from "../holes";
import { call, runBlock, setInParent } from "../interpreter";
import { parseScript } from "../parser";
import { isNew } from "../policies";
import type { Handler, Handlers, Run } from "../run";
import { runUnknownCommand } from "../unknown-command";
import { byKeyword, dependingOn, listOf, textsOf } from "../values";
import type { Argument, Item, Value } from "../values";

/** Gives a cache entry its first value. */
function setCacheDefault(run: Run, name: string, value: Value, hidesVariable: boolean = false): void {
  const isDefined = run.isDefined(run.cache.get(name));
  if (isDefined === true) return;
  run.branches.maybe(isDefined || undefined, () => {
    run.set(name, value, run.cache);
    if (hidesVariable && run.scope.get(name)) run.set(name, undefined);
  });
}

function set(run: Run, [variable, ...args]: readonly Argument[]): void {
  if (!variable) return;
  const name = variable.text;
  if (name.startsWith("ENV{")) return run.set(name.slice(4, -1), listOf(args.slice(0, 1)), run.environment);
  if (args.at(-1)?.text === "PARENT_SCOPE")
    return setInParent(run, name, args.length > 1 ? listOf(args.slice(0, -1)) : undefined);
  const isForced = args.at(-1)?.text === "FORCE";
  const cacheAt = args.length - (isForced ? 4 : 3);
  if (args[cacheAt]?.text !== "CACHE") return run.set(name, args.length > 0 ? listOf(args) : undefined);
  const value = listOf(args.slice(0, cacheAt));
  const hidesVariable = !isNew(run, "CMP0126");
  if (!isForced && args[cacheAt + 1].text !== "INTERNAL") return setCacheDefault(run, name, value, hidesVariable);
  run.set(name, value, run.cache);
  if (hidesVariable && run.scope.get(name)) run.set(name, undefined);
}

export function option(run: Run, [variable, , initial]: readonly Argument[]): void {
  if (!variable) return;
  const keepsVariable = isNew(run, "CMP0077");
  if (keepsVariable && run.isDefined(run.scope.get(variable.text)) === true) return;
  const truth = run.holes.test(run.holes.textOf(initial ? [initial] : []), (text) => /^(1|on|yes|true|y)$/i.test(text));
  setCacheDefault(run, variable.text, [run.holes.flag(truth, variable.at, "ON", "OFF")], !keepsVariable);
}

function parseArguments(run: Run, written: readonly Argument[]): void {
  const isFromCall = written[0]?.text === "PARSE_ARGV";
  const [prefix, ...lists] = written.slice(isFromCall ? 2 : 0, isFromCall ? 6 : 4);
  if (lists.length < 3) return;
  const given = isFromCall ? run.callArguments.slice(parseInt(written[1].text)) : written.slice(4);
  const [options, singles, multiples] = lists.map((list) => new Set(textsOf(listOf([list]))));
  const isKeyword = (text: string): boolean => options.has(text) || singles.has(text) || multiples.has(text);
  const found = new Map<string, Item[]>();
  const add = (key: string, items: Value): unknown => found.get(key)?.push(...items) ?? found.set(key, [...items]);
  // A keyword that may be absent leaves the one before it in force.
  let open: Item[] = [];
  for (const arg of run.holes.spread(listOf(given))) {
    if (isKeyword(arg.text)) {
      if (options.has(arg.text)) add(arg.text, [{ ...arg, text: "TRUE" }]);
      else if (singles.has(arg.text) && !arg.dependsOn) found.delete(arg.text);
      open = arg.dependsOn ? [arg, ...open.slice(0, 3)] : [arg];
      continue;
    }
    const doubt = open[0]?.dependsOn;
    for (const { text, dependsOn } of open.length > 0 ? open : [{ text: "", dependsOn: undefined }]) {
      const isFull = singles.has(text) && found.get(text)?.some((item) => !item.dependsOn);
      add(text === "" || options.has(text) || isFull ? "UNPARSED_ARGUMENTS" : text, dependingOn(doubt, [arg]));
      // A keyword and its values that were added together are absent together.
      if (dependsOn && dependsOn === arg.dependsOn) break;
    }
  }
  for (const name of options) {
    const marks = found.get(name);
    run.set(`${prefix.text}_${name}`, [run.holes.flag(run.isDefined(marks), run.site)]);
  }
  for (const name of [...singles, ...multiples, "UNPARSED_ARGUMENTS"])
    run.set(`${prefix.text}_${name}`, found.get(name));
  run.set(`${prefix.text}_KEYWORDS_MISSING_VALUES`, undefined);
}

/** Cuts a command line into words. A hole that stands for whole words, as an added ` -Wall` does, stays apart. */
export function wordsOf(run: Run, item: Item): Value {
  const { holes } = run;
  const spaced = item.text.replace(/[\uDB80-\uDBFF][\uDC00-\uDFFF]/g, (hole) => {
    const texts = textsOf(holes.alternativesOf({ text: hole, at: item.at }) ?? holes.choicesOf(hole)).filter(Boolean);
    const gapIf = (pattern: RegExp): string =>
      texts.length > 0 && texts.every((text) => pattern.test(text)) ? " " : "";
    return gapIf(/^[\s\uDB80-\uDBFF]/) + hole + gapIf(/\s$/);
  });
  run.budget.characters(item.at, spaced.length * 4);
  return splitCommand(spaced, "posix").flatMap((text) => {
    if (!hasHole(text)) return { ...item, text };
    const choices = holes.spread([{ ...item, text }]);
    return choices.flatMap((choice) =>
      choice.text === text ? choice : run.budget.nested(item.at, () => wordsOf(run, choice)),
    );
  });
}

function executeProcess(run: Run, args: readonly Argument[]): void {
  const outputs = "OUTPUT_VARIABLE ERROR_VARIABLE RESULT_VARIABLE RESULTS_VARIABLE OUTPUT_FILE";
  const others = "WORKING_DIRECTORY TIMEOUT INPUT_FILE ERROR_FILE OUTPUT_QUIET ERROR_QUIET COMMAND_ECHO ENCODING";
  const strips = "OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL";
  const groups = byKeyword(args, `COMMAND ${outputs} ${others} ${strips}`);
  const command = groups.get("COMMAND") ?? [];
  const answer = run.holes.doubtIn(command)
    ? undefined
    : run.context.machine.answer(textsOf(command), run.context.platform);
  const unknown = run.unknown(`the output of \`${textsOf(command).join(" ").slice(0, 60)}\``);
  if (!answer) run.lastProcess = unknown;
  const lineEnd = groups.has("OUTPUT_STRIP_TRAILING_WHITESPACE") ? "" : "\n";
  for (const keyword of outputs.split(" ")) {
    const name = groups.get(keyword)?.[0]?.text;
    if (name === undefined) continue;
    if (keyword === "OUTPUT_FILE") run.written.set(run.resolve(name, run.directory.binary), run.unknownValue(unknown));
    else if (!answer) run.set(name, run.unknownValue(unknown));
    else if (keyword === "OUTPUT_VARIABLE") run.set(name, answer.output + lineEnd);
    else run.set(name, keyword === "ERROR_VARIABLE" ? "" : answer.succeeds ? "0" : "1");
  }
}

/** For a command whose results only running it would give. `results` picks the variables that it sets. */
function setsUnknown(what: string, results: (args: readonly Argument[]) => readonly Argument[]): Handler {
  return (run, args) => {
    for (const { text } of results(args))
      if (!Object.hasOwn(run.context.variables, text)) run.set(text, run.unknownValue(`${what} \`${text}\``));
  };
}

function afterKeywords(args: readonly Argument[]): Argument[] {
  return args.filter((_, i) => /(_VARIABLE|^RESULT|_VALUE)$/.test(args[i - 1]?.text ?? ""));
}

const cmakeLanguage: Handler = (run, args, command) => {
  const [verb, first, ...rest] = args;
  if (verb?.text === "CALL" && first) call(run, first.text.toLowerCase(), rest, command);
  else if (verb?.text === "EVAL" && !run.holes.doubtIn(rest)) {
    const { commands, failure } = parseScript("", textsOf(rest).join(" "));
    if (failure) run.markUnread(run.unknown("code that `cmake_language` could not read"));
    else runBlock(run, commands);
  } else if (verb?.text === "EVAL") run.markUnread(run.unknown("the code that `cmake_language` runs"));
  else if (verb?.text === "DEFER") run.directory.unread ??= run.unknown("a deferred call");
  else runUnknownCommand(run, args.slice(1), command);
};

export const VARIABLE_COMMANDS: Handlers = {
  set,
  option,
  cmake_parse_arguments: parseArguments,
  cmake_language: cmakeLanguage,
  execute_process: executeProcess,
  unset(run, [variable, where]) {
    if (!variable) return;
    if (variable.text.startsWith("ENV{")) run.set(variable.text.slice(4, -1), [], run.environment);
    else if (where?.text === "PARENT_SCOPE") setInParent(run, variable.text, undefined);
    else run.set(variable.text, undefined, where?.text === "CACHE" ? run.cache : run.scope);
  },
  separate_arguments(run, [variable, mode, ...rest]) {
    if (!variable) return;
    const value = mode ? listOf(rest.slice(-1)) : run.get(variable.text);
    if (value)
      run.set(
        variable.text,
        value.flatMap((item) => wordsOf(run, item)),
      );
  },
  message(run, [mode]) {
    if (mode?.text !== "FATAL_ERROR" && mode?.text !== "SEND_ERROR") return;
    // A package that is missing here is taken as found, with unknown values.
    if (run.scope.get("CMAKE_FIND_PACKAGE_NAME")) return;
    if (run.branches.doubt) run.branches.markFatal();
    else run.directories[0].unread ??= run.unknown("the settings with which the script does not stop with an error");
  },
  try_compile: setsUnknown("the compiler test", (args) => [...args.slice(0, 1), ...afterKeywords(args)]),
  try_run: setsUnknown("the compiler test", (args) => [...args.slice(0, 2), ...afterKeywords(args)]),
  exec_program: setsUnknown("the output in", afterKeywords),
  cmake_host_system_information: setsUnknown("the fact about this machine in", afterKeywords),
  site_name: setsUnknown("the machine's name in", (args) => args),
  build_command: setsUnknown("the command in", (args) => args.slice(0, 1)),
  get_test_property: setsUnknown("the test's property in", (args) => args.slice(-1)),
};
