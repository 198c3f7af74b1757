/** Meson's operators, on values that may be in doubt. */
import type { ScriptPlace } from "../evaluation";
import type { Session } from "./session";
import { doubtOf, forEachCase, is, list, maybe, oneOf, optional, present, string, textOf, unknown } from "./values";
import type { Value } from "./values";

export function operate(session: Session, operator: string, [left, right]: Value[], at: ScriptPlace): Value {
  const result =
    (operator === "+" ? addInDoubt(left, right) : undefined) ??
    forEachCase(
      [left, right],
      ([a, b]) => operateOnKnown(session, operator, a, b, at) ?? unknown(session.unknownAt(at)),
    );
  for (const each of is(result, "choice") ? result.options : [result]) session.charge(each, at);
  return result;
}

/** What is known of a sum stays known: the items of a list, or the start of a string. */
function addInDoubt(left: Value, right: Value): Value | undefined {
  if (is(left, "list")) return list(left.items.concat(itemsOf(right)));
  if (is(left, "unknown") && is(right, "list")) return list(itemsOf(left).concat(right.items));
  if (is(left, "unknown")) return left;
  if (is(left, "dict") && is(right, "unknown")) return { ...left, more: right.why };
  return is(left, "string") && is(right, "unknown") ? unknown(right.why, left.text + (right.start ?? "")) : undefined;
}

function itemsOf(value: Value): readonly Value[] {
  if (is(value, "list")) return value.items;
  if (is(value, "unknown")) return [optional(value, value.why)];
  if (!is(value, "choice") || !value.options.some((option) => is(option, "list"))) return [value];
  return value.options.flatMap(itemsOf).map((item) => optional(item, value.why));
}

const ARITHMETIC = new Map<string, (a: number, b: number) => number | boolean>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => Math.floor(a / b)],
  ["%", (a, b) => a - b * Math.floor(a / b)],
  ["<", (a, b) => a < b],
  ["<=", (a, b) => a <= b],
  [">", (a, b) => a > b],
  [">=", (a, b) => a >= b],
]);

function operateOnKnown(session: Session, operator: string, a: Value, b: Value, at: ScriptPlace): Value | undefined {
  if (operator === "!=" || operator === "not in")
    return operate(session, "==", [operate(session, operator === "!=" ? "==" : "in", [a, b], at), false], at);
  if (operator === "==") return equals(session, a, b, at);
  if (operator === "in") return contains(session, b, a, at);
  if (typeof a === "number" && typeof b === "number") return ARITHMETIC.get(operator)?.(a, b);
  if (is(a, "list") && operator === "+") return addInDoubt(a, b);
  if (is(a, "dict") && is(b, "dict") && operator === "+") {
    const entries = new Map(a.entries);
    for (const [key, value] of b.entries) {
      const old = entries.get(key);
      entries.set(
        key,
        is(value, "optional") && old !== undefined ? oneOf([present(old), value.value], value.why) : value,
      );
    }
    return { kind: "dict", entries, more: a.more ?? b.more };
  }
  if (!is(a, "string") || !is(b, "string")) return undefined;
  if (operator === "+") return string(a.text + b.text, at);
  if (operator === "/") return string(joinPaths([a.text, b.text]), at);
  return /[<>]/.test(operator)
    ? ARITHMETIC.get(operator)?.(Number(a.text > b.text), Number(a.text < b.text))
    : undefined;
}

export function joinPaths(parts: readonly string[]): string {
  return parts
    .map((part) => part.replaceAll("\\", "/"))
    .reduce(
      (path, part) =>
        path === "" || /^([A-Za-z]:)?\//.test(part) ? part : path + (path.endsWith("/") ? "" : "/") + part,
      "",
    );
}

function equals(session: Session, a: Value, b: Value, at: ScriptPlace): Value | undefined {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  if (is(a, "string") || is(b, "string")) return textOf(a) === textOf(b);
  if (is(a, "file") && is(b, "file")) return a.path === b.path;
  if (!is(a, "list") || !is(b, "list")) return a === b || (a.kind === b.kind && undefined);
  const doubt = [...a.items, ...b.items].find((item) => is(item, "optional"));
  const [shortest, longest] = [Math.min, Math.max].map((pick) => pick(a.items.length, b.items.length));
  if (doubt)
    return shortest === 0 && ![...a.items, ...b.items].every((item) => is(item, "optional")) ? false : maybe(doubt.why);
  if (shortest !== longest) return false;
  session.budget.step(at, longest);
  const answers = a.items.map((item, i) =>
    session.budget.nested(at, () => operate(session, "==", [item, b.items[i]], at)),
  );
  return !answers.includes(false) && (answers.find((answer) => answer !== true) ?? true);
}

export function contains(session: Session, whole: Value, part: Value, at: ScriptPlace): Value | undefined {
  if (is(whole, "string")) return is(part, "string") ? whole.text.includes(part.text) : undefined;
  if (is(whole, "dict") || is(whole, "configuration")) {
    const entry = whole.entries.get(textOf(part) ?? "");
    const doubt = entry === undefined ? whole.more : is(entry, "optional") && entry.why;
    return doubt ? maybe(doubt) : entry !== undefined;
  }
  if (!is(whole, "list")) return undefined;
  session.budget.characters(at, 16 * whole.items.length);
  let answer: Value = false;
  for (const item of whole.items) {
    const isEqual = operate(session, "==", [present(item), part], at);
    if (isEqual === true && !is(item, "optional")) return true;
    const doubt = isEqual !== false && (doubtOf(item) ?? doubtOf(isEqual));
    if (doubt) answer = maybe(doubt);
  }
  return answer;
}

/** Undefined if there is none. */
export function itemAt(whole: Value, index: Value, at: ScriptPlace): Value | undefined {
  if (is(whole, "dict") || is(whole, "configuration")) {
    const entry = whole.entries.get(textOf(index) ?? "");
    return entry === undefined ? whole.more && unknown(whole.more) : present(entry);
  }
  if (typeof index !== "number") return undefined;
  if (is(whole, "string")) return string(whole.text.at(index) ?? "", at);
  if (!is(whole, "list")) return undefined;
  const doubt = (index < 0 ? whole.items.slice(index) : whole.items.slice(0, index + 1)).find((item) =>
    is(item, "optional"),
  );
  return doubt ? unknown(doubt.why) : whole.items.at(index);
}

/** Strings, numbers and truths as one string. */
export function concatenate(session: Session, parts: readonly Value[], at: ScriptPlace): Value {
  const spell = ([part]: readonly Value[]): Value => {
    if (is(part, "string")) return part;
    return typeof part === "object" ? unknown(session.unknownAt(at)) : string(String(part), at);
  };
  return parts.reduce(
    (sum: Value, part) => operate(session, "+", [sum, forEachCase([part], spell)], at),
    string("", at),
  );
}
