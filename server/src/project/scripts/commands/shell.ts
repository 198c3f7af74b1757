/** Follows shell text to the simple commands that it would start. Where a test is unknown, both ways are followed. */
import type { Budget } from "../budget";
import type { ScriptContext } from "../context";
import type { ScriptPlace, Unknown } from "../evaluation";
import { hasWildcard, nameMatcher } from "../glob";
import { answerBuiltin } from "./shell-builtins";
import { ShellParser } from "./shell-syntax";
import type { ShellNode, ShellWord, WordPart } from "./shell-syntax";
import { dependingOn, doubtIn, guessed, joinWords, plain, quoted, sliceText, unknownPiece, wordOf } from "./text";
import type { Piece, Text, Word } from "./text";

/** Where and on what terms a command runs. */
export interface Setting {
  directory: string;
  /** The command's place, for words that have none. */
  at: ScriptPlace;
  /** It runs only if this turns out a certain way. */
  dependsOn?: Unknown;
  /** `directory` is only a stand-in. */
  unknownDirectory?: Unknown;
  environment?: (name: string) => Text | undefined;
}

export interface SimpleCommand extends Setting {
  words: readonly Word[];
  /** The variables that the shell text itself exports to it. */
  assignments?: ReadonlyMap<string, Text>;
  /** The file after `>`. */
  outputFile?: Word;
}

export interface ShellHost {
  context: ScriptContext;
  budget: Budget;
  /** True for a step of the build, which is taken to succeed. */
  start(command: SimpleCommand): boolean;
  /** What a word with a wildcard becomes. */
  glob(word: Word, setting: Setting): Word[];
  /** The files that the commands so far have made, and that fit an absolute pattern. */
  madeFiles(pattern: string, at: ScriptPlace): string[];
  isMade(path: string): boolean;
}

interface Status {
  succeeds: boolean;
  unknown?: Unknown;
  /** It was run for its answer. Any other command before `&&` must succeed, or there is no build. */
  isTest?: boolean;
}

interface State extends Setting {
  variables: Map<string, Text>;
  exported: Map<string, Text>;
  hasExited?: boolean;
  /** Set where the output is wanted, and no command is a step of the build. */
  capture?: { output: string; unknown?: Unknown };
}

const SUCCESS: Status = { succeeds: true };
/** How `pkg-config`, `wx-config`, `llvm-config` and their kin are asked for options. */
const ASKS_FOR_OPTIONS = /\s--(\w*flags|\w*libs|static-libs|system-libs|includes)\b/;
const SHELL = /^(\/usr)?(\/bin\/)?(ba|da)?sh$/;

export class Shell {
  constructor(readonly host: ShellHost) {}

  run(text: Text, setting: Setting): void {
    this.script(text, { ...setting, variables: new Map(), exported: new Map() });
  }

  /** What the text prints, without its last line ends: one piece, which may be unknown. */
  outputOf(text: Text, setting: Setting, variables: ReadonlyMap<string, Text> = new Map()): Piece {
    const capture: State["capture"] = { output: "" };
    const state = { ...setting, variables: new Map(variables), exported: new Map(), hasExited: false, capture };
    const { succeeds } = this.script(text, state);
    const command = plain(text);
    const isOptions = ASKS_FOR_OPTIONS.test(command);
    // A package that is not installed here is still one that the build needs.
    if (!capture.unknown && (succeeds || !isOptions)) return { text: capture.output.trimEnd(), at: setting.at };
    return { ...unknownPiece({ what: `the output of ${quoted(command)}`, at: setting.at }), isOptions };
  }

  private script(text: Text, state: State): Status {
    const { budget, context } = this.host;
    const parser = new ShellParser(text, { budget, at: state.at }, context.platform.system === "windows");
    return budget.nested(state.at, () => this.node(parser.parse(), state));
  }

