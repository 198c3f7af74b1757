/** Evaluates the expanded tokens of an `#if`, in the 64-bit arithmetic of [cpp.cond]. */
import { LIMITS } from "./limits";
import { kindOf, OPERATOR_WORDS, textOf, TokenKind } from "./spellings";
import { Word } from "./token-buffer";

interface Value {
  number: bigint;
  unsigned: boolean;
}

export const PRECEDENCE = new Map<string, number>(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((operators, level) =>
    operators.split(" ").map((operator): [string, number] => [operator, level + 1]),
  ),
);
const ESCAPES: Record<string, number> = { n: 10, t: 9, r: 13, a: 7, b: 8, f: 12, v: 11, e: 27 };
const TRUE: Value = { number: 1n, unsigned: false };
const FALSE: Value = { number: 0n, unsigned: false };

/** Returns undefined for what is no expression, such as a call of a macro that is not defined. */
export function evaluateCondition(words: Int32Array, trueIsKeyword: () => boolean): boolean | undefined {
  let at = 0;
  let depth = 0;
  let malformed = false;

  function peek(): string {
    const text = at < words.length && !malformed ? textOf(words[at] >> Word.Shift) : "";
    return OPERATOR_WORDS.get(text) ?? text;
  }

  function take(text: string): boolean {
    if (peek() !== text) return false;
    at++;
    return true;
  }

  function fail(): Value {
    malformed = true;
    return FALSE;
  }

  function nested(parse: () => Value): Value {
    const value = ++depth > LIMITS.macroNesting ? fail() : parse();
    depth--;
    return value;
  }

  function conditional(): Value {
    const test = binary(1);
    if (!take("?")) return take(",") ? nested(conditional) : test;
    const yes = nested(conditional);
    const no = take(":") ? nested(conditional) : fail();
    return wrap((test.number !== 0n ? yes : no).number, yes.unsigned || no.unsigned);
  }

  function binary(lowest: number): Value {
    let left = nested(unary);
    for (let level = PRECEDENCE.get(peek()) ?? 0; level >= lowest; level = PRECEDENCE.get(peek()) ?? 0) {
      const operator = peek();
      at++;
      left = combine(operator, left, binary(level + 1));
    }
    return left;
  }

  function unary(): Value {
    const text = peek();
    if (text === "") return fail();
    const kind = kindOf(words[at++] >> Word.Shift);
    if (text === "(") {
      const inner = conditional();
      return take(")") ? inner : fail();
    }
    if (text === "!" || text === "-" || text === "~" || text === "+") {
      const { number, unsigned } = nested(unary);
      return text === "!"
        ? truth(number === 0n)
        : wrap(text === "-" ? -number : text === "~" ? ~number : number, unsigned);
    }
    if (kind === TokenKind.Identifier) return truth(text === "true" && trueIsKeyword());
    if (kind === TokenKind.Character) return characterValue(text);
    return (text === "0" ? FALSE : text === "1" ? TRUE : integerValue(text)) ?? fail();
  }

  const value = conditional();
  return malformed || at < words.length ? undefined : value.number !== 0n;
}

function truth(holds: boolean): Value {
  return holds ? TRUE : FALSE;
}

function wrap(number: bigint, unsigned: boolean): Value {
  return { number: unsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number), unsigned };
}

function combine(operator: string, left: Value, right: Value): Value {
  if (operator === "&&") return truth(left.number !== 0n && right.number !== 0n);
  if (operator === "||") return truth(left.number !== 0n || right.number !== 0n);
  if (operator === "<<") return wrap(left.number << (right.number & 127n), left.unsigned);
  if (operator === ">>") return wrap(left.number >> (right.number & 127n), left.unsigned);
  const unsigned = left.unsigned || right.unsigned;
  const result = ARITHMETIC[operator](wrap(left.number, unsigned).number, wrap(right.number, unsigned).number);
  return typeof result === "boolean" ? truth(result) : wrap(result, unsigned);
}

// Division by zero gives 0: in code that compiles it stands in a branch whose value is not used.
export const ARITHMETIC: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0n ? 0n : a / b),
  "%": (a, b) => (b === 0n ? 0n : a % b),
};

/** The value of an integer literal. */
export function integerValue(text: string): Value | undefined {
  const match = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)([ulz]*|u?i\d+)$/.exec(text.replaceAll("'", "").toLowerCase());
  if (!match) return undefined;
  const number = BigInt(match[1].replace(/^0(?=\d)/, "0o"));
  return wrap(number, match[2].includes("u") || number >= 1n << 63n);
}

export function characterValue(text: string): Value {
  const inside = text.slice(text.indexOf("'") + 1, text.lastIndexOf("'"));
  let code = inside.codePointAt(0) ?? 0;
  if (inside[0] === "\\") {
    if (/^\\[xuU][\da-fA-F]{1,8}$/.test(inside)) code = parseInt(inside.slice(2), 16);
    else if (/^\\[0-7]{1,3}$/.test(inside)) code = parseInt(inside.slice(1), 8);
    else code = ESCAPES[inside[1]] ?? inside.charCodeAt(1);
  }
  return wrap(text[0] === "'" ? BigInt.asIntN(8, BigInt(code)) : BigInt(code), false);
}
