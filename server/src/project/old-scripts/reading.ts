/** What the readers of build scripts share. They follow plain lists and variables, and evaluate no condition. */
import picomatch from "picomatch";
import { isSourceFile } from "../../workspace/file-kinds";
import { folderOf, isInside } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";

/** One item of a list, with the branches of `if`s that it passed through: "" if it is there in every configuration. */
export interface Word {
  text: string;
  branch: string;
}

export interface ScriptTarget {
  /** A static or object library, whose code becomes part of what links it. */
  isLibrary: boolean;
  /** Absolute paths. */
  sources: Word[];
  links: { target: ScriptTarget; branch: string }[];
}

/** A list that doubles itself line after line is cut off here. */
export const MOST_WORDS = 20_000;

/** Follows `if`, `else` and `endif`, and gives each branch a name of its own. */
export class Branches {
  private readonly open: string[] = [];
  private count = 0;

  get current(): string {
    return this.open.at(-1) ?? "";
  }

  enter(): void {
    this.open.push(`(${this.count++})`);
  }

  leave(): void {
    this.open.pop();
  }

  next(): void {
    this.leave();
    this.enter();
  }

  /** The words as they are once they have passed through the current branch. */
  mark(words: readonly Word[]): Word[] {
    return words.slice(0, MOST_WORDS).map(({ text, branch }) => ({ text, branch: joinBranches(branch, this.current) }));
  }

  /** A variable's words after an assignment. One in a branch may not happen, so the old words stay possible. */
  assign(old: readonly Word[] | undefined, words: readonly Word[]): Word[] {
    const kept = this.current === "" ? [] : (old ?? []).filter(({ branch }) => !branch.includes(this.current));
    return this.append(kept, words);
  }

  append(old: readonly Word[] | undefined, words: readonly Word[]): Word[] {
    return old && old.length >= MOST_WORDS ? [...old] : [...(old ?? []), ...this.mark(words)];
  }
}

export function joinBranches(a: string, b: string): string {
  return a.includes(b) ? a : a + b;
}

/** The workspace's source files that fit an absolute pattern. */
export function sourcesMatching(pattern: string, files: SourceFiles): string[] {
  const folder = folderOf(pattern.replace(/[*?].*/, "x"));
  const rest = pattern.slice(folder.length + 1);
  if (rest === "") return [];
  const fits = picomatch(rest);
  return files
    .list()
    .filter((file) => isInside(file, folder) && isSourceFile(file) && fits(file.slice(folder.length + 1)));
}
