/** Lowers tree-sitter's statements to the plain tree, and parses their heads and blocks as it meets them. */
import { kindOf, P, TokenKind } from "../../preprocess/spellings";
import { readParameters } from "../declarators";
import { Is } from "../facts";
import type { TokenRange } from "../facts";
import { declareParameter, lowerDeclaration, lowerDeclarator, outlinedIn } from "./declarations";
import { expressionIn, lowerExpression } from "./expressions";
import { Fragment } from "./fragment";
import type { Parse } from "./fragment";
import type { Shape } from "./shapes";
import type { Block, Condition, Expression, Handler, Statement } from "./tree";

/** The links of a chain of `else if` that nest. */
const LONGEST_CHAIN = 100;

/** The range includes the braces. */
export function blockAt(parse: Parse, start: number, end: number): Block {
  const scope = parse.names.enter();
  parse.depth++;
  const statements = statementsIn(parse, start + 1, end - 1);
  parse.depth--;
  parse.names.leave(scope);
  return { kind: "block", start, end, statements };
}

export function statementsIn(parse: Parse, start: number, end: number): Statement[] {
  const statements: Statement[] = [];
  while (start < end) {
    const fragment = new Fragment(parse, "statement", start, end);
    if (!fragment.root) statements.push(parse.unknown(start, fragment.end));
    else for (const node of fragment.root.children) addStatement(fragment, node, statements);
    start = fragment.end;
  }
  return statements;
}

/** Adds a statement after its labels. What was only put in for the grammar has no tokens, and is left out. */
function addStatement(fragment: Fragment, node: Shape, into: Statement[]): void {
  for (; node.type === "labeled_statement"; node = node.children[node.children.length - 1]) {
    const { start, end } = fragment.pieces[node.first];
    if (end > start) into.push(labelIn(fragment.parse, start, end));
  }
  if (fragment.endOf(node) > fragment.startOf(node)) into.push(lowerStatement(fragment, node));
}

function labelIn(parse: Parse, start: number, end: number): Statement {
  const { tokens } = parse;
  const word = tokens.text(start);
  if (tokens.at(end - 1) !== P.colon) return parse.unknown(start, end);
  if (word !== "case")
    return { kind: "label", start, end, label: word === "default" ? word : "named", value: undefined, last: undefined };
  let dots = start + 1;
  while (
    dots < end - 1 &&
    (tokens.at(dots) !== P.ellipsis || tokens.text(dots - 1) === "sizeof" || tokens.at(dots + 1) === P.greater)
  )
    dots = tokens.skip(dots);
  const value = expressionIn(parse, start + 1, dots);
  const last = dots < end - 1 ? expressionIn(parse, dots + 1, end - 1) : undefined;
  return { kind: "label", start, end, label: "case", value, last };
}

function lowerStatement(fragment: Fragment, node: Shape): Statement {
  const { parse } = fragment;
  if (parse.isTooDeep) return fragment.unknown(node);
  if (node.type === "compound_statement") return blockAt(parse, fragment.startOf(node), fragment.endOf(node));
  parse.depth++;
  const statement = lowerSimple(fragment, node) ?? lowerInScope(fragment, node);
  parse.depth--;
  return statement;
}

/** The statements that hold no others. */
function lowerSimple(fragment: Fragment, node: Shape): Statement | undefined {
  const { parse, tokens } = fragment;
  const first = fragment.pieces[node.first];
  const { start } = first;
  const end = fragment.endOf(node);
  const child: Shape | undefined = node.children[0];
  switch (node.type) {
    case "expression_statement":
      if (!child) return { kind: "empty", start, end };
      if (first.form === "outlined") return outlinedIn(parse, start, end);
      if (first.form === "asm") return assemblyIn(parse, first, end);
      return { kind: "expression", start, end, expression: lowerExpression(fragment, child) };
    case "declaration":
      return lowerDeclaration(fragment, node);
    case "return_statement": {
      const value = child && lowerExpression(fragment, child);
      const keyword = tokens.text(start);
      if (keyword === "goto") return { kind: "jump", start, end, keyword, target: value };
      return { kind: "return", start, end, value, coroutine: keyword === "co_return" };
    }
    case "break_statement":
      return { kind: "jump", start, end, keyword: "break", target: undefined };
    case "continue_statement":
      return { kind: "jump", start, end, keyword: "continue", target: undefined };
    case "goto_statement":
      return { kind: "jump", start, end, keyword: "goto", target: undefined };
    default:
      return undefined;
  }
}

