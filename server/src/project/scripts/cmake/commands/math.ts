/** `math(EXPR)`, on 64-bit integers. */
import type { Handlers } from "../run";

const RANKS = [["|"], ["^"], ["&"], ["<<", ">>"], ["+", "-"], ["*", "/", "%"]];
const LONGEST = 1000;

const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint> = {
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "<<": (a, b) => a << (b & 63n),
  ">>": (a, b) => a >> (b & 63n),
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

function calculate(text: string): bigint | undefined {
  const tokens = text.length > LONGEST ? [] : (text.match(/0x[\da-f]+|\d+|<<|>>|\S/gi) ?? []);
  let [next, isValid] = [0, true];
  const binary = (rank: number): bigint => {
    if (rank === RANKS.length) return unary();
    let value = binary(rank + 1);
    while (isValid && RANKS[rank].includes(tokens[next])) {
      const [operator, right] = [tokens[next++], binary(rank + 1)];
      isValid &&= right !== 0n || !"/%".includes(operator);
      if (isValid) value = BigInt.asIntN(64, OPERATIONS[operator](value, right));
    }
    return value;
  };
  const unary = (): bigint => {
    const token = tokens[next++] ?? "";
    if (/^\d/.test(token)) return BigInt(token);
    if (token === "+") return unary();
    if (token === "-" || token === "~") return token === "-" ? -unary() : ~unary();
    const value = token === "(" ? binary(0) : 0n;
    isValid &&= token === "(" && tokens[next++] === ")";
    return value;
  };
  const value = binary(0);
  return isValid && next === tokens.length ? value : undefined;
}

export const MATH_COMMANDS: Handlers = {
  math(run, [, variable, expression, , format]) {
    if (!expression) return;
    const result = run.holes.map(expression, (text) => {
      const value = calculate(text);
      if (value === undefined) return run.unknownValue(`the value of \`${text.slice(0, 60)}\``)[0].text;
      return format?.text === "HEXADECIMAL" ? `0x${BigInt.asUintN(64, value).toString(16)}` : String(value);
    });
    run.set(variable.text, [result]);
  },
};
