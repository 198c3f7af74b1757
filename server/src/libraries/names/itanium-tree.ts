/** The parts of a name in the Itanium C++ ABI's mangling, and the codes that stand for fixed words. */

export interface FunctionNode {
  kind: "function";
  returns: Node | undefined;
  parameters: Node[];
  /** Each word after a space: " const &". */
  qualifiers: string;
}

export type Node =
  /** A built-in type, or an expression that is not spelled out. */
  | { kind: "word"; text: string }
  | { kind: "name"; scope: Node | undefined; text: string; isStructor?: boolean }
  | { kind: "conversion"; scope: Node | undefined; to: Node }
  | { kind: "lambda"; scope: Node | undefined; parameters: Node[]; number: number }
  /** Something declared in a function's body. */
  | { kind: "local"; scope: Node; entity: Node }
  | { kind: "instance"; of: Node; arguments: Node[] }
  /** A function's name with its type. */
  | { kind: "encoding"; name: Node; type: FunctionNode }
  /** Stands for an argument of the function in whose type it is spelled. */
  | { kind: "parameter"; index: number }
  | { kind: "pack"; items: Node[] }
  | { kind: "expansion"; pattern: Node }
  | { kind: "literal"; type: Node; value: string }
  | { kind: "qualified"; of: Node; qualifiers: string }
  /** `_Complex`, a vector's size or a vendor's qualifier. */
  | { kind: "suffixed"; of: Node; suffix: string }
  | { kind: "pointer"; to: Node; memberOf: Node | undefined }
  | { kind: "reference"; to: Node; isRvalue: boolean }
  | { kind: "array"; of: Node; bound: Node | undefined }
  | FunctionNode;

/** Thrown for a name that breaks the grammar, or nests or expands beyond reason. */
export class NotMangled extends Error {}

function tableOf(pairs: string): Map<string, string> {
  return new Map(pairs.split(/;\s+/).map((pair) => [pair.split(" ", 1)[0], pair.slice(pair.indexOf(" ") + 1)]));
}

export const BUILTIN_TYPES = tableOf(`v void; w wchar_t; b bool; c char; a signed char; h unsigned char; s short;
  t unsigned short; i int; j unsigned int; l long; m unsigned long; x long long; y unsigned long long; n __int128;
  o unsigned __int128; f float; d double; e long double; g __float128; z ...; Dd decimal64; De decimal128; Df decimal32;
  Dh half; Di char32_t; Ds char16_t; Du char8_t; Da auto; Dc decltype(auto); Dn nullptr_t`);

/** What follows `operator`, by the number of operands that each takes in an expression. */
export const UNARY_OPERATORS = tableOf(
  "ps +; ng -; ad &; de *; co ~; nt !; pp ++; mm --; dl  delete; da  delete[]; aw  co_await",
);
export const BINARY_OPERATORS =
  tableOf(`pl +; mi -; ml *; dv /; rm %; an &; or |; eo ^; aS =; pL +=; mI -=; mL *=; dV /=;
  rM %=; aN &=; oR |=; eO ^=; ls <<; rs >>; lS <<=; rS >>=; eq ==; ne !=; lt <; gt >; le <=; ge >=; ss <=>; aa &&; oo ||;
  cm ,; pm ->*; ix []`);
export const OPERATORS = new Map([
  ...UNARY_OPERATORS,
  ...BINARY_OPERATORS,
  ...tableOf("nw  new; na  new[]; pt ->; cl ()"),
]);

/** Two for one that is both unary and binary, as `operator-` is. */
export function operatorCodesOf(name: string): string[] {
  const spelled = name.slice("operator".length);
  return [...OPERATORS.keys()].filter((code) => OPERATORS.get(code) === spelled);
}

export const STD: Node = { kind: "name", scope: undefined, text: "std" };
const CHAR: Node = { kind: "word", text: "char" };

function inStd(text: string, ...templateArguments: Node[]): Node {
  const name: Node = { kind: "name", scope: STD, text };
  return templateArguments.length > 0 ? { kind: "instance", of: name, arguments: templateArguments } : name;
}

const TRAITS = inStd("char_traits", CHAR);

/** By the letter after `S`. */
export const ABBREVIATIONS = new Map([
  ["a", inStd("allocator")],
  ["b", inStd("basic_string")],
  ["s", inStd("basic_string", CHAR, TRAITS, inStd("allocator", CHAR))],
  ["i", inStd("basic_istream", CHAR, TRAITS)],
  ["o", inStd("basic_ostream", CHAR, TRAITS)],
  ["d", inStd("basic_iostream", CHAR, TRAITS)],
]);

/** The last part of a name, with its template arguments if it has any. */
export function innermost(name: Node): Node {
  return name.kind === "local" ? innermost(name.entity) : name;
}