function lowerInScope(fragment: Fragment, node: Shape): Statement {
  const { names } = fragment.parse;
  const scope = names.enter();
  const statement = lowerCompound(fragment, node);
  names.leave(scope);
  return statement;
}

function lowerCompound(fragment: Fragment, node: Shape): Statement {
  const { parse, pieces, tokens } = fragment;
  const { children } = node;
  const start = fragment.startOf(node);
  const end = fragment.endOf(node);
  switch (node.type) {
    case "labeled_statement": {
      const statements: Statement[] = [];
      addStatement(fragment, node, statements);
      return { kind: "block", start, end, statements };
    }
    case "if_statement":
      return lowerIf(fragment, node, 1);
    case "while_statement": {
      const { init, condition } = conditionIn(parse, pieces[node.first + 1]);
      const body = lowerStatement(fragment, children[1]);
      if (tokens.text(start) === "switch") return { kind: "switch", start, end, init, condition, body };
      return { kind: "loop", start, end, init, condition, step: undefined, body, testsLast: false };
    }
    case "do_statement": {
      const body = lowerStatement(fragment, children[0]);
      const condition = expressionIn(parse, fragment.startOf(children[1]) + 1, fragment.endOf(children[1]) - 1);
      return { kind: "loop", start, end, init: undefined, condition, step: undefined, body, testsLast: true };
    }
    case "for_statement":
      return lowerFor(fragment, node);
    case "try_statement": {
      const body = blockAt(parse, fragment.startOf(children[0]), fragment.endOf(children[0]));
      return { kind: "try", start, end, body, handlers: children.slice(1).map((each) => lowerHandler(fragment, each)) };
    }
    default:
      return fragment.unknown(node);
  }
}

/** `link` counts from the first `if` of a chain of `else if`. With 0, the `else` is left to the caller. */
function lowerIf(fragment: Fragment, node: Shape, link: number): Statement {
  const { parse, pieces, tokens } = fragment;
  const { start, end: afterKeywords } = pieces[node.first];
  const word = tokens.text(afterKeywords - 1);
  const mode = word === "constexpr" || word === "consteval" ? word : "plain";
  const head = mode === "consteval" ? undefined : conditionIn(parse, pieces[node.first + 1]);
  let then: Statement | undefined = lowerStatement(fragment, node.children[1]);
  const rest = link > 0 ? node.children[2]?.children[0] : undefined;
  let otherwise: Statement | undefined;
  if (rest?.type !== "if_statement" || parse.isTooDeep) otherwise = rest && lowerStatement(fragment, rest);
  else {
    parse.depth++;
    otherwise = link < LONGEST_CHAIN ? lowerIf(fragment, rest, link + 1) : sideBySide(fragment, rest);
    parse.depth--;
  }
  if (mode === "consteval" && afterKeywords === start + 3) [then, otherwise] = [otherwise, then];
  const end = fragment.endOf(link > 0 ? node : node.children[1]);
  return { kind: "if", start, end, mode, init: head?.init, condition: head?.condition, then, otherwise };
}

function sideBySide(fragment: Fragment, chain: Shape): Block {
  const statements: Statement[] = [];
  let node: Shape | undefined = chain;
  for (; node?.type === "if_statement"; node = node.children[2]?.children[0])
    statements.push(lowerIf(fragment, node, 0));
  if (node) statements.push(lowerStatement(fragment, node));
  return { kind: "block", start: fragment.startOf(chain), end: fragment.endOf(chain), statements };
}

