/** Lowers tree-sitter's expressions to the plain tree, and parses what their brackets hold as it meets them. */
import { OPERATOR_WORDS, P, spellingSet } from "../../preprocess/spellings";
import { readTypeId } from "../declarators";
import type { TokenRange, TypeSyntax } from "../facts";
import type { Tokens } from "../tokens";
import { holdsType, isMemberOfComputed } from "./ambiguities";
import { Fragment } from "./fragment";
import type { Parse } from "./fragment";
import { lowerOperand } from "./operands";
import type { Piece } from "./rendering";
import type { Shape } from "./shapes";
import { blockAt } from "./statements";
import type { Expression, Initialiser } from "./tree";

const TO_MEMBER = spellingSet(".* ->*");
const MULTIPLICATIVE = spellingSet("* / %");
const IN_TABLES = spellingSet("{ } , - + true false nullptr __null");
/** A list of literals with more tokens than this is abridged to `ITEMS_KEPT` items. */
const LONGEST_TABLE = 1000;
const ITEMS_KEPT = 8;
/** A longer chain of `&&`, `||` or `,` is regrouped, which changes neither its value nor its order. */
const LONGEST_CHAIN = 64;

/** Many fragments are one name or one literal, in which there is nothing to parse. */
function loneOperand(tokens: Tokens, start: number, end: number): Expression | undefined {
  if (end !== start + 1) return undefined;
  if (tokens.isLiteral(start)) return { kind: "literal", start, end };
  if (!tokens.isName(start)) return undefined;
  const parts = [{ text: tokens.text(start), at: start, templateArguments: undefined }];
  return { kind: "name", start, end, name: { start, end, global: false, parts } };
}

export function expressionIn(parse: Parse, start: number, end: number): Expression {
  const lone = loneOperand(parse.tokens, start, end);
  if (lone) return lone;
  const fragment = new Fragment(parse, "expression", start, end);
  const node = fragment.root?.children[0];
  return node ? lowerExpression(fragment, node) : parse.unknown(start, end);
}

/** The items between the brackets of a range. */
function itemsIn(parse: Parse, context: "arguments" | "list", { start, end }: TokenRange): Expression[] {
  if (end - start <= 2) return [];
  const lone = loneOperand(parse.tokens, start + 1, end - 1);
  if (lone) return [lone];
  const fragment = new Fragment(parse, context, start + 1, end - 1);
  const framed = fragment.root?.children[0];
  const list = context === "list" ? framed : framed?.children[1];
  return list ? list.children.map((item) => lowerExpression(fragment, item)) : [parse.unknown(start + 1, end - 1)];
}

/** What `(a, b)`, `[a, b]` or `{a, b}` holds. */
export function operandsIn(parse: Parse, brackets: TokenRange): Expression[] {
  const { tokens } = parse;
  if (tokens.at(brackets.start) !== P.lbrace) return itemsIn(parse, "arguments", brackets);
  if (!isTable(tokens, brackets)) return itemsIn(parse, "list", brackets);
  let end = brackets.start;
  for (let kept = 0; kept < ITEMS_KEPT && end < brackets.end - 1; kept++)
    end = tokens.skipExpression(end + 1, brackets.end - 1);
  const items = itemsIn(parse, "list", { start: brackets.start, end: end + 1 });
  return end + 1 < brackets.end - 1 ? [...items, { kind: "literals", start: end + 1, end: brackets.end - 1 }] : items;
}

function isTable(tokens: Tokens, { start, end }: TokenRange): boolean {
  if (end - start <= LONGEST_TABLE) return false;
  for (let at = start; at < end; at++) {
    const spelling = tokens.spellings[at];
    if (spelling !== P.comma && !tokens.isLiteral(at) && !IN_TABLES.has(spelling)) return false;
  }
  return true;
}

export function listIn(parse: Parse, { start, end }: TokenRange): Expression {
  return { kind: "list", start, end, items: operandsIn(parse, { start, end }) };
}

/** From its `=`, `(` or `{`. */
export function initialiserIn(parse: Parse, { start, end }: TokenRange): Initialiser {
  const first = parse.tokens.at(start);
  if (first === P.assign) return { style: "copy", start, end, operands: [expressionIn(parse, start + 1, end)] };
  return { style: first === P.lbrace ? "braces" : "direct", start, end, operands: operandsIn(parse, { start, end }) };
}

export function typeWithin(tokens: Tokens, { start, end }: TokenRange): TypeSyntax | undefined {
  return readTypeId(tokens, { start: start + 1, end: end - 1 });
}

export function lowerExpression(fragment: Fragment, node: Shape): Expression {
  const { parse } = fragment;
  if (parse.isTooDeep) return fragment.unknown(node);
  parse.depth++;
  const expression = lower(fragment, node);
  parse.depth--;
  return expression;
}

