/** The `#if` structure of a file, which is the same in every unit. */
import { lineEnd } from "./lexer";
import type { LexedText } from "./lexer";
import { spellWords } from "./macro";
import { END, intern, isIdentifier, textOf } from "./spellings";
import type { Spelling } from "./spellings";
import { Source, Word } from "./token-buffer";

/** One `#if`, `#elif` or `#else` with the text that it governs. The numbers are indices of `#` tokens. */
export interface Branch {
  at: number;
  /** The next branch of the same conditional, or its `#endif`; the end of the file if that is missing. */
  next: number;
  /** The `#if` that it belongs to. */
  opening: number;
}

export interface Conditionals {
  branches: Map<number, Branch>;
  /** The macro that, once defined, leaves nothing of the file. */
  guard: Spelling | undefined;
  /** Whether each `#if` has its `#endif`, and the reverse. */
  balanced: boolean;
}

export function directiveName(words: Int32Array, hash: number): string {
  return words[hash + 1] & Word.LineStart ? "" : textOf(words[hash + 1] >> Word.Shift);
}

export function findConditionals({ words, directives }: LexedText): Conditionals {
  const branches = new Map<number, Branch>();
  const open: Branch[] = [];
  let balanced = true;
  for (const at of directives) {
    const name = directiveName(words, at);
    let opening = at;
    if (name === "else" || name === "endif" || name.startsWith("elif")) {
      const previous = open.pop();
      if (!previous) balanced = false;
      else previous.next = at;
      if (!previous || name === "endif") continue;
      opening = previous.opening;
    } else if (name !== "if" && name !== "ifdef" && name !== "ifndef") continue;
    const branch = { at, next: words.length - 1, opening };
    branches.set(at, branch);
    open.push(branch);
  }
  return { branches, guard: findGuard(words, branches), balanced: balanced && open.length === 0 };
}

function findGuard(words: Int32Array, branches: Map<number, Branch>): Spelling | undefined {
  const close = branches.get(0)?.next;
  if (close === undefined || close === words.length - 1 || branches.has(close)) return undefined;
  if (words[lineEnd(words, close)] >> Word.Shift !== END) return undefined;
  const end = lineEnd(words, 0);
  if (directiveName(words, 0) === "ifndef") return end === 3 ? words[2] >> Word.Shift : undefined;
  const name = /^if ! ?defined(?: (\w+)| ?\( ?(\w+) ?\))$/.exec(spellWords(words, 1, end));
  return name ? intern(name[1] ?? name[2]) : undefined;
}

/** A stretch of a file that a conditional governs. Offsets run from its `#if` to the end of the branch. */
export interface ConditionalSection {
  start: number;
  end: number;
  /** The identifiers in the conditions that lead to it. */
  tested: string[];
}

/** Every branch of the file but its include guard. */
export function conditionalSections(
  { words, origins, directives }: LexedText,
  { branches, guard }: Conditionals,
): ConditionalSection[] {
  // An `#ifndef` around a whole file that never defines the name is a switch for the build to set.
  const isGuarded = directives.some(
    (at) => words[at + 2] >> Word.Shift === guard && directiveName(words, at) === "define",
  );
  const testedSoFar = new Map<number, string[]>();
  const sections: ConditionalSection[] = [];
  for (const { at, next, opening } of branches.values()) {
    if (at === 0 && isGuarded) continue;
    const names = Array.from(words.subarray(at + 2, lineEnd(words, at)), (word) => word >> Word.Shift);
    const tested = [...new Set([...(testedSoFar.get(opening) ?? []), ...names.filter(isIdentifier).map(textOf)])];
    testedSoFar.set(opening, tested);
    sections.push({ start: origins[at] >> Source.Shift, end: origins[next] >> Source.Shift, tested });
  }
  return sections;
}
