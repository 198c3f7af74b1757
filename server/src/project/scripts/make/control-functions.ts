/** Make's functions that choose what to expand, or that ask about variables. */
import { dependingOn, doubtIn, guessed, joinWords, plain, quoted, SPACE, wordsOf } from "../commands/text";
import type { Piece, Text } from "../commands/text";
import type { Expander } from "./expander";
import { ARITIES, literal } from "./expression";
import type { Expression } from "./expression";
import { textOf } from "./source";
import { certain, isNotEmpty } from "./uncertainty";
import type { Verdict } from "./uncertainty";
import { simpleVariable } from "./variables";
import type { Variable } from "./variables";

type Control = (args: readonly Expression[], expander: Expander) => Text;

function stripped(expression: Expression, expander: Expander): Text {
  return joinWords(wordsOf(expander.expand(expression)));
}

/** The white space that is written around a condition does not count, but any that it expands to does. */
function tested(expression: Expression, expander: Expander): { value: Text; verdict: Verdict } {
  const isGap = ({ text, unknown }: Piece): boolean => text.trim() === "" && !unknown;
  const trimmed = expression.map((node, i) => {
    if (node.kind !== "text") return node;
    const start = i === 0 ? node.pieces.findIndex((piece) => !isGap(piece)) : 0;
    const end = i === expression.length - 1 ? node.pieces.findLastIndex((piece) => !isGap(piece)) + 1 : undefined;
    return { ...node, pieces: start < 0 ? [] : node.pieces.slice(start, end) };
  });
  const value = expander.expand(trimmed);
  return { value, verdict: doubtIn(value) ? isNotEmpty(value) : { holds: plain(value) !== "" } };
}

function or([first, ...rest]: readonly Expression[], expander: Expander): Text {
  const { value, verdict } = tested(first, expander);
  if (rest.length === 0) return value;
  return expander.choose(
    verdict,
    () => value,
    () => expander.nested(() => or(rest, expander)),
  );
}

function and([first, ...rest]: readonly Expression[], expander: Expander): Text {
  const { value, verdict } = tested(first, expander);
  if (rest.length === 0) return value;
  return expander.choose(
    verdict,
    () => expander.nested(() => and(rest, expander)),
    () => [],
  );
}

function forEach([name, list = [], body = []]: readonly Expression[], expander: Expander): Text {
  const variable = plain(expander.expand(name)).trim();
  const result: Piece[] = [];
  for (const [i, word] of wordsOf(expander.expand(list)).entries()) {
    const turn = (): Text => expander.with(new Map([[variable, automatic(certain(word).pieces)]]), body);
    const text = word.dependsOn ? expander.choose({ holds: true, unknown: word.dependsOn }, turn, () => []) : turn();
    if (i > 0) result.push(SPACE);
    for (const piece of dependingOn(text, word.dependsOn)) result.push(piece);
  }
  return result;
}

function automatic(text: Text): Variable {
  return simpleVariable(text, "automatic");
}

function call([name, ...args]: readonly Expression[], expander: Expander): Text {
  const named = stripped(name, expander);
  const values = args.map((arg) => expander.expand(arg));
  if (ARITIES.has(plain(named))) return expander.callFunction(plain(named), values.map(literal));
  const numbered = [named, ...values].map(automatic);
  // The arguments of an outer call do not show through.
  const get = (key: string): Variable | undefined =>
    /^\d+$/.test(key) ? (numbered[Number(key)] ?? automatic([])) : undefined;
  return guessed(expander.callVariable(plain(named), { get }), doubtIn(named));
}

function unexpanded(value: Expression, isSimple: boolean): Text {
  return value.flatMap((node): Text => {
    if (node.kind === "text")
      return isSimple
        ? node.pieces
        : node.pieces.map((piece) => (piece.text === "$" ? { ...piece, text: "$$" } : piece));
    if (node.kind === "either") return guessed(unexpanded(node.likely, isSimple), node.unknown);
    if (node.kind === "guess") return guessed(unexpanded(node.value, isSimple), node.unknown);
    return [{ text: textOf(node.span), at: node.at }];
  });
}

function about(answer: (variable: Variable | undefined) => Text): Control {
  return ([name], expander) => {
    const named = stripped(name, expander);
    const variable = expander.find(plain(named));
    const unknown = variable ? variable.dependsOn : expander.variables.standIn(plain(named))?.dependsOn;
    return guessed(answer(variable), doubtIn(named) ?? unknown);
  };
}

export const CONTROL_FUNCTIONS = new Map<string, Control>([
  [
    "if",
    ([test, then = [], otherwise = []], expander) =>
      expander.choose(
        tested(test, expander).verdict,
        () => expander.expand(then),
        () => expander.expand(otherwise),
      ),
  ],
  ["or", or],
  ["and", and],
  ["foreach", forEach],
  ["call", call],
  [
    "let",
    ([names, list = [], body = []], expander) => {
      const words = wordsOf(expander.expand(list));
      const bound = wordsOf(expander.expand(names)).map(({ text }, i, all): [string, Variable] => [
        text,
        automatic(joinWords(words.slice(i, i === all.length - 1 ? undefined : i + 1))),
      ]);
      return expander.with(new Map(bound), body);
    },
  ],
  ["value", about((variable) => (variable ? unexpanded(variable.value, variable.isSimple) : []))],
  ["origin", about((variable) => [{ text: variable?.origin ?? "undefined" }])],
  ["flavor", about((variable) => [{ text: !variable ? "undefined" : variable.isSimple ? "simple" : "recursive" }])],
  ["shell", ([command], expander) => expander.outputOf(expander.expand(command))],
  [
    "eval",
    ([text], expander) => {
      expander.listener.evaluate(expander.expand(text));
      return [];
    },
  ],
  [
    "error",
    (_, expander) => {
      if (!expander.condition) expander.listener.stop();
      return [];
    },
  ],
  ["warning", () => []],
  ["info", () => []],
  ...["guile", "intcmp"].map((name): [string, Control] => [
    name,
    (_, { at }) => guessed([], { what: `the result of ${quoted(name)}`, at }),
  ]),
]);