function lower(fragment: Fragment, node: Shape): Expression {
  const { parse, pieces, tokens } = fragment;
  const { children } = node;
  const first = pieces[node.first];
  const last = pieces[node.last];
  const { start } = first;
  const { end } = last;
  switch (node.type) {
    case "identifier":
    case "number_literal":
      return lowerOperand(parse, first);
    case "parenthesized_expression":
      return parenthesised(parse, start, end);
    case "initializer_list":
    case "compound_statement":
      return listIn(parse, first);
    case "call_expression":
      return call(parse, lowerExpression(fragment, children[0]), start, last);
    case "field_expression": {
      const object = lowerExpression(fragment, children[0]);
      const at = last.start;
      if (!last.name)
        return { kind: "unary", start, end, operator: tokens.text(at), operand: object, postfix: true, at };
      const arrow = tokens.at(pieces[node.last - 1].start) === P.arrow;
      return { kind: "member", start, end, object, arrow, name: last.name };
    }
    case "subscript_expression": {
      const object = lowerExpression(fragment, children[0]);
      return { kind: "subscript", start, end, object, operands: operandsIn(parse, last), at: last.start };
    }
    case "unary_expression":
    case "pointer_expression":
      return prefixed(tokens, first, lowerExpression(fragment, children[0]), end);
    case "assignment_expression":
      if (first.form !== "throw") return fragment.unknown(node);
      return prefixed(tokens, first, lowerExpression(fragment, children[1]), end);
    case "binary_expression":
    case "comma_expression":
      return binary(fragment, node);
    case "conditional_expression": {
      if (tokens.at(pieces[children[0].last + 1].start) !== P.question) return binary(fragment, node);
      const [condition, second, third] = children.map((child) => lowerExpression(fragment, child));
      return { kind: "conditional", start, end, condition, then: third && second, otherwise: third ?? second };
    }
    case "cast_expression": {
      const operand = lowerExpression(fragment, children[1]);
      return { kind: "cast", start, end, style: "c", type: typeWithin(tokens, first), operand };
    }
    case "new_expression":
      return allocation(fragment, node);
    case "parameter_pack_expansion":
      return { kind: "expansion", start, end, pattern: lowerExpression(fragment, children[0]) };
    case "initializer_pair": {
      const value = lowerExpression(fragment, children[children.length - 1]);
      return { kind: "designated", start, end, path: pathOf(tokens, first), value };
    }
    default:
      return fragment.unknown(node);
  }
}

function operatorOf(tokens: Tokens, { start, end }: Piece): string {
  const text = tokens.text(start);
  return text === ">" && end > start + 1 ? ">>" : (OPERATOR_WORDS.get(text) ?? text);
}

function parenthesised(parse: Parse, start: number, end: number): Expression {
  const { tokens } = parse;
  if (tokens.at(start + 1) === P.lbrace && tokens.skip(start + 1) === end - 1)
    return { kind: "statement-expression", start, end, block: blockAt(parse, start + 1, end - 1) };
  const lone = loneOperand(tokens, start + 1, end - 1);
  if (lone) return lone;
  const fragment = new Fragment(parse, "expression", start + 1, end - 1);
  const node = fragment.root?.children[0];
  if (node) return lowerExpression(fragment, node);
  return tokens.find(P.ellipsis, { start, end }) < 0 ? parse.unknown(start, end) : fold(parse, start, end);
}

/** A fold is the one expression that is none without its parentheses. */
function fold(parse: Parse, start: number, end: number): Expression {
  const fragment = new Fragment(parse, "fold", start + 1, end - 1);
  const node = fragment.root?.children[0];
  if (node?.type !== "fold_expression") return parse.unknown(start, end);
  const [{ first, last }] = node.children;
  const operator = operatorOf(parse.tokens, fragment.pieces[first > 1 ? first - 1 : last + 1]);
  return { kind: "fold", start, end, operator, operands: node.children.map((each) => lowerExpression(fragment, each)) };
}

function call(parse: Parse, callee: Expression, start: number, brackets: Piece): Expression {
  const { tokens } = parse;
  const { end } = brackets;
  const braces = tokens.at(brackets.start) === P.lbrace;
  const operands = operandsIn(parse, brackets);
  if (callee.kind === "type" && (braces || !isMemberOfComputed(tokens, callee.start, callee.end))) {
    const operand: Expression =
      operands.length === 1 && !braces ? operands[0] : { kind: "list", start: brackets.start, end, items: operands };
    return { kind: "cast", start, end, style: "functional", type: callee.type, operand };
  }
  // Only the compiler's own functions, whose names are reserved, take types.
  if (callee.kind === "name" && callee.name.parts[0].text.startsWith("__")) {
    operands.forEach(({ kind, start, end }, index) => {
      if (kind === "name" && holdsType(parse, start, end))
        operands[index] = { kind: "type", start, end, type: readTypeId(tokens, { start, end }) };
    });
  }
  return { kind: "call", start, end, callee, operands, braces };
}

