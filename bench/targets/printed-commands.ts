/** Reads the commands that `make -n -w` prints. It shares no code with odrlint's reading of recipes, which it judges. */
import { basename, resolve } from "node:path";

export interface PrintedCommand {
  directory: string;
  /** From the program on, without quotes, and without what only launches it. */
  words: string[];
}

const TOKEN = /(?:\\.|'[^']*'|"(?:\\.|[^"\\])*"|`[^`]*`|\$\([^()]*\)|[^\s;&|()])+|[;&|()]/g;
const QUOTED = /\\(.)|'([^']*)'|"((?:\\.|[^"\\])*)"/g;
const BEFORE_PROGRAM = /^(\w+=.*|if|then|else|do|\{|!|ccache|env|time|exec)$/;
const CHANGE_OF_FOLDER = /^\S*make(?:\[\d+\])?: (Entering|Leaving) directory ['`](.*)'$/;

export function printedCommands(output: string, start: string): PrintedCommand[] {
  const commands: PrintedCommand[] = [];
  const folders = [start];
  for (const line of output.replaceAll("\\\n", " ").split("\n")) {
    const change = CHANGE_OF_FOLDER.exec(line);
    if (!change) commands.push(...commandsOfLine(line, folders[folders.length - 1]));
    else if (change[1] === "Entering") folders.push(change[2]);
    else folders.pop();
  }
  return commands;
}

function commandsOfLine(line: string, start: string): PrintedCommand[] {
  const commands: PrintedCommand[] = [];
  const outside: string[] = [];
  let directory = start;
  let words: string[] = [];
  const tokens = [...(line.match(TOKEN) ?? [])];
  const comment = tokens.findIndex((token) => token.startsWith("#"));
  for (const token of [...(comment < 0 ? tokens : tokens.slice(0, comment)), ";"]) {
    if (!/^[;&|()]$/.test(token)) {
      if (words.length > 0 || !BEFORE_PROGRAM.test(token)) words.push(token.replace(QUOTED, "$1$2$3"));
      continue;
    }
    if (words[0] === "cd") directory = resolve(directory, words[1] ?? ".");
    else if (words.length > 0) commands.push({ directory, words });
    words = [];
    if (token === "(") outside.push(directory);
    if (token === ")") directory = outside.pop() ?? directory;
  }
  return commands;
}

export function isCompiler(program: string): boolean {
  return /(^|-)(cc|c\+\+|gcc|g\+\+|clang|clang\+\+|c89|c99)(-[\d.]+)?$/.test(basename(program));
}

export function isArchiver(program: string): boolean {
  return /(^|-)ar$/.test(basename(program));
}
