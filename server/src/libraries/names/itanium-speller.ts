/** Spells a parsed name as `spellType` in the front end spells the same type: `const char*`, `int (*)(int)`. */
import { innermost, NotMangled } from "./itanium-tree";
import type { FunctionNode, Node } from "./itanium-tree";

/** Source code never writes these, and the front end's model of the standard library has none. */
const INLINE_IN_STD = /^(__cxx11|__\d|__ndk1|__fs|_V2)$/;
const LITERAL_SUFFIXES = new Map(
  Object.entries({
    int: "",
    "unsigned int": "u",
    long: "l",
    "unsigned long": "ul",
    "long long": "ll",
    "unsigned long long": "ull",
  }),
);
/** Substitutions let a name of a few hundred bytes stand for a text of gigabytes. */
const MOST_STEPS = 200_000;
const DEEPEST = 512;

/** What the template parameters stand for at some place in a name. */
interface Bindings {
  arguments: readonly Node[] | "auto";
  outer: Bindings | undefined;
  /** Which item of each pack an expansion has reached. */
  item?: number;
}

export class ItaniumSpeller {
  private steps = 0;
  private depth = 0;

  /** Without template arguments. */
  qualifiedName(node: Node, bindings?: Bindings): string {
    const within = (scope: Node | undefined): string => (scope ? `${this.qualifiedName(scope, bindings)}::` : "");
    switch (node.kind) {
      case "instance":
        return this.qualifiedName(node.of, bindings ?? bindingsOf(node, undefined));
      case "name":
        return joinName(within(node.scope), node.text);
      case "conversion":
        return `${within(node.scope)}operator ${this.spell(node.to, bindings)}`;
      case "local":
        return `${this.spell(node.scope, bindings)}::${this.qualifiedName(node.entity, bindings)}`;
      default:
        return this.spell(node, bindings);
    }
  }

  parametersOf(name: Node, type: FunctionNode): string[] {
    return this.list(type.parameters, bindingsOf(name, undefined));
  }

  /** `declarator` is what stands to the right of the type's name so far. */
  spell(node: Node, bindings?: Bindings, declarator: string = "", qualifiers: string = ""): string {
    if (++this.steps > MOST_STEPS || ++this.depth > DEEPEST) throw new NotMangled();
    const text = this.spellType(node, bindings, declarator, qualifiers);
    this.depth--;
    return text;
  }

