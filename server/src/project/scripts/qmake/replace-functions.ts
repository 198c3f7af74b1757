/** qmake's built-in functions that give a value. */
import { posix } from "node:path";
import { isInside, nameOf, relativeTo } from "../../../workspace/paths";
import type { ScriptPlace, Unknown } from "../evaluation";
import { nameMatcher } from "../glob";
import { splitCommand } from "../../flags/command-line";
import type { CommandAnswer } from "../../installed/machine";
import { matches, replaceIn } from "./patterns";
import { Project } from "./project";
import { callFunction, runFile } from "./statements";
import { doubtIn, joined, textOf, unknownWord, withoutRepeats, wordsAt } from "./words";
import type { Word, Words } from "./words";

export interface Call {
  project: Project;
  /** Each argument as one text. All are known. */
  args: string[];
  at: ScriptPlace;
}

/** Undefined where odrlint cannot tell. */
type Result = readonly string[] | Words | undefined;

const ESCAPES: Partial<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };

/** These take the name of a variable, and treat each of its words alone, so a doubt stays with its word. */
const OF_EACH_WORD = new Map<string, (text: string, call: Call) => string | undefined>(
  Object.entries({
    basename: (text) => nameOf(text),
    dirname: (text) => text.slice(0, Math.max(0, text.lastIndexOf("/"))),
    section: (text, { args: [, separator = "", first, last = "-1"] }) =>
      slice(text.split(separator), Number(first), Number(last)).join(separator),
    replace: (text, { project, args: [, pattern = "", replacement = ""], at }) =>
      replaceIn(project, text, { pattern, replacement }, at),
    find: (text, { project, args: [, pattern = ""], at }) => {
      const isMatch = matches(project, text, pattern, at);
      return isMatch === false ? "" : isMatch && text;
    },
  } satisfies Record<string, (text: string, call: Call) => string | undefined>),
);

/** These take the name of a variable, and need all its words. */
const OF_VARIABLE = new Map<string, (words: Words, call: Call) => Result>(
  Object.entries({
    first: (words) => words.slice(0, 1),
    last: (words) => words.slice(-1),
    size: (words) => [String(words.length)],
    member: (words, { args }) => member(words, args),
    reverse: (words) => words.toReversed(),
    sorted: (words) => words.toSorted((a, b) => Number(a.text > b.text) - Number(a.text < b.text)),
    join: (words, { project, args: [, glue = "", before = "", after = ""], at }) => {
      project.build.budget.characters(at, glue.length * words.length);
      return words.length > 0 ? [before + textOf(words, glue) + after] : [];
    },
    split: (words, { args: [, separator = " "] }) => words.flatMap(({ text }) => text.split(separator)).filter(Boolean),
    take_first: (words, { project, args }) => (project.set(args[0], words.slice(1)), words.slice(0, 1)),
    take_last: (words, { project, args }) => (project.set(args[0], words.slice(0, -1)), words.slice(-1)),
  } satisfies Record<string, (words: Words, call: Call) => Result>),
);

