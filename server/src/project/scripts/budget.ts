/** Ends the evaluation of a script that loops, recurses or grows without end. It counts work, so every run ends alike. */
import type { ScriptPlace } from "./evaluation";

/** The message is the cause as a clause: "it calls itself without end". */
export class ScriptFailure extends Error {
  constructor(
    readonly at: ScriptPlace,
    cause: string,
  ) {
    super(cause);
  }
}

/** About two seconds' work. */
const MOST_STEPS = 2_000_000;
const CHARACTERS_PER_STEP = 64;
/** Well within the stack, where one level of a script takes a dozen frames. */
const MOST_DEPTH = 100;

export class Budget {
  private steps = 0;
  private depth = 0;

  get spent(): number {
    return this.steps;
  }

  /** For a command, an expansion, a turn of a loop or an entry of a folder. */
  step(at: ScriptPlace, count: number = 1): void {
    this.steps += count;
    if (this.steps > MOST_STEPS) throw new ScriptFailure(at, "it takes more work than odrlint gives one build");
  }

  /** To be called before a text of this length is made. */
  characters(at: ScriptPlace, length: number): void {
    this.step(at, length / CHARACTERS_PER_STEP);
  }

  /** For a call, an include, a subfolder or a nested expression. */
  nested<Result>(at: ScriptPlace, work: () => Result): Result {
    if (this.depth === MOST_DEPTH) throw new ScriptFailure(at, "it nests too deeply, or refers to itself");
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }
}