function prefixed(tokens: Tokens, piece: Piece, operand: Expression, end: number): Expression {
  const { start } = piece;
  const operator = operatorOf(tokens, piece);
  if (operator === "throw") return { kind: "throw", start, end, operand };
  if (operator === "sizeof") return { kind: "unevaluated", start, end, operator, operand, type: undefined };
  if (operator === "delete" || operator === "::")
    return { kind: "delete", start, end, operand, array: tokens.at(piece.end - 1) === P.rbracket };
  return { kind: "unary", start, end, operator, operand, postfix: false, at: start };
}

function binary(fragment: Fragment, node: Shape): Expression {
  const { pieces, tokens } = fragment;
  const sign = pieces[node.children[0].last + 1];
  const operator = operatorOf(tokens, sign);
  if (node.last - node.first > 2 * LONGEST_CHAIN && (operator === "&&" || operator === "||" || operator === ",")) {
    const links = linksOf(fragment, node, operator);
    if (links.length > LONGEST_CHAIN) return joined(fragment, links, operator, (count) => count >> 1);
  }
  // The grammar groups commas from the right.
  if (operator === ",") return joined(fragment, linksOf(fragment, node, operator), operator, (count) => count - 1);
  const left = lowerExpression(fragment, node.children[0]);
  const right = lowerExpression(fragment, node.children[1]);
  const [start, end, at] = [fragment.startOf(node), fragment.endOf(node), sign.start];
  // `a * b->*c` was parsed as `a * b * c`, but `->*` binds more tightly.
  const isProduct = left.kind === "binary" && left.start === start && MULTIPLICATIVE.has(tokens.at(left.at));
  if (isProduct && TO_MEMBER.has(tokens.at(at)))
    return { ...left, end, right: { kind: "binary", start: left.at + 1, end, operator, left: left.right, right, at } };
  return { kind: "binary", start, end, operator, left, right, at };
}

/** The operands of a chain of one operator, in order. */
function linksOf(fragment: Fragment, chain: Shape, operator: string): Shape[] {
  const links: Shape[] = [];
  const pending = [chain];
  for (let node; (node = pending.pop());) {
    const [left, right] = node.children;
    if (node.type === chain.type && operatorOf(fragment.tokens, fragment.pieces[left.last + 1]) === operator)
      pending.push(right, left);
    else links.push(node);
  }
  return links;
}

/** `split` says how many of so many operands go to the left. */
function joined(fragment: Fragment, links: Shape[], operator: string, split: (count: number) => number): Expression {
  if (links.length === 1) return lowerExpression(fragment, links[0]);
  const middle = split(links.length);
  fragment.parse.depth++;
  const left = joined(fragment, links.slice(0, middle), operator, split);
  const right = joined(fragment, links.slice(middle), operator, split);
  fragment.parse.depth--;
  const [start, end] = [fragment.startOf(links[0]), fragment.endOf(links[links.length - 1])];
  return { kind: "binary", start, end, operator, left, right, at: fragment.pieces[links[middle].first - 1].start };
}

function allocation(fragment: Fragment, node: Shape): Expression {
  const { parse, pieces, tokens } = fragment;
  const typeIndex = node.children.findIndex(({ type }) => type === "primitive_type");
  const written = pieces[node.children[typeIndex].first];
  const placement = typeIndex > 0 ? operandsIn(parse, pieces[node.first + 1]) : [];
  let type = tokens.at(written.start) === P.lparen ? typeWithin(tokens, written) : readTypeId(tokens, written);
  const rest = pieces.slice(node.children[typeIndex].first + 1, node.last + 1);
  const bounds = rest
    .filter(({ start }) => tokens.at(start) === P.lbracket)
    .map(({ start, end }) => ({ start: start + 1, end: end - 1 }));
  for (const bound of bounds.slice(1).reverse()) type &&= { kind: "array", of: type, bound };
  const [bound] = bounds;
  const length = bound && bound.end > bound.start ? expressionIn(parse, bound.start, bound.end) : undefined;
  const initialiser = rest.length > bounds.length ? initialiserIn(parse, rest[bounds.length]) : undefined;
  return {
    kind: "new",
    start: fragment.startOf(node),
    end: fragment.endOf(node),
    type,
    placement,
    length,
    initialiser,
  };
}

function pathOf(tokens: Tokens, { start, end }: Piece): number[] {
  const path: number[] = [];
  for (let at = start; at < end; at = tokens.skip(at))
    if (tokens.at(at) !== P.dot) path.push(tokens.at(at) === P.lbracket ? -1 : at);
  return path;
}
