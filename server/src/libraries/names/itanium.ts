/** Demangles the names that GCC and Clang make. */
import { toBytes } from "./bytes";
import type { CppName } from "./cpp-name";
import { ItaniumParser } from "./itanium-parser";
import { ItaniumSpeller } from "./itanium-speller";
import { NotMangled } from "./itanium-tree";
import type { Node } from "./itanium-tree";

interface SpecialName {
  code: RegExp;
  kind: CppName["kind"];
  /** The words of GNU's tools, which users know from the linker's messages. */
  words: string;
  read: (parser: ItaniumParser) => Node;
}

const readType = (parser: ItaniumParser): Node => parser.type();
const readEncoding = (parser: ItaniumParser): Node => parser.encoding();

const SPECIAL_NAMES: SpecialName[] = [
  { code: /TV/y, kind: "vtable", words: "vtable for ", read: readType },
  { code: /TT/y, kind: "vtt", words: "VTT for ", read: readType },
  { code: /TI/y, kind: "typeinfo", words: "typeinfo for ", read: readType },
  { code: /TS/y, kind: "typeinfo-name", words: "typeinfo name for ", read: readType },
  { code: /Thn?\d+_/y, kind: "thunk", words: "non-virtual thunk to ", read: readEncoding },
  { code: /Tv(n?\d+_){2}/y, kind: "thunk", words: "virtual thunk to ", read: readEncoding },
  { code: /Tc([hv](n?\d+_){1,2}){2}/y, kind: "thunk", words: "covariant return thunk to ", read: readEncoding },
  { code: /TH/y, kind: "tls-init", words: "TLS init function for ", read: readEncoding },
  { code: /TW/y, kind: "tls-wrapper", words: "TLS wrapper function for ", read: readEncoding },
  { code: /GV/y, kind: "guard", words: "guard variable for ", read: readEncoding },
  { code: /GTt/y, kind: "other", words: "transaction clone for ", read: readEncoding },
  { code: /GTn/y, kind: "other", words: "non-transaction clone for ", read: readEncoding },
  { code: /TA/y, kind: "other", words: "template parameter object for ", read: (parser) => parser.templateArgument() },
  { code: /GR/y, kind: "other", words: "reference temporary for ", read: readTemporary },
  { code: /TC/y, kind: "other", words: "construction vtable in ", read: readConstructionVtable },
];

function readTemporary(parser: ItaniumParser): Node {
  const name = parser.name();
  parser.match(/[\dA-Z]*_?/y);
  return name;
}

function readConstructionVtable(parser: ItaniumParser): Node {
  const whole = parser.type();
  parser.match(/\d+_/y);
  parser.type();
  return whole;
}

export function demangleItanium(symbol: string): CppName | undefined {
  const bytes = toBytes(symbol);
  return attempt(bytes, false) ?? (bytes.includes("sr") ? attempt(bytes, true) : undefined);
}

function attempt(bytes: string, hasOldScopes: boolean): CppName | undefined {
  try {
    const parser = new ItaniumParser(bytes, hasOldScopes);
    parser.expect("_Z");
    const special = parser.sees("TG") ? SPECIAL_NAMES.find(({ code }) => parser.match(code)) : undefined;
    const node = special ? special.read(parser) : parser.encoding();
    // What the optimiser made of a function, as `.cold` or `.isra.0`, does not define the function.
    const isClone = parser.match(/\.[\w.$]+/y) !== undefined;
    if (parser.at !== bytes.length) return undefined;
    const kind = isClone ? "other" : (special?.kind ?? (node.kind === "encoding" ? "function" : "variable"));
    return describe(node, kind, special?.words ?? "", [...parser.abiTags]);
  } catch (error) {
    // A name of thousands of parts overflows the stack.
    if (error instanceof NotMangled || error instanceof RangeError) return undefined;
    throw error;
  }
}

function describe(node: Node, kind: CppName["kind"], words: string, abiTags: string[]): CppName {
  const speller = new ItaniumSpeller();
  const name = node.kind === "encoding" ? node.name : node;
  const list = node.kind === "encoding" ? speller.parametersOf(name, node.type) : undefined;
  const qualifiers = node.kind === "encoding" ? node.type.qualifiers : "";
  const signature = list ? `(${list.join(", ")})${qualifiers}` : "";
  const isVariadic = list?.at(-1) === "...";
  const qualifiedName = speller.qualifiedName(name);
  const hasArguments = isInstance(name);
  return {
    kind,
    qualifiedName,
    signature,
    parameters: isVariadic ? list?.slice(0, -1) : list,
    isVariadic,
    qualifiers: qualifiers.trim(),
    isInstance: hasArguments,
    abiTags,
    text: words + (hasArguments ? speller.spell(name) : qualifiedName) + signature,
  };
}

function isInstance(node: Node | undefined): boolean {
  if (!node) return false;
  if (node.kind === "encoding") return isInstance(node.name);
  if (node.kind === "local" && isInstance(node.entity)) return true;
  return node.kind === "instance" || ("scope" in node && isInstance(node.scope));
}
