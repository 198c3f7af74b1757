/** The types of literals in C++. */
import { builtin } from "./operations";
import type { Type } from "./type";

/** Of a number, a plain character or a truth value, where every platform agrees. */
export function arithmeticTypeOf(literal: string): Type | undefined {
  if (literal === "true" || literal === "false") return builtin("bool");
  if (/^'([^\\]|\\[^']+|\\')'$/.test(literal)) return builtin("char");
  const name = numberTypeOf(literal.toLowerCase().replaceAll("'", ""));
  return name === undefined || literal[0] === "'" ? undefined : builtin(name);
}

function numberTypeOf(text: string): string | undefined {
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|\d+)([ul]*)$/.exec(text) ?? [];
  if (digits) {
    const size = suffix.includes("ll") ? "long long" : suffix.includes("l") ? "long" : "int";
    // The type of a larger number depends on the platform.
    return Number(digits) >= 2 ** 31 ? undefined : suffix.includes("u") ? `unsigned ${size}` : size;
  }
  const fraction = /^[\d.]+(?:e[-+]?\d+)?([fl]?)$/.exec(text);
  return fraction ? { f: "float", l: "long double", "": "double" }[fraction[1]] : undefined;
}
