/**
 * Parses the shape of a declarator with tree-sitter, whose one parser is kept here.
 *
 * A shape is a declaration with every name and type replaced by one letter, such as `a*a(a&a,a)const`. A project has
 * a few hundred shapes however large it is, and crossing into wasm is dear, so each is parsed once.
 */
import { Language, Parser } from "web-tree-sitter";
import type { Node, Tree } from "web-tree-sitter";
import { Cv } from "./facts";

/** The numbers are offsets in the shape's text. */
export type Derivation =
  | { kind: "pointer"; at: number; cv: Cv }
  | { kind: "reference"; rvalue: boolean }
  | { kind: "array"; at: number }
  | {
      kind: "function";
      at: number;
      parameters: Shape[];
      variadic: boolean;
      cv: Cv;
      ref: "" | "&" | "&&";
      returns: Shape | undefined;
    };

export interface Shape {
  typeAt: number;
  /** -1 if nothing is named. */
  nameAt: number;
  /** To be applied to the type in this order. */
  derivations: Derivation[];
}

export interface GrammarFiles {
  runtime: Uint8Array;
  cpp: Uint8Array;
}

// As a parameter of a typedef, a shape cannot be taken for a call or an initialiser, and it may be nameless.
const BEFORE_SHAPE = "typedef void f(";
const PLAIN_FUNCTION = /^(a [^()]*a )\(([^()]+)\)([^()[>]*)$/;
const LONGEST_SHAPE = 4000;
/** The longest statements of real code take a small part of this. */
const MILLISECONDS_PER_PARSE = 2000;

let parser: Parser | undefined;
const known = new Map<string, Shape | undefined>();

/** Must finish before any view is read. */
export async function loadGrammar({ runtime, cpp }: GrammarFiles): Promise<void> {
  if (parser) return;
  await Parser.init({ wasmBinary: runtime, locateFile: (name: string) => name });
  const language = await Language.load(cpp);
  parser = new Parser().setLanguage(language);
}

/** Returns undefined for what is no declaration. */
export function parseShape(text: string): Shape | undefined {
  let shape = known.get(text);
  if (shape || known.has(text) || text.length > LONGEST_SHAPE) return shape;
  const list = PLAIN_FUNCTION.exec(text);
  known.set(text, (shape = list ? composeFunction(list[1], list[2], list[3]) : parseWhole(text)));
  return shape;
}

/** Parameter lists make most of the variety in shapes, so a plain one is parsed a parameter at a time. */
function composeFunction(head: string, list: string, qualifiers: string): Shape | undefined {
  const outer = parseShape(`${head}()${qualifiers}`);
  const call = outer?.derivations.at(-1);
  if (!outer || call?.kind !== "function") return undefined;
  const variadic = list.endsWith("...");
  const parameters: Shape[] = [];
  let at = head.length + 1;
  for (const piece of list.split(",").slice(0, variadic ? -1 : undefined)) {
    const parameter = parseShape(piece);
    if (!parameter) return undefined;
    const derivations = parameter.derivations.map((step) => ("at" in step ? { ...step, at: step.at + at } : step));
    parameters.push({
      typeAt: parameter.typeAt + at,
      nameAt: parameter.nameAt < 0 ? -1 : parameter.nameAt + at,
      derivations,
    });
    at += piece.length + 1;
  }
  return { ...outer, derivations: [...outer.derivations.slice(0, -1), { ...call, parameters, variadic }] };
}

/** Lends `read` the tree of a text. Undefined if the text has an error or takes too long. */
export function withTree<T>(text: string, read: (tree: Tree) => T | undefined): T | undefined {
  if (!parser) throw new Error("The C++ grammar has not been loaded.");
  const deadline = performance.now() + MILLISECONDS_PER_PARSE;
  // Recovery from an error is slow, and its result is not used.
  const tree = parser.parse(text, null, {
    progressCallback: ({ hasError }) => hasError || performance.now() > deadline,
  });
  // Or the next parse would take up where this one was stopped.
  if (!tree) parser.reset();
  try {
    return tree && !tree.rootNode.hasError ? read(tree) : undefined;
  } finally {
    tree?.delete();
  }
}

function parseWhole(text: string): Shape | undefined {
  return withTree(`${BEFORE_SHAPE}${text});`, ({ rootNode: { firstChild: typedef } }) => {
    const parameter = typedef?.childForFieldName("declarator")?.childForFieldName("parameters")?.firstNamedChild;
    return parameter ? shapeOf(parameter) : undefined;
  });
}

function shapeOf(declaration: Node): Shape | undefined {
  const type = declaration.childForFieldName("type");
  if (!type) return undefined;
  const shape: Shape = { typeAt: type.startIndex - BEFORE_SHAPE.length, nameAt: -1, derivations: [] };
  for (let node = declaration.childForFieldName("declarator"); node;) {
    const kind = node.type.replace(/^abstract_|_declarator$/g, "");
    if (kind === "identifier") return { ...shape, nameAt: node.startIndex - BEFORE_SHAPE.length };
    if (kind !== "parenthesized") {
      const derivation = derivationOf(node, kind);
      if (!derivation) return undefined;
      shape.derivations.push(derivation);
    }
    node =
      kind === "reference" || kind === "parenthesized" ? node.firstNamedChild : node.childForFieldName("declarator");
  }
  return shape;
}

function derivationOf(node: Node, kind: string): Derivation | undefined {
  if (kind === "pointer")
    return { kind, at: node.startIndex - BEFORE_SHAPE.length, cv: qualifiersAmong(node.namedChildren) };
  if (kind === "reference") return { kind, rvalue: node.firstChild?.type === "&&" };
  if (kind === "array") return { kind, at: node.endIndex - "[]".length - BEFORE_SHAPE.length };
  const list = kind === "function" ? node.childForFieldName("parameters") : null;
  if (!list) return undefined;
  const parameters = list.namedChildren.map((parameter) => shapeOf(parameter));
  if (!parameters.every((parameter) => parameter !== undefined)) return undefined;
  const suffixes = node.namedChildren;
  const trailing = suffixes.find((suffix) => suffix.type === "trailing_return_type")?.firstNamedChild;
  const ref = suffixes.find((suffix) => suffix.type === "ref_qualifier")?.text;
  return {
    kind: "function",
    at: list.startIndex - BEFORE_SHAPE.length,
    parameters,
    variadic: list.text.endsWith("...)"),
    cv: qualifiersAmong(suffixes),
    ref: ref === "&" || ref === "&&" ? ref : "",
    returns: trailing ? shapeOf(trailing) : undefined,
  };
}

function qualifiersAmong(nodes: Node[]): Cv {
  const qualifiers = nodes.filter((node) => node.type === "type_qualifier");
  return qualifiers.reduce((cv: Cv, node) => cv | (node.text === "const" ? Cv.Const : Cv.Volatile), Cv.None);
}