const OF_TEXTS = new Map<string, (call: Call) => Result>(
  Object.entries({
    eval: ({ project, args, at }) => project.read(args[0], at),
    unique: ({ project, args, at }) => withoutRepeats(project.read(args[0], at)),
    lower: ({ args }) => args.map((text) => text.toLowerCase()),
    upper: ({ args }) => args.map((text) => text.toUpperCase()),
    title: ({ args }) => args.map((text) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase()),
    escape_expand: ({ args }) =>
      args.map((text) => text.replace(/\\([ntr])/g, (all, sign: string) => ESCAPES[sign] ?? all)),
    re_escape: ({ args }) => args.map((text) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")),
    sprintf: ({ project, args: [format, ...values], at }) => {
      project.build.budget.characters(at, format.length * values.join("").length);
      return [format.replace(/%(\d)/g, (all, digit: string) => values[Number(digit) - 1] ?? all)];
    },
    str_size: ({ args }) => [String(args[0].length)],
    str_member: ({ args }) => [member([...args[0]], args).join("")],
    num_add: ({ args }) => [String(args.reduce((sum, text) => sum + Number(text), 0))],
    absolute_path: ({ project, args }) => [absolutePath(project, args[0], args[1])],
    relative_path: ({ project, args }) => [
      relativeTo(absolutePath(project, args[1] ?? ""), absolutePath(project, args[0], args[1])) || ".",
    ],
    clean_path: ({ args }) => [posix.normalize(args[0].replaceAll("\\", "/")).replace(/(?<=.)\/$/, "")],
    shell_path: ({ args }) => args,
    system_path: ({ args }) => args,
    shell_quote: ({ args }) => args.map(shellQuoted),
    system_quote: ({ args }) => args.map(shellQuoted),
    shadowed: ({ project, args }) => {
      const { top, context } = project.build;
      const path = absolutePath(project, args[0]);
      return isInside(path, top) ? [context.resolve(relativeTo(top, path), context.buildDir)] : [];
    },
    files: (call) => {
      call.project.build.usesGlobs = true;
      return filesLike(call, call.args[0], /^(true|[1-9]\d*)$/i.test(call.args[1] ?? ""));
    },
    cat: ({ project, args: [file, mode = "true"] }) => {
      const text = project.build.context.read(absolutePath(project, file));
      if (text === undefined || mode === "blob") return text === undefined ? undefined : [text];
      if (mode === "lines") return text.split(/\r?\n/).filter(Boolean);
      return mode === "true" && !/["']/.test(text) ? text.split(/\s+/).filter(Boolean) : undefined;
    },
    fromfile: (call) => variableOfFile(call),
    system: (call) => {
      const answer = call.args.length === 1 ? answerCommand(call) : undefined;
      if (call.args[2]) call.project.set(call.args[2], [unknownWord(resultOf(call))]);
      return answer?.succeeds ? answer.output.split(/\s+/).filter(Boolean) : undefined;
    },
  } satisfies Record<string, (call: Call) => Result>),
);

/** They set no variable, so only their value is unknown. */
const WITHOUT_EFFECT =
  /^(getenv|prompt|format_number|val_escape|enumerate_vars|(re)?(solve|sort)_depends|read_registry|qt[A-Z5]\w+|pkgConfigExecutable)$/;

export function callReplace(project: Project, name: string, values: Words[], at: ScriptPlace): Words {
  const body = project.functions.defineReplace.get(name);
  if (body) return callFunction(project, body, values, at);
  if (name === "quote") return values.flatMap((words) => (words.length > 0 ? joined(words, at) : []));
  if (name === "list") {
    const variable = `(list at ${at.file}:${at.start})`;
    project.set(variable, values.flat());
    return wordsAt(at, [variable]);
  }
  const doubt = doubtIn(values.flat());
  if (doubt) return [unknownWord(doubt)];
  const call = { project, args: values.length > 0 ? values.map((words) => textOf(words)) : [""], at };
  if (name === "qtLibraryTarget") return values.flat();
  const result = callBuiltIn(name, call);
  if (result) return result.map((each): Word => (typeof each === "string" ? { text: each, at } : each));
  const unknown = resultOf(call);
  const isKnown = OF_TEXTS.has(name) || OF_VARIABLE.has(name) || WITHOUT_EFFECT.test(name);
  if (!isKnown) project.doubts.push(unknown);
  return [unknownWord(unknown)];
}

function callBuiltIn(name: string, call: Call): Result {
  const { project, args, at } = call;
  const [ofEachWord, ofVariable] = [OF_EACH_WORD.get(name), OF_VARIABLE.get(name)];
  if (!ofEachWord && !ofVariable) return OF_TEXTS.get(name)?.(call);
  const words = project.read(args[0], at);
  project.build.budget.characters(
    at,
    words.reduce((sum, { text }) => sum + 32 + text.length, 0),
  );
  const doubt = doubtIn(words);
  if (ofVariable) return doubt ? [unknownWord(doubt)] : ofVariable(words, call);
  return words.flatMap((word) => {
    const text = word.unknown ? undefined : ofEachWord?.(word.text, call);
    if (text === undefined) return unknownWord(word.unknown ?? resultOf(call));
    return text === "" ? [] : { ...word, text };
  });
}

export function resultOf({ project, at }: Call): Unknown {
  return project.unknownAt(at, (code) => `the result of ${code}`);
}

export function answerCommand({ project, args }: Call): CommandAnswer | undefined {
  const { machine, platform } = project.build.context;
  const command = args[0].replace(/2> ?(\/dev\/null|&1)/, "");
  return /[|&;$`<>]/.test(command) ? undefined : machine.answer(splitCommand(command, "posix"), platform);
}

export function absolutePath(project: Project, path: string, base: string = ""): string {
  const { context } = project.build;
  return context.resolve(path, context.resolve(base, project.currentFolder));
}

/** A wildcard stands only in the last part. The names keep the folder as it was written. */
export function filesLike({ project, at }: Call, pattern: string, isRecursive: boolean): string[] {
  const { context, budget } = project.build;
  const written = pattern.replaceAll("\\", "/");
  const name = nameOf(written);
  const fits = nameMatcher(name);
  const found: string[] = [];
  const folders = [written.slice(0, written.length - name.length)];
  for (const folder of folders) {
    const entries = context.entriesOf(absolutePath(project, folder));
    budget.step(at, 100 + entries.length);
    for (const entry of entries) {
      if (isRecursive && entry.isFolder && entry.name[0] !== ".") folders.push(`${folder}${entry.name}/`);
      if (fits(entry.name)) found.push(folder + entry.name);
    }
  }
  return found;
}

/** Evaluates the file of `fromfile` or `infile` apart. */
export function variableOfFile({ project, args: [written, name = ""], at }: Call): Words | undefined {
  const file = absolutePath(project, written);
  const other = new Project(project.build, file, project.outputFolder);
  return runFile(other, file, at) && other.doubts.length === 0 ? other.read(name, at) : undefined;
}

function member<Item>(items: readonly Item[], [, first = "0", last]: string[]): Item[] {
  const range = first.split("..");
  const [from, to] = [range[0], last ?? range[1] ?? range[0]].map(Number).map((i) => (i < 0 ? i + items.length : i));
  if (Math.min(from, to) < 0 || Math.max(from, to) >= items.length) return [];
  return from <= to ? items.slice(from, to + 1) : items.slice(to, from + 1).reverse();
}

function slice(parts: string[], first: number, last: number): string[] {
  return parts.slice(first, last === -1 ? undefined : last + 1);
}

function shellQuoted(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