  private spellType(written: Node, outer: Bindings | undefined, declarator: string, qualifiers: string): string {
    const [node, bindings] = resolve(written, outer);
    const nested = (): string => (/^ ?[*&]|^ [^(]/.test(declarator) ? ` (${declarator.trim()})` : declarator);
    switch (node.kind) {
      case "qualified":
        return this.spell(node.of, bindings, declarator, mergeQualifiers(qualifiers, node.qualifiers));
      case "pointer": {
        const owner = node.memberOf ? ` ${this.spell(node.memberOf, bindings)}::` : "";
        return this.spell(node.to, bindings, `${owner}*${qualifiers}${declarator}`);
      }
      case "reference": {
        // [dcl.ref]: a reference to a reference collapses.
        const [to, inner] = resolve(node.to, bindings);
        if (to.kind !== "reference") return this.spell(to, inner, (node.isRvalue ? "&&" : "&") + declarator);
        return this.spell({ ...to, isRvalue: to.isRvalue && node.isRvalue }, inner, declarator);
      }
      case "array": {
        const bound = node.bound ? this.spell(node.bound, bindings) : "";
        return this.spell(node.of, bindings, `${nested()}[${bound}]`, qualifiers);
      }
      case "function": {
        const after = `${nested()}(${this.list(node.parameters, bindings).join(", ")})${node.qualifiers}`;
        return node.returns ? this.spell(node.returns, bindings, after) : after;
      }
      default:
        return `${qualifiers} ${this.spellName(node, bindings)}${declarator}`.trimStart();
    }
  }

  private spellName(node: Node, bindings: Bindings | undefined): string {
    const within = (scope: Node | undefined): string => (scope ? `${this.spell(scope, bindings)}::` : "");
    switch (node.kind) {
      case "word":
        return node.text;
      case "name":
        return joinName(within(node.scope), node.text);
      case "conversion":
        return `${within(node.scope)}operator ${this.spell(node.to, bindings)}`;
      case "lambda": {
        const parameters = this.list(node.parameters, { arguments: "auto", outer: bindings });
        return `${within(node.scope)}{lambda(${parameters.join(", ")})#${node.number}}`;
      }
      case "local":
        return within(node.scope) + this.spell(node.entity, bindings);
      case "instance": {
        const name = this.spell(node.of, node.of.kind === "conversion" ? bindingsOf(node, bindings) : bindings);
        return `${name}${name.endsWith("<") ? " " : ""}<${this.list(node.arguments, bindings).join(", ")}>`;
      }
      case "encoding": {
        const type: Node = { ...node.type, returns: undefined };
        return this.spell(node.name, bindings) + this.spell(type, bindingsOf(node.name, bindings));
      }
      case "literal": {
        const type = this.spell(node.type, bindings);
        if (type === "bool") return String(node.value !== "0");
        const suffix = LITERAL_SUFFIXES.get(type);
        return suffix !== undefined ? node.value + suffix : node.value ? `(${type})${node.value}` : type;
      }
      case "suffixed":
        return `${this.spell(node.of, bindings)} ${node.suffix}`;
      case "parameter":
        return `auto:${node.index + 1}`;
      default:
        return this.list([node], bindings).join(", ");
    }
  }

  /** With each pack's items in its place. */
  private list(nodes: readonly Node[], bindings: Bindings | undefined): string[] {
    return nodes.flatMap((node) => {
      if (node.kind === "pack") return this.list(node.items, bindings);
      if (node.kind !== "expansion") return this.spell(node, bindings);
      const length = bindings && this.packLengthIn(node.pattern, bindings);
      if (!bindings || length === undefined) return `${this.spell(node.pattern, bindings)}...`;
      return Array.from({ length }, (_, item) => this.spell(node.pattern, { ...bindings, item }));
    });
  }

  private packLengthIn(pattern: Node, bindings: Bindings): number | undefined {
    for (const pending = [pattern]; pending.length > 0;) {
      if (++this.steps > MOST_STEPS) throw new NotMangled();
      const node = pending.pop() as Node;
      const bound = node.kind === "parameter" && bindings.arguments !== "auto" && bindings.arguments.at(node.index);
      if (bound && bound.kind === "pack") return bound.items.length;
      if (node.kind === "expansion" || node.kind === "lambda") continue;
      for (const part of Object.values(node).flat()) if (typeof part === "object") pending.push(part as Node);
    }
    return undefined;
  }
}

function bindingsOf(name: Node, outer: Bindings | undefined): Bindings | undefined {
  const last = innermost(name);
  return last.kind === "instance" ? { arguments: last.arguments, outer } : outer;
}

/** Follows a template parameter to its argument, which is spelled as where it was written. */
function resolve(node: Node, bindings: Bindings | undefined): [Node, Bindings | undefined] {
  if (node.kind !== "parameter" || !bindings || bindings.arguments === "auto") return [node, bindings];
  const bound = bindings.arguments.at(node.index);
  const item = bound?.kind === "pack" && bindings.item !== undefined ? bound.items.at(bindings.item) : bound;
  return item ? resolve(item, bindings.outer) : [node, undefined];
}

function joinName(scope: string, text: string): string {
  return scope.startsWith("std::") && INLINE_IN_STD.test(text) ? scope.slice(0, -2) : scope + text;
}

function mergeQualifiers(a: string, b: string): string {
  return a === "" ? b : [" const", " volatile", " restrict"].filter((word) => (a + b).includes(word)).join("");
}
