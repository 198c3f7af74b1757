/** What a tree declares for itself, and where each name is in scope: [basic.scope.block]. */
import type { Declaration, TokenRange } from "../facts";
import type { Tokens } from "../tokens";
import { declareParameter } from "./declarations";
import type { Declared, Lambda } from "./tree";
import { forEachChild } from "./walk";
import type { Node } from "./walk";

export interface Local {
  declaration: Declaration;
  /** What declares it, with any initialiser. The names of `auto [a, b] = c;` share one. */
  declared: Declared;
  scope: TokenRange;
}

export interface Scopes {
  /** In the order of their names. */
  locals: Local[];
  lambdas: Lambda[];
  /** Each statement or condition that could not be read, with the end of the scope that its names would have. */
  unread: (TokenRange & { scopeEnd: number })[];
}

function bare(declaration: Declaration): Declared {
  return { declaration, initialiser: undefined, bindings: undefined };
}

/** `using T = T*;` still means the outer `T`, but in `int n = sizeof n;` the name is already the new one. */
function pointOfDeclaration({ kind, nameAt, declarator, end }: Declaration): number {
  if (kind === "alias") return declarator?.end ?? end;
  return kind === "using" || kind === "using-namespace" || kind === "namespace-alias" ? end : nameAt;
}

export function scopesIn(tokens: Tokens, roots: readonly Node[]): Scopes {
  const scopes: Scopes = { locals: [], lambdas: [], unread: [] };

  function add(declared: Declared, end: number, start: number = pointOfDeclaration(declared.declaration)): void {
    for (const declaration of [declared.declaration, ...(declared.bindings ?? [])])
      scopes.locals.push({ declaration, declared, scope: { start, end } });
  }

  function visit(node: Node, scopeEnd: number): void {
    switch (node.kind) {
      case "name":
      case "literal":
        return;
      case "unknown":
        scopes.unread.push({ start: node.start, end: node.end, scopeEnd });
        return;
      case "declaration":
        for (const declared of node.declared) add(declared, scopeEnd);
        break;
      case "range-for":
        // In `for (auto node : node->children)`, the range does not see the variable.
        add(node.variable, node.end, node.body.start);
        break;
      case "try":
        for (const { caught, end } of node.handlers) if (caught) add(bare(caught), end);
        break;
      case "lambda":
        scopes.lambdas.push(node);
        for (const { declared } of node.captures) if (declared) add(declared, node.end, tokens.skip(node.start));
        for (const parameter of node.parameters) add(parameter, node.end);
        break;
      case "requires":
        for (const parameter of node.parameters) add(bare(declareParameter(tokens, parameter)), node.end);
        break;
    }
    // Whatever holds a declaration directly, a block or a statement with a head, is its scope.
    forEachChild(node, (child) => visit(child, node.end));
  }

  for (const root of roots) visit(root, root.end);
  scopes.locals.sort((a, b) => a.declaration.nameAt - b.declaration.nameAt);
  return scopes;
}
