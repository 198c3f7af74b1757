/**
 * Steps over a mangled expression. No key holds one, but the types in it take their places among the substitutions that
 * the rest of the name refers to.
 */
import type { ItaniumParser } from "./itanium-parser";
import { BINARY_OPERATORS, NotMangled, UNARY_OPERATORS } from "./itanium-tree";

/**
 * What follows each code: `e` an expression, `t` a type, `n` an unqualified name, `o` an operator's code, `a` template
 * arguments up to `E`, and `*` expressions up to `E`.
 */
const OPERANDS = new Map([
  ...[...UNARY_OPERATORS.keys(), "sz", "az", "te", "nx", "tw", "sp", "sZ"].map((code) => [code, "e"] as const),
  ...[...BINARY_OPERATORS.keys(), "dt", "pt", "ds", "dx"].map((code) => [code, "ee"] as const),
  ...["dc", "sc", "cc", "rc"].map((code) => [code, "te"] as const),
  ...Object.entries({ st: "t", at: "t", ti: "t", qu: "eee", dX: "eee", di: "ne", tr: "", sP: "a" }),
  ...Object.entries({ cl: "*", cp: "*", il: "*", tl: "t*", fl: "oe", fr: "oe", fL: "oee", fR: "oee" }),
]);

export function skipExpression(parser: ItaniumParser): void {
  parser.nested(() => skip(parser));
}

function skip(parser: ItaniumParser): void {
  const expressionsUntil = (end: string): unknown => parser.listUntil(end, () => skipExpression(parser));
  parser.take("gs");
  if (parser.match(/fpT|f(p|L\d+p)r?V?K?\d*_/y)) return;
  if (parser.sees("L")) parser.literal();
  else if (parser.sees("T")) {
    parser.templateParameter();
    if (parser.sees("I")) parser.templateArguments();
  } else if (parser.take("sr")) {
    if (parser.seesDigit() && !parser.hasOldScopes) parser.listUntil("E", () => skipName(parser));
    else parser.type();
    skipName(parser);
  } else if (parser.seesDigit() || (parser.sees("od") && parser.sees("n", 1))) skipName(parser);
  else if (parser.take("cv")) {
    parser.type();
    if (parser.take("_")) expressionsUntil("E");
    else skipExpression(parser);
  } else if (parser.match(/n[wa]/y)) {
    expressionsUntil("_");
    parser.type();
    if (parser.match(/pi|il/y)) expressionsUntil("E");
    else parser.expect("E");
  } else if (parser.take("u")) {
    parser.sourceName();
    skipOperands(parser, "a");
  } else if (parser.match(/r[qQ]/y)) skipRequirements(parser);
  else {
    const operands = OPERANDS.get(parser.match(/pp_|mm_|\w\w/y)?.slice(0, 2) ?? "");
    if (operands === undefined) throw new NotMangled();
    skipOperands(parser, operands);
  }
}

function skipOperands(parser: ItaniumParser, operands: string): void {
  for (const operand of operands) {
    if (operand === "e") skipExpression(parser);
    else if (operand === "t") parser.type();
    else if (operand === "n") skipName(parser);
    else if (operand === "o") parser.match(/\w\w/y);
    else if (operand === "a") parser.listUntil("E", () => parser.templateArgument());
    else parser.listUntil("E", () => skipExpression(parser));
  }
}

function skipName(parser: ItaniumParser): void {
  if (parser.take("dn") && !parser.seesDigit()) parser.type();
  else {
    parser.take("on");
    parser.unqualifiedName(undefined);
    if (parser.sees("I")) parser.templateArguments();
  }
}

/** Those of a `requires` expression, whose code has been read. */
function skipRequirements(parser: ItaniumParser): void {
  if (parser.text[parser.at - 1] === "Q") parser.listUntil("_", () => parser.type());
  parser.listUntil("E", () => {
    if (parser.take("T")) parser.type();
    else if (parser.match(/[XQ]/y)) {
      skipExpression(parser);
      parser.take("N");
      if (parser.take("R")) parser.name();
    } else throw new NotMangled();
  });
}
