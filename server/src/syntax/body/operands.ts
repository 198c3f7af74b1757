/** Lowers the operands that were given to tree-sitter as one word. The code in their brackets is parsed in its turn. */
import { P } from "../../preprocess/spellings";
import { readParameters, readTypeId } from "../declarators";
import { K } from "../keywords";
import { holdsType } from "./ambiguities";
import { expressionIn, listIn, typeWithin } from "./expressions";
import type { Parse } from "./fragment";
import { findColon } from "./gaps";
import { lambdaIn } from "./lambdas";
import type { Piece } from "./rendering";
import type { CastStyle, Expression } from "./tree";

export function lowerOperand(parse: Parse, { start, end, form, name }: Piece): Expression {
  const { tokens } = parse;
  if (name) return { kind: "name", start, end, name };
  switch (form) {
    case "literal":
      return { kind: tokens.at(start) === K.this ? "this" : "literal", start, end };
    case "type":
      return { kind: "type", start, end, type: readTypeId(tokens, { start, end }) };
    case "list":
      return listIn(parse, { start, end });
    case "throw":
      return { kind: "throw", start, end, operand: undefined };
    case "lambda":
      return lambdaIn(parse, start, end);
    case "named-cast": {
      const open = tokens.skipAngles(start + 1);
      const type = typeWithin(tokens, { start: start + 1, end: open });
      const style = tokens.text(start) as CastStyle;
      return { kind: "cast", start, end, style, type, operand: expressionIn(parse, open + 1, end - 1) };
    }
    case "compound-literal": {
      const open = tokens.skip(start);
      const type = typeWithin(tokens, { start, end: open });
      return { kind: "cast", start, end, style: "c", type, operand: listIn(parse, { start: open, end }) };
    }
    case "unevaluated":
      return unevaluated(parse, start, end);
    case "generic-selection":
      return genericSelection(parse, start, end);
    case "requires":
      return requirements(parse, start, end);
    default:
      return parse.unknown(start, end);
  }
}

function unevaluated(parse: Parse, start: number, end: number): Expression {
  const { tokens } = parse;
  const isOfPack = tokens.at(start + 1) === P.ellipsis;
  const word = tokens.text(start);
  const operator = isOfPack ? "sizeof..." : /alignof/i.test(word) ? "alignof" : word;
  const open = start + (isOfPack ? 2 : 1);
  if (operator !== "noexcept" && holdsType(parse, open + 1, end - 1)) {
    const type = typeWithin(tokens, { start: open, end });
    return { kind: "unevaluated", start, end, operator, operand: undefined, type };
  }
  return { kind: "unevaluated", start, end, operator, operand: expressionIn(parse, open, end), type: undefined };
}

function genericSelection(parse: Parse, start: number, end: number): Expression {
  const { tokens } = parse;
  const [first, ...rest] = tokens.splitList(start + 2, end - 1);
  if (!first) return parse.unknown(start, end);
  const control = expressionIn(parse, first.start, first.end);
  const associations = rest.map((item) => {
    const colon = findColon(tokens, item.start, item.end);
    return {
      type: readTypeId(tokens, { start: item.start, end: colon }),
      value: expressionIn(parse, colon + 1, item.end),
    };
  });
  return { kind: "generic-selection", start, end, control, associations };
}

function requirements(parse: Parse, start: number, end: number): Expression {
  const { tokens, names } = parse;
  const hasParameters = tokens.at(start + 1) === P.lparen;
  const parameters = hasParameters ? readParameters(tokens, start + 1) : [];
  if (!parameters) return parse.unknown(start, end);
  const scope = names.enter();
  for (const { nameAt } of parameters) if (nameAt >= 0) names.declare(tokens.text(nameAt), "value");
  const requirements: Expression[] = [];
  for (let at = (hasParameters ? tokens.skip(start + 1) : start + 1) + 1; at < end - 1; at++) {
    const from = at;
    while (at < end - 1 && tokens.at(at) !== P.semicolon) at = tokens.skip(at);
    const first = tokens.at(from);
    if (first === P.lbrace) requirements.push(expressionIn(parse, from + 1, tokens.skip(from) - 1));
    else if (first === K.requires) requirements.push(expressionIn(parse, from + 1, at));
    else if (first !== K.typename || tokens.isClosing(at - 1)) requirements.push(expressionIn(parse, from, at));
  }
  names.leave(scope);
  return { kind: "requires", start, end, parameters, requirements };
}
