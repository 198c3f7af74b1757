/** Finds a name's site in the tree of some code, by the node that holds it and the one above. */
import { P, spellingSet } from "../../preprocess/spellings";
import type { Declared, Expression } from "../body/tree";
import { pathTo } from "../body/walk";
import type { Node } from "../body/walk";
import { contains } from "../facts";
import type { Declaration, TokenRange } from "../facts";
import { K } from "../keywords";
import {
  inDeclaration,
  inName,
  inParameters,
  inRemainder,
  inTemplateHead,
  inType,
  inTypeId,
  isQualified,
} from "./declaration-sites";
import { EITHER, IMPLIED, REQUIRED } from "./site";
import type { Descent, Site, TypeContext } from "./site";

/** After parentheses, each starts the operand of a cast or goes on with an expression. */
const PREFIX_OR_INFIX = spellingSet("+ - * & ( [ ++ -- &&");
const TAKES_TYPE_OR_VALUE = new Set(["sizeof", "alignof", "typeid"]);

export function inExpression(descent: Descent, range: TokenRange): Site | undefined {
  return contains(range, descent.at) ? inCode(descent, [descent.expressionIn(range)], range) : undefined;
}

/** `range` is what the roots were parsed from. */
export function inCode(descent: Descent, roots: readonly Node[], range: TokenRange): Site | undefined {
  const path = pathTo(roots, descent.at);
  for (const node of path) if (node.kind === "requires") descent.requiresParameters.push(...node.parameters);
  const node = path.at(-1);
  return node ? inNode(descent, node, path.at(-2)) : inRemainder(descent, range);
}

/** The name is in this node, and in none of its children. */
function inNode(descent: Descent, node: Node, parent: Node | undefined): Site | undefined {
  const { tokens, at } = descent;
  switch (node.kind) {
    case "name":
      return inName(descent, node.name, { context: contextOfOperand(descent, node, parent) });
    case "member":
      return inName(descent, node.name, { context: undefined, object: node.object });
    case "type":
      return node.type && inTypeId(descent, node.type, contextOfOperand(descent, node, parent));
    case "cast":
      return node.type && inTypeId(descent, node.type, contextOfCast(descent, node));
    case "new": {
      const isParenthesised = tokens.at(at - 1) === P.lparen;
      return node.type && inTypeId(descent, node.type, isParenthesised ? REQUIRED : IMPLIED);
    }
    case "unevaluated":
      return node.type && inTypeId(descent, node.type, EITHER);
    case "lambda": {
      const { template, parameters, returns } = node;
      if (template && contains(template, at)) return inTemplateHead(descent, template);
      const type = parameters.find(({ declaration }) => contains(declaration, at))?.declaration.type ?? returns;
      return (type && inType(descent, type, IMPLIED, IMPLIED)) ?? inRemainder(descent, node);
    }
    case "requires":
      // A type requirement, and the constraint after `->`, have no node.
      return (
        inParameters(descent, node.parameters, IMPLIED) ??
        inRemainder(descent, { start: tokens.opening(node.end - 1) + 1, end: node.end - 1 })
      );
    case "declaration":
      return inLocals(descent, node.declared);
    case "range-for": {
      const { type } = node.variable.declaration;
      return type && inType(descent, type, REQUIRED, REQUIRED);
    }
    case "try": {
      const type = node.handlers.find(({ caught }) => contains(caught, at))?.caught?.type;
      return type && inType(descent, type, REQUIRED, REQUIRED);
    }
    case "unknown":
      return inRemainder(descent, node);
    default:
      return undefined;
  }
}

/** The parser took the name for a value, as the compiler will; this is whether a type could have been meant. */
function contextOfOperand({ tokens }: Descent, node: Node, parent: Node | undefined): TypeContext | undefined {
  if (parent?.kind === "call" && parent.callee === node) return parent.braces ? REQUIRED : EITHER;
  if (parent?.kind === "unevaluated") return TAKES_TYPE_OR_VALUE.has(parent.operator) ? EITHER : undefined;
  // `(T::x) - y`
  const isInParentheses = parent?.kind === "binary" && parent.left === node && parent.at === node.end + 1;
  return isInParentheses && PREFIX_OR_INFIX.has(tokens.at(parent.at)) ? EITHER : undefined;
}

function contextOfCast({ tokens }: Descent, { style, start }: Expression & { kind: "cast" }): TypeContext {
  if (style === "functional") return REQUIRED;
  if (style !== "c") return IMPLIED;
  return PREFIX_OR_INFIX.has(tokens.at(tokens.skip(start))) ? EITHER : REQUIRED;
}

function inLocals(descent: Descent, all: readonly Declared[]): Site | undefined {
  for (const { declaration } of all) {
    const { kind, type, start } = declaration;
    const isSimple = kind === "variable" || kind === "function" || kind === "alias";
    let site: Site | undefined;
    if (!type || !isSimple || descent.tokens.at(start) === K.using) site = inDeclaration(descent, declaration, false);
    else {
      const ofParameters = kind === "function" ? EITHER : REQUIRED;
      site = inType(descent, type, contextOfLocal(descent, all[0].declaration), ofParameters);
    }
    if (site) return site;
  }
  return undefined;
}

/** The context of a statement's first name, by its first declarator. */
function contextOfLocal({ tokens, at }: Descent, declaration: Declaration): TypeContext | undefined {
  const { type, start, nameAt, declarator, body } = declaration;
  if (!type || !declarator || at > start || isQualified(type)) return REQUIRED;
  const isCalled = tokens.at(nameAt + 1) === P.lparen;
  // `T::max NO_EXPANSION ();`, where the macro was not found.
  if (declarator.start === nameAt) return isCalled && tokens.looksLikeMacro(nameAt) ? undefined : REQUIRED;
  if (isCalled || tokens.find(P.lparen, { start: declarator.start, end: nameAt }) >= 0) return EITHER;
  return body && tokens.at(body.start) === P.assign ? REQUIRED : { kind: "product", nameAt };
}
