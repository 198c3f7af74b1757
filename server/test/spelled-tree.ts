/** Spells a body's tree so that a test can see its structure: every node that has parts is in parentheses. */
import type { Declared, Initialiser } from "../src/syntax/body/tree";
import type { Node } from "../src/syntax/body/walk";
import { Cv } from "../src/syntax/facts";
import type { TypeSyntax } from "../src/syntax/facts";
import { readName } from "../src/syntax/names";
import type { Tokens } from "../src/syntax/tokens";
import { link } from "./linked";

export function speller(tokens: Tokens) {
  const text = ({ start, end }: { start: number; end: number }) => tokens.spell(start, end).replace(/ /g, "");
  const group = (...parts: (string | false | undefined)[]) => `(${parts.filter(Boolean).join(" ")})`;

  function type(written: TypeSyntax | undefined): string {
    if (!written) return "?";
    const cv = "cv" in written && written.cv & Cv.Const ? "const:" : "";
    switch (written.kind) {
      case "builtin":
        return cv + written.name;
      case "named":
        return cv + text(readName(tokens, written.at)!);
      case "unnamed":
        return "unnamed";
      case "computed":
        return cv + text(written);
      case "pointer":
        return `${type(written.to)}${written.classAt < 0 ? "" : "::"}*`;
      case "reference":
        return type(written.to) + (written.rvalue ? "&&" : "&");
      case "array":
        return `${type(written.of)}[${text(written.bound)}]`;
      case "function":
        return `${type(written.returns)}(${written.parameters.map((each) => type(each.type)).join(",")})`;
    }
  }

  const initialiser = (given: Initialiser | undefined) => given && group(given.style, ...given.operands.map(node));

  function declared({ declaration, initialiser: given, bindings }: Declared): string {
    const name = bindings ? `[${bindings.map((each) => each.name).join(",")}]` : declaration.name;
    return group(declaration.kind, name, declaration.type && type(declaration.type), initialiser(given));
  }

  function node(each: Node | undefined): string {
    if (!each) return "_";
    const all = (...nodes: (Node | undefined)[]) => nodes.map(node).join(" ");
    switch (each.kind) {
      case "literal":
      case "this":
        return text(each);
      case "literals":
      case "empty":
        return each.kind;
      case "unknown":
        return `<unknown ${text(each)}>`;
      case "name":
        return text(each.name);
      case "member":
        return group(each.arrow ? "->" : ".", node(each.object), text(each.name));
      case "call":
        return group(each.braces ? "call{}" : "call", all(each.callee, ...each.operands));
      case "subscript":
        return group("[]", all(each.object, ...each.operands));
      case "unary":
        return group((each.postfix ? "post" : "") + each.operator, node(each.operand));
      case "binary":
        return group(each.operator, all(each.left, each.right));
      case "conditional":
        return group("?", all(each.condition, each.then, each.otherwise));
      case "cast":
        return group(each.style === "c" ? "cast" : each.style, type(each.type), node(each.operand));
      case "new": {
        const placement = each.placement.length > 0 && group("at", all(...each.placement));
        return group(
          "new",
          placement,
          type(each.type),
          each.length && `[${node(each.length)}]`,
          initialiser(each.initialiser),
        );
      }
      case "delete":
        return group(each.array ? "delete[]" : "delete", node(each.operand));
      case "throw":
        return group("throw", node(each.operand));
      case "list":
        return group("list", all(...each.items));
      case "designated":
        return group(
          "designated",
          each.path.map((at) => (at < 0 ? "[]" : tokens.text(at))).join("."),
          node(each.value),
        );
      case "expansion":
        return group("...", node(each.pattern));
      case "fold":
        return group("fold", each.operator, all(...each.operands));
      case "lambda": {
        const captures = each.captures.map((one) =>
          one.declared ? declared(one.declared) : (one.byReference ? "&" : "") + tokens.text(one.at),
        );
        const list = `[${[each.captureDefault, ...captures].filter(Boolean).join(" ")}]`;
        const template = each.template && `<${each.template.parameters.map(({ name }) => name).join(",")}>`;
        const returns = each.returns && `->${type(each.returns)}`;
        return group("lambda", list, template, ...each.parameters.map(declared), returns, node(each.body));
      }
      case "statement-expression":
        return group("value-of", node(each.block));
      case "generic-selection":
        return group(
          "generic",
          node(each.control),
          ...each.associations.map((one) => group(type(one.type), node(one.value))),
        );
      case "unevaluated":
        return group(each.operator, each.operand ? node(each.operand) : group("type", type(each.type)));
      case "requires":
        return group(
          "requires",
          ...each.parameters.map(({ nameAt }) => `${tokens.text(nameAt)}:`),
          all(...each.requirements),
        );
      case "type":
        return group("type", type(each.type));
      case "block":
        return `{${all(...each.statements)}}`;
      case "declaration":
        return each.declared.map(declared).join("+");
      case "expression":
        return node(each.expression);
      case "if":
        return group(
          "if",
          each.mode !== "plain" && each.mode,
          each.init && `${node(each.init)};`,
          all(each.condition, each.then, each.otherwise),
        );
      case "switch":
        return group("switch", each.init && `${node(each.init)};`, all(each.condition, each.body));
      case "loop":
        return group(each.testsLast ? "do" : "loop", all(each.init, each.condition, each.step, each.body));
      case "range-for":
        return group("each", each.init && `${node(each.init)};`, declared(each.variable), all(each.range, each.body));
      case "label":
        return group(each.label, each.value && node(each.value), each.last && node(each.last));
      case "return":
        return group(each.coroutine ? "co_return" : "return", each.value && node(each.value));
      case "jump":
        return group(each.keyword, each.target && node(each.target));
      case "try":
        return group(
          "try",
          node(each.body),
          ...each.handlers.map(({ caught, body }) =>
            group("catch", caught?.name, caught && type(caught.type), node(body)),
          ),
        );
      case "asm":
        return group("asm", group("out", all(...each.outputs)), group("in", all(...each.inputs)));
    }
  }

  return { node, initialiser };
}

/** The body of the last function that a file defines. */
export async function lastBodyIn(text: string, language = "c++") {
  const { index, entities } = await link({ [language === "c" ? "a.c" : "a.cpp"]: text });
  const entity = entities.findLast(({ declaration }) => declaration.kind === "function" && declaration.body)!;
  const { tokens } = entity.placement;
  return { ...index.lookup.bodies.ofFunction(entity), tokens, spell: speller(tokens) };
}

/** In scope in `spelledStatements`: `T` and `U` are types, `V` a class template, and `a` to `d` values. */
const PRELUDE: Record<string, string> = {
  c: "typedef int T, U; int a, b, c, d;",
  "c++": "struct T; struct U; template <class, class = int> struct V; template <int> int get(int); int a, b, c, d;",
};

export async function spelledStatements(code: string, language = "c++"): Promise<string> {
  const { statement, spell } = await lastBodyIn(`${PRELUDE[language]}\nvoid test() { ${code}\n}`, language);
  return spell.node(statement).slice(1, -1);
}