  private node(node: ShellNode, state: State): Status {
    if (state.hasExited) return SUCCESS;
    this.host.budget.step(state.at);
    switch (node.kind) {
      case "simple":
        return this.simple(node, state);
      case "sequence":
        return node.nodes.reduce((last, each) => (state.hasExited ? last : this.node(each, state)), SUCCESS);
      case "subshell":
        return this.node(node.nodes[0], subshellOf(state));
      case "pipeline":
        for (const each of node.nodes) this.node(each, subshellOf(state));
        return unknownStatus("a pipeline", state);
      case "not": {
        const status = this.node(node.node, state);
        return { ...status, succeeds: !status.succeeds, isTest: true };
      }
      case "chain":
        return this.chain(node, state);
      case "if": {
        const { succeeds, unknown } = this.node(node.test, state);
        const branches = unknown ? [node.then, node.otherwise] : [succeeds ? node.then : node.otherwise];
        return branches.map((branch) => (branch ? this.perhaps(branch, state, unknown) : SUCCESS))[0];
      }
      case "for":
        for (const word of node.words.flatMap((each) => this.fields(each, state))) {
          state.variables.set(node.name, word.pieces);
          this.perhaps(node.body, state, word.dependsOn);
        }
        return SUCCESS;
      case "case":
        return this.selection(node, state);
      case "repeated":
        return this.perhaps(node.body, state, unknownStatus("a loop or function of the shell", state).unknown);
    }
  }

  /** What a command that may not run changes is unknown afterwards. */
  private perhaps(node: ShellNode, state: State, dependsOn: Unknown | undefined): Status {
    if (!dependsOn) return this.node(node, state);
    if (state.capture) state.capture.unknown ??= dependsOn;
    const inner = { ...subshellOf(state), dependsOn: state.dependsOn ?? dependsOn };
    const status = this.node(node, inner);
    for (const [name, value] of inner.variables)
      if (value !== state.variables.get(name)) state.variables.set(name, guessed(value, dependsOn));
    if (inner.directory !== state.directory) state.unknownDirectory ??= dependsOn;
    return { ...status, unknown: dependsOn };
  }

  private chain({ first, rest }: ShellNode & { kind: "chain" }, state: State): Status {
    let status = this.node(first, state);
    for (const [i, { operator, node }] of rest.entries()) {
      const mayFail = status.isTest || rest[i + 1]?.operator === "||";
      if (!status.unknown) status = status.succeeds === (operator === "&&") ? this.node(node, state) : status;
      else if (operator === "&&" && !mayFail) status = { unknown: status.unknown, ...this.node(node, state) };
      else status = { ...this.perhaps(node, state, status.unknown), isTest: operator === "&&" };
    }
    return status;
  }

  private selection({ word, arms }: ShellNode & { kind: "case" }, state: State): Status {
    const value = this.joined(word, state);
    for (const { patterns, body } of arms) {
      const texts = patterns.map((pattern) => this.joined(pattern, state));
      const unknown = doubtIn([...value, ...texts.flat()]);
      // A wildcard here matches a slash, and no text at all.
      const flat = (text: Text): string => `x${plain(text).replaceAll("/", ":")}`;
      if (unknown) this.perhaps(body, state, unknown);
      else if (texts.some((text) => nameMatcher(flat(text))(flat(value)))) return this.node(body, state);
    }
    return SUCCESS;
  }

