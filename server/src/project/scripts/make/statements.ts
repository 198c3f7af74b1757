/** Tells what a logical line of a Makefile is, before anything in it is expanded. */
import { closerOf, findSign, from, textOf, trim, trimStart, withoutComment } from "./source";
import type { Span } from "./source";

export type Operator = "=" | ":=" | "+=" | "?=" | "!=";

export interface Assignment {
  kind: "assignment";
  name: Span;
  operator: Operator;
  value: Span;
  /** `export`, `override` and `private`. */
  modifiers: string[];
}

export type Statement =
  | Assignment
  /** The value is on the lines that follow. */
  | (Omit<Assignment, "kind"> & { kind: "define" })
  | { kind: "directive"; name: string; rest: Span }
  /** A rule, a target's variable, or calls that expand to nothing. */
  | { kind: "other"; line: Span }
  | { kind: "empty" };

const DIRECTIVE =
  /(?:ifn?eq|ifn?def|if|else|endif|endef|-?include|sinclude|export|unexport|override|private|define|undefine|vpath|-?load)(?=[\s(\\#]|$)/y;

export function directiveOf(line: Span): { name: string; rest: Span } | undefined {
  const { source, start, end } = trimStart(line);
  DIRECTIVE.lastIndex = start;
  const name = DIRECTIVE.exec(source.text)?.[0];
  return name === undefined || start + name.length > end
    ? undefined
    : { name, rest: trim(from(line, start + name.length)) };
}

export function statementOf(whole: Span): Statement {
  const line = trimStart(withoutComment(whole));
  if (line.start === line.end) return { kind: "empty" };
  const assignment = assignmentIn(line);
  if (assignment) return assignment;
  const directive = directiveOf(line);
  return directive ? { kind: "directive", ...directive } : { kind: "other", line: trimStart(whole) };
}

export function assignmentIn(whole: Span): (Statement & { modifiers: string[] }) | undefined {
  const modifiers: string[] = [];
  for (let line = trimStart(whole); modifiers.length < 4;) {
    const plain = plainAssignment(line);
    if (plain) return { kind: "assignment", ...plain, modifiers };
    const directive = directiveOf(line);
    if (directive?.name === "define") {
      const { rest } = directive;
      return { kind: "define", ...(plainAssignment(rest) ?? { name: rest, operator: "=", value: rest }), modifiers };
    }
    if (!directive || !/^(export|override|private)$/.test(directive.name)) break;
    modifiers.push(directive.name);
    line = from(line, directive.rest.start);
  }
  return undefined;
}

function plainAssignment(line: Span): Pick<Assignment, "name" | "operator" | "value"> | undefined {
  const { text } = line.source;
  const sign = findSign(line, ":=");
  const written = sign < 0 ? undefined : /^:{0,3}=/.exec(text.slice(sign, sign + 4))?.[0];
  if (written === undefined) return undefined;
  const prefix = written === "=" && sign > line.start && "+?!".includes(text[sign - 1]) ? text[sign - 1] : "";
  const name = trim(from(line, line.start, sign - prefix.length));
  if (findSign(name, " \t") >= 0) return undefined;
  const operator = (written === "=" ? `${prefix}=` : ":=") as Operator;
  return { name, operator, value: trimStart(from(line, sign + written.length)) };
}

/** The two sides of `ifeq (a,b)` or `ifeq "a" 'b'`. */
export function sidesOf(rest: Span): [Span, Span] | undefined {
  const { text } = rest.source;
  if (text[rest.start] !== "(") {
    const [, first, second] = /^("[^"]*"|'[^']*')\s*("[^"]*"|'[^']*')/d.exec(textOf(rest))?.indices ?? [];
    const inside = ([start, end]: [number, number]): Span => from(rest, rest.start + start + 1, rest.start + end - 1);
    return first && second && [inside(first), inside(second)];
  }
  const close = closerOf(text, rest.start, rest.end);
  for (let i = rest.start + 1; i < close; i++) {
    if (text[i] === "(") i = closerOf(text, i, close);
    if (i < 0) break;
    if (text[i] !== ",") continue;
    const left = from(rest, rest.start + 1, i);
    const { start, end } = trim(left);
    return [from(left, left.start, start === end ? left.start : end), trimStart(from(rest, i + 1, close))];
  }
  return undefined;
}
