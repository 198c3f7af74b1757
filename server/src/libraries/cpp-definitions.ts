/** Finds a library's C++ symbols by qualified name. Only the few whose mangling holds the name's words are demangled. */
import { toBytes } from "./names/bytes";
import { isOperator, partsOfName } from "./names/cpp-name";
import type { CppName } from "./names/cpp-name";
import { demangle } from "./names/demangle";
import { operatorCodesOf } from "./names/itanium-tree";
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

/** What the symbols of one qualified name have in their mangling. */
interface Screen {
  /** Each is searched for in the table. They name the class where there is one, so its members share one search. */
  keys: string[];
  /** Of the names that a key finds, only those that hold one of these are demangled. */
  marks: string[];
  msvc: { key: string; mark: string };
  isWanted(qualifiedName: string): boolean;
}

interface Memo {
  searches: Map<string, readonly string[]>;
  names: Map<string, CppName | undefined>;
}

const memos = new WeakMap<Definitions, Memo>();
/** One name is asked of each library of a line in turn. */
let latest: { qualifiedName: string; screen: Screen } | undefined;

/**
 * Every overload and instance, each variant of a constructor, and for a class's name its vtable and typeinfo. For a
 * conversion function it gives all those of the class, since the source may spell the type otherwise.
 */
export function cppDefinitions({ symbols, format }: Library, qualifiedName: string): CppDefinition[] {
  if (latest?.qualifiedName !== qualifiedName) latest = { qualifiedName, screen: screenFor(qualifiedName) };
  const { keys, marks, msvc, isWanted } = latest.screen;
  let memo = memos.get(symbols);
  if (!memo) memos.set(symbols, (memo = { searches: new Map(), names: new Map() }));
  const { searches, names } = memo;

  const candidates = new Set<string>();
  const search = (key: string, wanted: readonly string[]): void => {
    let found = searches.get(key);
    if (!found) searches.set(key, (found = symbols.mangledNamesWith(key)));
    for (const mark of wanted) for (const symbol of found) if (symbol.includes(mark)) candidates.add(symbol);
  };
  for (const key of keys) search(key, marks);
  if (format === "coff" || format === undefined) search(msvc.key, [msvc.mark]);

  const definitions: CppDefinition[] = [];
  for (const symbol of candidates) {
    const isImport = symbol.startsWith(IMPORT_PREFIX);
    const own = isImport ? symbol.slice(IMPORT_PREFIX.length) : symbol;
    // An imported function has both names, and a variable only the longer.
    if (!symbols.defines(symbol) || (isImport && symbols.defines(own))) continue;
    if (!names.has(own)) names.set(own, demangle(own));
    const name = names.get(own);
    if (name && isWanted(name.qualifiedName)) definitions.push({ symbol, name });
  }
  return definitions;
}

function screenFor(qualifiedName: string): Screen {
  const { scopes, own } = partsOfName(qualifiedName);
  const owner = scopes.at(-1);
  const inStd = scopes[0] === "std";
  const isConversion = CONVERSION.test(own);
  const codes = isConversion ? ["cv"] : codesOf(own, owner, inStd);
  const isIdentifier = own[0] !== "~" && !isOperator(own);
  const word = isIdentifier ? `${own}@` : "??";
  const prefix = qualifiedName.slice(0, -own.length);
  const common = {
    msvc: { key: owner === undefined ? word : `${owner}@`, mark: isIdentifier ? word : "??" },
    isWanted: (name: string): boolean =>
      isConversion ? name.startsWith(prefix) && CONVERSION.test(name.slice(prefix.length)) : name === qualifiedName,
  };
  if (owner === undefined)
    return { ...common, keys: isIdentifier ? codes : codes.map((code) => `_Z${code}`), marks: [""] };
  if (inStd && scopes.length === 1) return { ...common, keys: codes, marks: [""] };
  const keys = spellingsOf(owner, inStd).flatMap((code) => (code[0] === "S" ? [`N${code}`, `NK${code}`] : code));
  if (isIdentifier && own !== owner) return { ...common, keys, marks: codes };
  // Two letters occur anywhere. Here they follow the class's name, its template arguments or its ABI tag.
  const marks = keys.flatMap((key) => [`${key}B`, ...codes.map((code) => key + code)]);
  return { ...common, keys, marks: [...marks, ...codes.map((code) => `E${code}`)] };
}

function spellingsOf(identifier: string, inStd: boolean): string[] {
  return [`${toBytes(identifier).length}${identifier}`, ...((inStd && ABBREVIATED.get(identifier)) || [])];
}

/** The mangled name holds one of these. */
function codesOf(own: string, owner: string | undefined, inStd: boolean): string[] {
  if (own[0] === "~") return ["D0", "D1", "D2"];
  if (own.startsWith('operator""')) return [`li${spellingsOf(own.slice(10).trim(), false)[0]}`];
  if (isOperator(own)) return operatorCodesOf(own);
  return [...spellingsOf(own, inStd), ...(own === owner ? ["C1", "C2", "C3", "CI"] : [])];
}
