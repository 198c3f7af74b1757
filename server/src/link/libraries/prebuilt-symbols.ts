/** Where a symbol of the source meets one of a library's table: by its key. */
import { cppDefinitions } from "../../libraries/cpp-definitions";
import type { Linkable } from "../../libraries/lines/link-line";
import { IMPORT_PREFIX } from "../../libraries/tables/listed-symbols";
import type { Comparison, Entity } from "../../sema/model";
import type { OutsideSymbol } from "../../sema/types/outside-headers";
import type { LinkedIndex } from "../linked-index";
import { SymbolKeys } from "../symbol-keys";

export function definesPlainly({ symbols }: Linkable, name: string): boolean {
  return symbols.defines(name) || symbols.defines(IMPORT_PREFIX + name);
}

/** Any overload will do, since the use was not resolved to one. */
export function definesOutside(library: Linkable, { name, isMangled }: OutsideSymbol): boolean {
  return isMangled ? cppDefinitions(library, name).length > 0 : definesPlainly(library, name);
}

/** `unknown`: it has a symbol of that name, and a type in one of the two signatures is not known. */
export function libraryDefines(library: Linkable, entity: Entity, index: LinkedIndex): Comparison {
  const { name, signature } = index.service(SymbolKeys).of(entity);
  if (index.symbols.plainNameOf(entity) !== undefined) {
    // MSVC mangles a global variable too.
    const isMangledToo = library.format === "coff" && cppDefinitions(library, name).length > 0;
    return definesPlainly(library, name) || isMangledToo ? "same" : "different";
  }
  const signatures = cppDefinitions(library, name).map((definition) => definition.name.signature);
  if (signatures.length === 0) return "different";
  if (signature === undefined || signatures.includes(undefined)) return "unknown";
  return signatures.includes(signature) ? "same" : "different";
}

export function definesVtableOf(library: Linkable, owner: Entity): boolean {
  return cppDefinitions(library, owner.qualifiedName).some(({ name }) => name.kind === "vtable");
}

/** Whether it has the function under the other language's linkage. */
export function definesInOtherLanguage(
  library: Linkable,
  declared: Entity,
  { symbols, identity }: LinkedIndex,
): boolean {
  if (identity.classOf(declared) || identity.kindOf(declared) !== "function") return false;
  const { name } = declared.declaration;
  return symbols.hasCLinkage(declared) ? cppDefinitions(library, name).length > 0 : definesPlainly(library, name);
}

const wordsByLibrary = new WeakMap<Linkable, Map<string, boolean>>();

/** A screen: whether a name stands in any symbol that the library defines. */
export function mentions(library: Linkable, word: string, isCpp: boolean): boolean {
  if (definesPlainly(library, word)) return true;
  if (!isCpp) return false;
  const words = wordsByLibrary.get(library) ?? new Map<string, boolean>();
  wordsByLibrary.set(library, words);
  let answer = words.get(word);
  if (answer === undefined) {
    const code = library.format === "coff" ? [`${word.length}${word}`, `${word}@`] : [`${word.length}${word}`];
    answer = code.some((text) =>
      library.symbols.mangledNamesWith(text).some((name) => name.includes(text) && library.symbols.defines(name)),
    );
    words.set(word, answer);
  }
  return answer;
}
