/**
 * CMake's regular expressions, as `string(REGEX)` documents them. JavaScript's engine can take years on a pattern such as
 * `(a*)*b`, so this one backtracks but never tries one instruction twice at one offset.
 */
type Instruction =
  | { kind: "sign"; fits: (sign: string) => boolean }
  /** Goes on at the first distance, and if that fails at the second. */
  | { kind: "fork"; first: number; second: number }
  | { kind: "jump"; by: number }
  | { kind: "mark"; slot: number }
  | { kind: "start" | "end" };

export interface Match {
  start: number;
  end: number;
  /** The whole match, and then each group. */
  groups: string[];
}

const LONGEST_PATTERN = 4000;
const MOST_GROUPS = 32;

function compile(pattern: string): Instruction[] | undefined {
  let [offset, groups, isValid] = [0, 0, pattern.length <= LONGEST_PATTERN];

  function alternatives(): Instruction[] {
    const choices = [sequence()];
    while (pattern[offset] === "|" && ++offset) choices.push(sequence());
    return choices.reduceRight((rest, first) => [
      { kind: "fork", first: 1, second: first.length + 2 },
      ...first,
      { kind: "jump", by: rest.length + 1 },
      ...rest,
    ]);
  }

  function sequence(): Instruction[] {
    const code: Instruction[] = [];
    while (isValid && offset < pattern.length && !"|)".includes(pattern[offset])) {
      const body = atom();
      const repeat = /[*+?]/.test(pattern.charAt(offset)) ? pattern[offset++] : "";
      if (repeat === "*" || repeat === "?")
        code.push({ kind: "fork", first: 1, second: body.length + (repeat === "*" ? 2 : 1) });
      code.push(...body);
      if (repeat === "*" || repeat === "+") code.push({ kind: "fork", first: -body.length, second: 1 });
    }
    return code;
  }

  function atom(): Instruction[] {
    const sign = pattern[offset++];
    if (sign === "^" || sign === "$") return [{ kind: sign === "^" ? "start" : "end" }];
    if (sign === ".") return [{ kind: "sign", fits: () => true }];
    if (sign === "[") return [signSet()];
    if (sign === "(") {
      const slot = 2 * ++groups;
      isValid &&= groups <= MOST_GROUPS;
      const body = alternatives();
      isValid &&= pattern[offset++] === ")";
      return [{ kind: "mark", slot }, ...body, { kind: "mark", slot: slot + 1 }];
    }
    isValid &&= !"*+?".includes(sign);
    const literal = sign === "\\" ? pattern[offset++] : sign;
    return [{ kind: "sign", fits: (each) => each === literal }];
  }

  function signSet(): Instruction {
    const isNegated = pattern[offset] === "^";
    const start = offset + Number(isNegated);
    const end = pattern.indexOf("]", start + 1);
    isValid &&= end >= 0;
    offset = end + 1;
    const ranges = [...pattern.slice(start, end).matchAll(/([^])(?:-([^]))?/g)];
    return {
      kind: "sign",
      fits: (sign) => ranges.some((range) => range[1] <= sign && sign <= (range[2] ?? range[1])) !== isNegated,
    };
  }

  const code = alternatives();
  return isValid && offset >= pattern.length ? code : undefined;
}

export class Regex {
  private constructor(
    private readonly code: readonly Instruction[],
    private readonly spend: (steps: number) => void,
  ) {}

  /** Undefined if the pattern is malformed. */
  static of(pattern: string, spend: (steps: number) => void): Regex | undefined {
    spend(pattern.length / 8);
    const code = compile(pattern);
    return code && new Regex(code, spend);
  }

  /** As in CMake, `^` matches at `from`. */
  find(text: string, from: number = 0): Match | undefined {
    const { code } = this;
    const [first] = code;
    const tried = new Set<number>();
    const last = first?.kind === "start" ? from : text.length;
    for (let start = from; start <= last; start++) {
      if (first?.kind === "sign" && !first.fits(text.charAt(start))) continue;
      const pending: [index: number, offset: number, marks: number[]][] = [[0, start, []]];
      for (let thread; (thread = pending.pop());) {
        let [index, offset, marks] = thread;
        this.spend(0.125);
        for (; index < code.length; index++) {
          const step = code[index];
          if (step.kind === "sign") {
            if (offset === text.length || !step.fits(text[offset++])) break;
          } else if (step.kind === "fork") {
            if (tried.size === tried.add(offset * code.length + index).size) break;
            this.spend(0.25);
            pending.push([index + step.second, offset, marks]);
            index += step.first - 1;
          } else if (step.kind === "jump") index += step.by - 1;
          else if (step.kind === "mark") (marks = marks.slice())[step.slot] = offset;
          else if (offset !== (step.kind === "start" ? from : text.length)) break;
        }
        if (index < code.length) continue;
        this.spend((offset - from) / 64);
        const groups = [text.slice(start, offset)];
        for (let slot = 2; slot < marks.length; slot += 2) groups.push(text.slice(marks[slot], marks[slot + 1] ?? 0));
        return { start, end: offset, groups };
      }
    }
    this.spend((last - from) / 64);
    return undefined;
  }

  findAll(text: string): Match[] {
    const matches: Match[] = [];
    for (let match, from = 0; (match = this.find(text, from)) && match.end > match.start; from = match.end)
      matches.push(match);
    return matches;
  }

  /** `\1` in the replacement stands for a group. */
  replace(text: string, replacement: string): string {
    let [result, from] = ["", 0];
    for (const { start, end, groups } of this.findAll(text)) {
      result += text.slice(from, start);
      result += replacement.replace(/\\([^])/g, (_, sign: string) => {
        const part = /\d/.test(sign) ? (groups[Number(sign)] ?? "") : sign === "n" ? "\n" : sign;
        this.spend(part.length / 64);
        return part;
      });
      this.spend(replacement.length / 64);
      from = end;
    }
    return result + text.slice(from);
  }
}
