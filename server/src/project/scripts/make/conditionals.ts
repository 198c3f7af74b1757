/** The conditionals that are open at a line. Both branches of an unknown one are read, and what they set is merged. */
import { ScriptFailure } from "../budget";
import { doubtIn, plain } from "../commands/text";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Expander } from "./expander";
import type { Expression } from "./expression";
import type { Span } from "./source";
import { sidesOf } from "./statements";
import { areEqual, isNotEmpty } from "./uncertainty";
import type { Verdict } from "./uncertainty";
import type { Changes } from "./variables";

export interface Frame {
  at: ScriptPlace;
  /** Undefined inside a branch that is skipped. */
  verdict: Verdict | undefined;
  /** It follows an `else` on one line, and ends with the conditional around it. */
  isChained: boolean;
  /** The variables that its test read in vain. */
  unset: string[];
  isInElse?: boolean;
  firstBranch?: Changes;
}

export class Conditionals {
  readonly frames: Frame[] = [];

  constructor(private readonly expander: Expander) {}

  get isSkipping(): boolean {
    const frame = this.frames.at(-1);
    return (
      frame !== undefined && (!frame.verdict || (!frame.verdict.unknown && frame.verdict.holds === !!frame.isInElse))
    );
  }

  open(frame: Frame): void {
    this.frames.push(frame);
    if (!frame.verdict?.unknown) return;
    this.expander.conditions.push(frame.verdict.unknown);
    this.expander.variables.openBranch();
  }

  turn(): void {
    const frame = this.frames.at(-1);
    if (!frame || frame.isInElse) throw new ScriptFailure(this.expander.at, "this `else` belongs to no conditional");
    frame.isInElse = true;
    if (!frame.verdict?.unknown) return;
    frame.firstBranch = this.expander.variables.closeBranch();
    this.expander.variables.openBranch();
  }

  close(): void {
    const { variables, conditions, at } = this.expander;
    if (this.frames.length === 0) throw new ScriptFailure(at, "this `endif` belongs to no conditional");
    for (let frame; (frame = this.frames.pop());) {
      if (frame.verdict?.unknown) {
        const last = variables.closeBranch();
        const [then, otherwise]: Changes[] = frame.firstBranch ? [frame.firstBranch, last] : [last, new Map()];
        conditions.pop();
        if (frame.verdict.holds) variables.merge(then, otherwise, frame.verdict.unknown);
        else variables.merge(otherwise, then, frame.verdict.unknown);
      }
      if (!frame.isChained) break;
    }
  }

  /** The innermost conditional, with those that it is chained to. */
  innermost(): Frame[] {
    return this.frames.slice(
      Math.max(
        0,
        this.frames.findLastIndex(({ isChained }) => !isChained),
      ),
    );
  }
}

/** For `ifeq`, `ifneq`, `ifdef` and `ifndef`. */
export function verdictOf(directive: string, rest: Span, expander: Expander): Verdict {
  const { holds, unknown } = directive.endsWith("def") ? isDefined(rest, expander) : compare(rest, expander);
  return { holds: holds !== directive.startsWith("ifn"), unknown };
}

function compare(rest: Span, expander: Expander): Verdict {
  const sides = sidesOf(rest);
  if (!sides) throw new ScriptFailure(expander.at, "this conditional is malformed");
  const [a, b] = sides.map((side) => expander.expand(expander.parse(side)));
  // `ifeq ($(MAKECMDGOALS),)` tells every goal from none.
  expander.listener.compare(a.length + b.length === 0 ? [{ text: "%" }] : [...a, { text: " " }, ...b]);
  return areEqual(a, b);
}

function isDefined(rest: Span, expander: Expander): Verdict {
  const named = expander.expand(expander.parse(rest));
  const name = plain(named).trim();
  const { holds, unknown } = hasValue((expander.find(name) ?? expander.variables.standIn(name))?.value ?? [], expander);
  return { holds, unknown: unknown ?? doubtIn(named) };
}

/** Before it is expanded. */
function hasValue(value: Expression, expander: Expander): Verdict {
  let unknown: Unknown | undefined;
  let holds = false;
  for (const node of value) {
    let verdict: Verdict = { holds: true };
    if (node.kind === "text") verdict = isNotEmpty(node.pieces);
    else if (node.kind === "guess") verdict = { holds: node.value.length > 0, unknown: node.unknown };
    else if (node.kind === "either") {
      const [a, b] = [node.likely, node.other].map((each) => expander.nested(() => hasValue(each, expander)));
      verdict = { holds: a.holds, unknown: a.holds === b.holds ? (a.unknown ?? b.unknown) : node.unknown };
    }
    if (verdict.holds && !verdict.unknown) return verdict;
    unknown ??= verdict.unknown;
    holds ||= verdict.holds;
  }
  return { holds, unknown };
}
