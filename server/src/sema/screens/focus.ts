/**
 * Picks the statements of one function that a question needs: those that hold one of some words, or a local that was
 * declared by such a statement. What is read under a focus ignores the conditions and jumps that it skips, so it may
 * only show that a use is certainly not there.
 */
import type { Spelling } from "../../preprocess/spellings";
import type { Declaration, TokenRange } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";

export class Focus {
  private readonly locals = new Set<Spelling>();
  /** The function's head holds a word, so what it returns may be converted to that class. */
  readonly mayReturnOne: boolean;

  constructor(
    private readonly words: ReadonlySet<Spelling>,
    private readonly tokens: Tokens,
    { type, start, nameAt }: Declaration,
  ) {
    for (const parameter of type?.kind === "function" ? type.parameters : [])
      if (this.covers(parameter)) this.follow(parameter.nameAt);
    this.mayReturnOne = this.covers({ start, end: nameAt });
  }

  covers({ start, end }: TokenRange): boolean {
    const { spellings } = this.tokens;
    for (let at = start; at < end; at++)
      if (this.words.has(spellings[at]) || this.locals.has(spellings[at])) return true;
    return false;
  }

  /** Adds the local whose name is at this token. */
  follow(nameAt: number): void {
    if (this.tokens.isName(nameAt)) this.locals.add(this.tokens.at(nameAt));
  }
}
