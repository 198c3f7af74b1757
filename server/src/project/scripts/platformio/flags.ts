/** Reads `build_flags` and its kin, and parts them between compiler and linker. */
import { splitCommand } from "../../flags/command-line";
import { gnuArguments } from "../commands/arguments";
import { CommandBuild } from "../commands/command-build";
import { literalWord, placeOf, plain, quoted, sliceText, wordOf } from "../commands/text";
import type { Text, Word } from "../commands/text";
import { doubtOfOption } from "../commands/steps";
import type { LinkWord, Unknown } from "../evaluation";
import type { Environment } from "./environment";

export interface Flags {
  args: string[];
  words: LinkWord[];
  unknowns: { flags: Unknown[]; link: Unknown[] };
}

const WORD = /(?:[^\s"'\\]+|\\[^]?|'[^']*'?|"(?:[^"\\]+|\\[^]?)*"?)+/g;

/** A relative folder starts at `base`. */
export function flagsOf(lines: readonly Text[], base: string, environment: Environment): Flags {
  const flags: Flags = { args: [], words: [], unknowns: { flags: [], link: [] } };
  const args = joinOptions(lines.flatMap((line) => wordsOfLine(line, environment)));
  const { list } = gnuArguments({ tool: "ld", program: literalWord("ld"), args, isUnderLibtool: false });
  for (const { word, role } of list) {
    const { context } = environment.search;
    const text = word.text.replace(
      /^(-[IL])(.+)/,
      (_, option: string, folder: string) => option + context.resolve(folder.replaceAll("\\", "/"), base),
    );
    const at = placeOf(word);
    const unknown =
      role === "unknown"
        ? (word.unknown ?? { what: `the contents of ${quoted(text.slice(1))}`, at: at ?? environment.section.at })
        : doubtOfOption(word);
    const isCompilers = role === "compile" || role === "both" || role === "unknown";
    if (unknown && isCompilers) flags.unknowns.flags.push(unknown);
    if (unknown && role !== "compile") flags.unknowns.link.push(unknown);
    if (unknown) continue;
    if (isCompilers) flags.args.push(text);
    if (role !== "compile") flags.words.push({ text, at, placedAt: word.pieces[0]?.placedAt });
  }
  return flags;
}

/** `-D NAME` becomes one word, so that `build_unflags` can take it away whole. */
function joinOptions(words: readonly Word[]): Word[] {
  const joined: Word[] = [];
  for (const word of words) {
    const last = joined.at(-1);
    if (last && /^-[DUILl]$/.test(last.text)) joined[joined.length - 1] = wordOf([...last.pieces, ...word.pieces]);
    else joined.push(word);
  }
  return joined;
}

function wordsOfLine(written: Text, environment: Environment): Word[] {
  const { context, budget } = environment.search;
  const at = written.find((piece) => piece.text.trim() !== "")?.at ?? environment.section.at;
  let line = written;
  if (plain(line).trimStart().startsWith("!")) {
    const command = sliceText(line, plain(line).indexOf("!") + 1);
    const output = new CommandBuild(context, budget).shell.outputOf(command, { directory: environment.folder, at });
    if (output.unknown) return [wordOf([output])];
    line = [output];
  }
  return [...plain(line).matchAll(WORD)].map(({ 0: raw, index }) => {
    budget.step(at, 1 + line.length / 16);
    const pieces = sliceText(line, index, index + raw.length).filter(({ text }) => text !== "");
    // A backslash in a Windows path escapes nothing that matters.
    const unquoted = splitCommand(raw.replace(/\\(?=[\w.])/g, "\\\\"), "posix")
      .join("")
      .replace(/^(-[DUI]) +/, "$1");
    let unknown: Unknown | undefined;
    const text = unquoted.replace(/\$([A-Z][A-Z_]*)/g, (reference, name: string) => {
      const value = variableOf(name, environment);
      if (value === undefined) unknown ??= { what: `the value of ${quoted(reference)}`, at };
      return value ?? reference;
    });
    return wordOf([{ ...pieces[0], text, unknown }]);
  });
}

function variableOf(name: string, environment: Environment): string | undefined {
  const folder = /^PROJECT_?(SRC|INCLUDE|LIBDEPS|BUILD|CORE|PACKAGES)_DIR$/.exec(name)?.[1];
  if (folder) return environment.folderOf(`${folder.toLowerCase()}_dir`);
  // Which number it is changes no meaning.
  if (name === "UNIX_TIME") return "1000000000";
  if (name === "PROJECT_DIR") return environment.folder;
  if (name === "BOARD") return environment.text("board");
  return name === "PIOENV" ? environment.name : undefined;
}
