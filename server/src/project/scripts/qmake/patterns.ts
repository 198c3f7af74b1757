/** The regular expressions of a script. One that could take long is not run, and its answer is unknown. */
import type { ScriptPlace } from "../evaluation";
import type { Project } from "./project";
import { unknownWord } from "./words";
import type { Word, Words } from "./words";

/** How many ways a match may have to try. */
const MOST_TRIES = 10_000_000;

function compile(project: Project, pattern: string, flags: string, text: string, at: ScriptPlace): RegExp | undefined {
  const signs = pattern.replace(/\\[^1-9]|\[\^?\]?[^\]]*\]/g, "x").replaceAll("(?:", "(");
  if (pattern.length > 500 || /\)[*+{]|\\/.test(signs)) return undefined;
  const count = (sign: RegExp, within: string = signs): number => within.match(sign)?.length ?? 0;
  const choices = signs.split("(").reduce((ways, part) => ways * (1 + count(/\|/g, part)), 2 ** count(/\?/g));
  const tries = choices * (text.length + 1) ** (count(/[*+{]/g) + Number(!pattern.startsWith("^")));
  if (tries > MOST_TRIES) return undefined;
  project.build.budget.step(at, 1 + tries / 10_000);
  try {
    return new RegExp(pattern, flags);
  } catch {
    return undefined;
  }
}

export function matches(project: Project, text: string, pattern: string, at: ScriptPlace): boolean | undefined {
  return compile(project, pattern, "", text, at)?.test(text);
}

interface Replacement {
  pattern: string;
  replacement: string;
  flags?: string;
}

export function replaceIn(
  project: Project,
  text: string,
  { pattern, replacement, flags = "" }: Replacement,
  at: ScriptPlace,
): string | undefined {
  project.build.budget.characters(at, text.length * replacement.length);
  const expression = compile(project, pattern, `g${flags}`, text, at);
  return expression && text.replace(expression, replacement.replaceAll("$", "$$$$").replace(/\\([1-9])/g, "$$$1"));
}

/** `~= s/old/new/`, which without `g` stops after the first word that it changes. */
export function substitute(project: Project, words: Words, { text: command, unknown, at }: Word): Words {
  const [verb, written = "", replacement = "", options = ""] = command.split(command.charAt(1));
  const pattern = options.includes("q") ? written.replace(/\W/g, "\\$&") : written;
  const failure = (): Word => unknownWord(unknown ?? project.unknownAt(at, (code) => `the change to ${code}`));
  if (unknown || verb !== "s") return [failure()];
  let isDone = false;
  return words.flatMap((word) => {
    if (isDone || word.unknown) return word;
    const text = replaceIn(project, word.text, { pattern, replacement, flags: options.includes("i") ? "i" : "" }, at);
    if (text === word.text) return word;
    isDone = !options.includes("g");
    if (text === undefined || (isDone && word.dependsOn)) return failure();
    return text === "" ? [] : { ...word, text };
  });
}
