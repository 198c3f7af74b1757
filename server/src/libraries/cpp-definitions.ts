/** Finds a library's C++ symbols by qualified name. Only the few whose mangling holds the name's words are demangled. */
import { toBytes } from "./names/bytes";
import type { CppName } from "./names/cpp-name";
import { demangle } from "./names/demangle";
import { OPERATORS } from "./names/itanium-tree";
import type { Architecture, Definitions } from "./prebuilt";
import { IMPORT_PREFIX } from "./tables/listed-symbols";

export interface CppDefinition {
  /** As `find` and `membersDefining` take it. */
  symbol: string;
  name: CppName;
}

type Library = Partial<Architecture> & { symbols: Definitions };

/** The classes of `std` that mangling may shorten to two letters. */
const ABBREVIATED = new Map(
  Object.entries({
    allocator: ["Sa"],
    basic_string: ["Sb", "Ss"],
    basic_istream: ["Si"],
    basic_ostream: ["So"],
    basic_iostream: ["Sd"],
  }),
);
const CONVERSION = /^operator (?!(new|delete|co_await)\b)/;

/** A program asks for many members of one class, and they share one search of the table. */
const searches = new WeakMap<Definitions, Map<string, readonly string[]>>();
const demangled = new WeakMap<Definitions, Map<string, CppName | undefined>>();

/**
 * Every overload and instance, each variant of a constructor, and for a class's name its vtable and typeinfo. For a
 * conversion function it gives all those of the class, since the source may spell the type otherwise.
 */
export function cppDefinitions({ symbols, format }: Library, qualifiedName: string): CppDefinition[] {
  const operatorAt = qualifiedName.search(/(?<=^|::)operator[^\w$]/);
  const scopes = (operatorAt < 0 ? qualifiedName : qualifiedName.slice(0, operatorAt)).split("::");
  const last = operatorAt < 0 ? (scopes.at(-1) ?? "") : qualifiedName.slice(operatorAt);
  scopes.pop();
  const owner = scopes.at(-1);
  const isConversion = CONVERSION.test(last);
  const isWanted = (name: string): boolean =>
    isConversion
      ? name.startsWith(qualifiedName.slice(0, operatorAt)) && CONVERSION.test(name.slice(operatorAt))
      : name === qualifiedName;

  const inStd = scopes[0] === "std";
  const codes = isConversion ? ["cv"] : codesOf(last, owner, inStd);
  const isTopLevel = owner === undefined || (inStd && scopes.length === 1);
  const keys = !isTopLevel
    ? spellingsOf(owner, inStd).flatMap((code) => (code[0] === "S" ? [`N${code}`, `NK${code}`] : code))
    : operatorAt < 0 || inStd
      ? codes
      : codes.map((code) => `_Z${code}`);
  const search = (key: string): readonly string[] =>
    remember(searches, symbols, key, () => symbols.mangledNamesWith(key));
  const candidates = keys.flatMap(search).filter((symbol) => codes.some((code) => symbol.includes(code)));
  if (format === "coff" || format === undefined) {
    const isNamed = operatorAt < 0 && last[0] !== "~";
    const names = search(owner !== undefined ? `${owner}@` : isNamed ? `${last}@` : "??");
    for (const symbol of names) if (!isNamed || symbol.includes(`${last}@`)) candidates.push(symbol);
  }
  return [...new Set(candidates)].flatMap((symbol) => {
    const isImport = symbol.startsWith(IMPORT_PREFIX);
    const own = isImport ? symbol.slice(IMPORT_PREFIX.length) : symbol;
    // An imported function has both names, and a variable only the longer.
    if (!symbols.defines(symbol) || (isImport && symbols.defines(own))) return [];
    const name = remember(demangled, symbols, own, () => demangle(own));
    return name && isWanted(name.qualifiedName) ? { symbol, name } : [];
  });
}

function spellingsOf(identifier: string, inStd: boolean): string[] {
  return [`${toBytes(identifier).length}${identifier}`, ...((inStd && ABBREVIATED.get(identifier)) || [])];
}

/** The mangled name holds one of these. */
function codesOf(last: string, owner: string | undefined, inStd: boolean): string[] {
  if (last[0] === "~") return ["D0", "D1", "D2"];
  if (last.startsWith('operator""')) return [`li${spellingsOf(last.slice(10).trim(), false)[0]}`];
  const spelled = last.startsWith("operator") ? last.slice("operator".length) : undefined;
  const operators = spelled ? [...OPERATORS].flatMap(([code, text]) => (text === spelled ? code : [])) : [];
  if (operators.length > 0) return operators;
  return [...spellingsOf(last, inStd), ...(last === owner ? ["C1", "C2", "C3", "CI"] : [])];
}

function remember<Value>(
  caches: WeakMap<Definitions, Map<string, Value>>,
  symbols: Definitions,
  key: string,
  find: () => Value,
): Value {
  let cache = caches.get(symbols);
  if (!cache) caches.set(symbols, (cache = new Map()));
  if (!cache.has(key)) cache.set(key, find());
  return cache.get(key) as Value;
}
