/** Ways through the plain tree that need not know its kinds of node. */
import { contains } from "../facts";
import type { Declared, Expression, FunctionBody, Statement } from "./tree";

export type Node = Statement | Expression;

type Child = Node | undefined;

function valuesOf(declared: Declared | undefined): Expression[] {
  return declared?.initialiser?.operands ?? [];
}

function slotsOf(node: Node): readonly Child[] {
  switch (node.kind) {
    case "literal":
    case "literals":
    case "this":
    case "name":
    case "type":
    case "empty":
    case "unknown":
      return [];
    case "member":
      return [node.object];
    case "call":
      return [node.callee, ...node.operands];
    case "subscript":
      return [node.object, ...node.operands];
    case "unary":
    case "cast":
    case "delete":
    case "throw":
    case "unevaluated":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "conditional":
      return [node.condition, node.then, node.otherwise];
    case "new":
      return [...node.placement, node.length, ...(node.initialiser?.operands ?? [])];
    case "list":
      return node.items;
    case "designated":
    case "return":
      return [node.value];
    case "expansion":
      return [node.pattern];
    case "fold":
      return node.operands;
    case "lambda":
      return [
        ...node.captures.flatMap(({ declared }) => valuesOf(declared)),
        ...node.parameters.flatMap(valuesOf),
        node.body,
      ];
    case "statement-expression":
      return [node.block];
    case "generic-selection":
      return [node.control, ...node.associations.map(({ value }) => value)];
    case "requires":
      return node.requirements;
    case "block":
      return node.statements;
    case "declaration":
      return node.declared.flatMap(valuesOf);
    case "expression":
      return [node.expression];
    case "if":
      return [node.init, node.condition, node.then, node.otherwise];
    case "switch":
      return [node.init, node.condition, node.body];
    case "loop":
      return node.testsLast ? [node.body, node.condition] : [node.init, node.condition, node.step, node.body];
    case "range-for":
      return [node.init, node.range, node.body];
    case "label":
      return [node.value, node.last];
    case "jump":
      return [node.target];
    case "try":
      return [node.body, ...node.handlers.map(({ body }) => body)];
    case "asm":
      return [...node.outputs, ...node.inputs];
  }
}

/** Visits the statements and expressions directly within a node, as they are written. An initialiser gives its operands. */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  for (const child of slotsOf(node)) if (child) visit(child);
}

/** The outermost nodes of a function: the operands of its member initialisers, and then its statement. */
export function rootsOf({ memberInitialisers, statement }: FunctionBody): Node[] {
  return [...memberInitialisers.flatMap(({ initialiser }) => initialiser.operands), statement];
}

/** The nodes that hold a token, outermost first. Empty if none of the roots does. */
export function pathTo(roots: readonly Node[], at: number): Node[] {
  const path: Node[] = [];
  const holds = (node: Child): boolean => contains(node, at);
  for (let node: Child = roots.find(holds); node; node = slotsOf(node).find(holds)) path.push(node);
  return path;
}