  private simple(node: ShellNode & { kind: "simple" }, state: State): Status {
    const assignments = new Map(state.exported);
    let first = 0;
    for (let name; first < node.words.length && (name = assignedName(node.words[first])); first++) {
      const value = sliceText(this.joined(node.words[first], state), name.length + 1);
      assignments.set(name, value);
      if (node.words.every(assignedName)) state.variables.set(name, value);
    }
    const words: Word[] = [];
    for (const word of node.words.slice(first)) for (const field of this.fields(word, state)) words.push(field);
    this.host.budget.step(state.at, 10 + words.length / 2);
    if (words.length === 0) return SUCCESS;
    const outputFile = node.outputFile && wordOf(this.joined(node.outputFile, state));
    const status = this.ownCommand(words, state) ?? this.answered(words, state, outputFile ? undefined : node);
    if (status) return status;
    const { directory, at, dependsOn, unknownDirectory, environment } = state;
    const command = { directory, at, dependsOn, unknownDirectory, environment, words, assignments, outputFile };
    if (!state.capture && this.host.start(command)) return SUCCESS;
    const isTest = /^(test|\[\[?|grep|cmp|diff|which|command|type)$/.test(words[0].text);
    return { ...unknownStatus(quoted(plain(joinWords(words.slice(0, 20)))), state), isTest };
  }

  /** The commands that change the shell itself. */
  private ownCommand([{ text: name }, ...args]: readonly Word[], state: State): Status | undefined {
    if (name === "cd" && args.length === 1 && args[0].text !== "-") {
      state.directory = this.host.context.resolve(args[0].text, state.directory);
      state.unknownDirectory ??= args[0].unknown;
    } else if (name === "cd" || name === "pushd" || name === "popd") {
      state.unknownDirectory ??= { what: `the folder after ${quoted(name)}`, at: state.at };
    } else if (name === "export") {
      for (const { text, pieces } of args) {
        const [variable] = text.split("=");
        if (variable !== text) state.variables.set(variable, sliceText(pieces, variable.length + 1));
        state.exported.set(variable, state.variables.get(variable) ?? state.environment?.(variable) ?? []);
      }
    } else if (name === "exit") state.hasExited = true;
    else if (SHELL.test(name) && args[0]?.text === "-c" && args.length === 2)
      return this.script(args[1].pieces, subshellOf(state));
    else return undefined;
    return SUCCESS;
  }

  /** `printing` is undefined if the output goes to a file. */
  private answered(words: readonly Word[], state: State, printing?: { mergesErrors?: boolean }): Status | undefined {
    if (state.unknownDirectory || words.some((word) => word.unknown ?? word.dependsOn)) return undefined;
    const { context } = this.host;
    const args = words.map(({ text }) => text);
    const own = answerBuiltin(args, { context, directory: state.directory, isMade: (path) => this.host.isMade(path) });
    const answer = own ?? context.machine.answer(args, context.platform);
    if (!answer || (!own && !answer.succeeds && printing?.mergesErrors)) return undefined;
    if (state.capture && printing)
      state.capture.output += own || answer.output === "" ? answer.output : `${answer.output}\n`;
    return { succeeds: answer.succeeds };
  }

  private expanded(part: WordPart, state: State): Text {
    if (part.kind === "text") return part.pieces;
    const written = part.kind === "output" ? part.command : part.pieces;
    const first: Piece | undefined = written.find((piece) => piece.at && piece.text.trim());
    const at = spanOf(written) ?? state.at;
    if (part.kind === "output") {
      const output = this.outputOf(part.command, { ...state, at }, state.variables);
      return dependingOn([{ ...output, placedAt: first?.placedAt }], first?.dependsOn);
    }
    const value = part.name === "PWD" ? [{ text: state.directory, at, unknown: state.unknownDirectory }] : undefined;
    const found = state.variables.get(part.name) ?? value ?? state.environment?.(part.name);
    this.host.budget.characters(at, found ? plain(found).length + 64 * found.length : 0);
    return found ?? [unknownPiece({ what: `the value of ${quoted(plain(written))}`, at })];
  }

  private joined(word: ShellWord, state: State): Text {
    return word.flatMap((part) => this.expanded(part, state));
  }

  /** The arguments that one word gives, once values are cut at white space and wildcards expanded. */
  private fields(word: ShellWord, state: State): Word[] {
    const [only] = word;
    if (word.length === 1 && only.kind === "text" && !hasWildcard(plain(only.pieces))) return [wordOf(only.pieces)];
    const fields: Word[] = [];
    let pieces: Piece[] | undefined;
    let isPattern = false;
    const endField = (): void => {
      if (pieces)
        for (const field of isPattern ? this.host.glob(wordOf(pieces), state) : [wordOf(pieces)]) fields.push(field);
      [pieces, isPattern] = [undefined, false];
    };
    for (const part of word) {
      if (part.isQuoted) pieces ??= [];
      for (const piece of this.expanded(part, state)) {
        const runs = part.isQuoted || part.kind === "text" ? [piece.text] : piece.text.split(/\s+/);
        for (const [i, text] of runs.entries()) {
          if (i > 0) endField();
          if (text !== "" || (piece.unknown && runs.length === 1)) (pieces ??= []).push({ ...piece, text });
          isPattern ||= !part.isQuoted && hasWildcard(text);
        }
      }
    }
    endField();
    return fields;
  }
}

function subshellOf(state: State): State {
  return { ...state, variables: new Map(state.variables), exported: new Map(state.exported) };
}

function unknownStatus(command: string, state: State): Status {
  const unknown = { what: `the result of ${command}`, at: state.at };
  if (state.capture) state.capture.unknown ??= unknown;
  return { succeeds: true, unknown };
}

function assignedName([first]: ShellWord): string | undefined {
  return first?.kind === "text" && !first.isQuoted ? /^([A-Za-z_]\w*)=/.exec(plain(first.pieces))?.[1] : undefined;
}

/** From the first word to the last, if they were written together. */
function spanOf(text: Text): ScriptPlace | undefined {
  const places = text.flatMap(({ at, text }) => (at && text.trim() ? at : []));
  const [first, last] = [places.at(0), places.at(-1)];
  if (!first || !last) return undefined;
  const isTogether =
    last.file === first.file && last.end > first.start && last.end - first.start <= plain(text).length + 4;
  return isTogether ? { ...first, end: last.end } : first;
}
