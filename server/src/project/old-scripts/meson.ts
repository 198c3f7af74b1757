/** The targets of a `meson.build` and of those in its `subdir`s. */
import { folderOf, normalizePath } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import { Branches } from "./reading";
import type { ScriptTarget, Word } from "./reading";

const TOKEN = /#[^\r\n]*|'''[^]*?'''|'(?:\\.|[^'\\\r\n])*'|[()[\]{}\n]|[+=!<>]?=|\w+/g;
const TARGET_FUNCTION = /^(executable|(shared_|static_)?library|shared_module|both_libraries)$/;
/** Starts a word that stands for a target, by its number, where others are paths. */
const TARGET_MARK = "\0";

/** Adds each script that it reads to `seen`. */
export function readMesonTargets(top: string, files: SourceFiles, seen: Set<string>): ScriptTarget[] {
  const targets: ScriptTarget[] = [];
  const variables = new Map<string, Word[]>();
  const branches = new Branches();

  const declare = (kind: string, words: Word[], folder: string): Word => {
    const target: ScriptTarget = { isLibrary: kind === "static_library", sources: [], links: [] };
    for (const { text, branch } of branches.mark(words)) {
      if (text[0] === TARGET_MARK) target.links.push({ target: targets[Number(text.slice(1))], branch });
      else target.sources.push({ text: normalizePath(text, folder), branch });
    }
    return { text: TARGET_MARK + (targets.push(target) - 1), branch: "" };
  };

  /** An expression stands for all the strings, variables and targets in it. */
  const evaluate = (tokens: string[], folder: string): Word[] => {
    const called = tokens.find((_, i) => tokens[i + 1] === "(" && TARGET_FUNCTION.test(tokens[i]));
    const isAnchored = tokens.includes("files");
    const words = tokens.flatMap((token): Word[] => {
      if (token[0] !== "'") return variables.get(token) ?? [];
      const text = token.slice(1, -1);
      return [{ text: isAnchored ? normalizePath(text, folder) : text, branch: "" }];
    });
    return called ? [declare(called, words, folder)] : words;
  };

  const read = (script: string): void => {
    if (seen.has(script) || !files.isFile(script)) return;
    seen.add(script);
    const folder = folderOf(script);
    for (const tokens of statementsIn(files.read(script) ?? "")) {
      const [first, operator] = tokens;
      if (first === "if") branches.enter();
      else if (first === "else" || first === "elif") branches.next();
      else if (first === "endif") branches.leave();
      else if (first === "subdir") read(`${normalizePath(tokens.at(2)?.slice(1, -1) ?? "", folder)}/meson.build`);
      else if (operator === "=" || operator === "+=") {
        const [old, words] = [variables.get(first), evaluate(tokens.slice(2), folder)];
        variables.set(first, operator === "=" ? branches.assign(old, words) : branches.append(old, words));
      } else evaluate(tokens, folder);
    }
  };
  read(top);
  return targets;
}

function* statementsIn(text: string): Generator<string[]> {
  let tokens: string[] = [];
  let depth = 0;
  for (const [token] of `${text}\n`.matchAll(TOKEN)) {
    depth += Number("([{".includes(token)) - Number(")]}".includes(token));
    if (token !== "\n" && token[0] !== "#") tokens.push(token);
    else if (depth <= 0 && tokens.length > 0) {
      yield tokens;
      tokens = [];
    }
  }
}