/** What the parentheses of `if`, `while` or `switch` hold. */
function conditionIn(parse: Parse, { start, end }: TokenRange): { init: Statement | undefined; condition: Condition } {
  const head = new Fragment(parse, "condition", start + 1, end - 1);
  const parts = head.root?.children[0].children;
  if (!parts?.length) return { init: undefined, condition: parse.unknown(start + 1, end - 1) };
  const init = parts.length > 1 ? lowerInit(head, parts[0]) : undefined;
  const node = parts[parts.length - 1];
  return { init, condition: node.type === "declaration" ? lowerDeclaration(head, node) : lowerExpression(head, node) };
}

function lowerInit(head: Fragment, node: Shape): Statement | undefined {
  return node.first < node.last ? lowerStatement(head, node.children[0]) : undefined;
}

function lowerFor(fragment: Fragment, node: Shape): Statement {
  const { parse } = fragment;
  const [start, end] = [fragment.startOf(node), fragment.endOf(node)];
  const parentheses = fragment.pieces[node.first + 1];
  const head = new Fragment(parse, "for", parentheses.start + 1, parentheses.end - 1);
  const lowerBody = (): Statement => lowerStatement(fragment, node.children[node.children.length - 1]);
  const parts = head.root?.children.slice(0, -1) ?? [];
  let init: Statement | undefined;
  let condition: Condition | undefined;
  let step: Expression | undefined;
  if (head.root?.type === "for_range_loop") {
    const [type, declarator, values] = parts.slice(-3);
    const { specifiers } = head.pieces[type.first];
    init = parts.length > 3 ? lowerInit(head, parts[0]) : undefined;
    const range = lowerExpression(head, values);
    const written = { start: head.startOf(type), end: head.pieces[declarator.last + 1].start };
    const variable = specifiers && lowerDeclarator(head, specifiers, written, declarator, undefined);
    if (variable) return { kind: "range-for", start, end, init, variable, range, body: lowerBody() };
  }
  if (head.root?.type !== "for_statement") init = parse.unknown(parentheses.start + 1, parentheses.end - 1);
  else {
    for (const part of parts) {
      const range = { start: head.startOf(part), end: head.endOf(part) };
      if (part.type === "declaration") init = lowerStatement(head, part);
      else if (part.first === 1)
        init = { kind: "expression", ...range, end: range.end + 1, expression: lowerExpression(head, part) };
      else if (head.pieces[part.first].form === "condition")
        condition = conditionIn(parse, { start: range.start - 1, end: range.end + 1 }).condition;
      else step = lowerExpression(head, part);
    }
  }
  return { kind: "loop", start, end, init, condition, step, body: lowerBody(), testsLast: false };
}

function lowerHandler(fragment: Fragment, node: Shape): Handler {
  const { parse, tokens } = fragment;
  const open = fragment.pieces[node.first + 1].start;
  const parameter = tokens.at(open) === P.lparen ? readParameters(tokens, open)?.[0] : undefined;
  const caught = parameter && declareParameter(tokens, parameter);
  const scope = parse.names.enter();
  if (caught) {
    caught.flags = Is.Nothing;
    parse.names.declare(caught.name, "value");
  }
  const { start, end } = fragment.pieces[node.last];
  const body = blockAt(parse, start, end);
  parse.names.leave(scope);
  return { start: fragment.startOf(node), end, caught, body };
}

/** `asm("…" : "=r"(a) : "r"(b))`: an operand is in the parentheses after a string. */
function assemblyIn(parse: Parse, { start, end: close }: TokenRange, end: number): Statement {
  const { tokens } = parse;
  if (tokens.at(close - 1) === P.rbrace) return parse.unknown(start, end);
  const inputs: Expression[] = [];
  const outputs: Expression[] = [];
  let colons = 0;
  for (let at = tokens.opening(close - 1) + 1; at < close - 1; at = tokens.skip(at)) {
    const spelling = tokens.at(at);
    if (spelling === P.colon || spelling === P.scope) colons += spelling === P.colon ? 1 : 2;
    else if (spelling === P.lparen && colons > 0 && kindOf(tokens.at(at - 1)) === TokenKind.String)
      (colons === 1 ? outputs : inputs).push(expressionIn(parse, at, tokens.skip(at)));
  }
  return { kind: "asm", start, end, inputs, outputs };
}
