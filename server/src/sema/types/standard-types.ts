/** The little that is known of the standard library's types, whose headers are not parsed. */
import type { Toolchain } from "../../build/description";
import { builtinName } from "../../syntax/type-words";

/** Each is a class of its own, so it differs from every built-in type, every class of the workspace and the others here. */
const CLASSES = new Set(
  (
    "string wstring u16string u32string string_view wstring_view vector list forward_list deque array span set multiset map " +
    "multimap unordered_set unordered_map unordered_multiset unordered_multimap queue stack priority_queue pair tuple " +
    "optional variant any function unique_ptr shared_ptr weak_ptr initializer_list ostream istream iostream ofstream " +
    "ifstream fstream ostringstream istringstream stringstream mutex recursive_mutex thread atomic complex bitset"
  )
    .split(" ")
    .map((name) => `std::${name}`),
);

/** Typedefs of numbers, and durations. */
export const NUMBER_TYPES = /^(std::)?\w+_t$|^std::chrono::\w+s$/;

/** Of the classes above, those that need an argument. */
export const NO_DEFAULT_CONSTRUCTOR = /^std::(i|o|io)stream$/;

/** These make their elements when they are made themselves. */
export const HOLDS_VALUES = /^std::(pair|tuple|array|variant|atomic)$/;

/** Common bases that need no argument. */
export const DEFAULT_CONSTRUCTIBLE_BASES = /^std::(exception|enable_shared_from_this)$/;

/** These can be destroyed where their element is only declared. */
export const ACCEPTS_INCOMPLETE_TYPE = /(shared|weak)_ptr/;

/** A variable of one of these may leave the template arguments to its initialiser. */
export const DEDUCING_TEMPLATES =
  /^std::(array|vector|deque|list|set|map|unordered_\w+|pair|tuple|optional|atomic|function)$/;

export function isStandardClass(name: string): boolean {
  return CLASSES.has(name);
}

/** Gives `string` its `std::`: where the workspace declares no such name, a using-directive must have supplied it. */
export function withStandardPrefix(name: string): string {
  return CLASSES.has(`std::${name}`) ? `std::${name}` : name;
}

/** A name from outside the workspace, without its `std::`. */
export function unprefixed(name: string): string {
  return name.startsWith("std::") ? name.slice("std::".length) : name;
}

const typedefsByToolchain = new WeakMap<Toolchain, Map<string, string>>();

/** The built-in type that `size_t`, `std::uint8_t` and their kin stand for, from the compiler's own macros. */
export function standardTypedef(name: string, toolchain: Toolchain): string | undefined {
  let typedefs = typedefsByToolchain.get(toolchain);
  if (!typedefs) {
    const definitions = [
      ...toolchain.predefines.matchAll(/^#define __(SIZE|PTRDIFF|U?INT(?:\d+|PTR|MAX))_TYPE__ (.+)$/gm),
    ];
    typedefs = new Map(
      definitions.map(([, macro, words]) => [`${macro.toLowerCase()}_t`, builtinName(words.trim().split(" "))]),
    );
    typedefsByToolchain.set(toolchain, typedefs);
  }
  return typedefs.get(unprefixed(name));
}
