/** What a mangled name says, in the spelling that the front end gives to the same things. */

export interface CppName {
  /** A `thunk`, a `guard` and the `tls-` functions have the name of what they serve; the tables, that of their class. */
  kind:
    | "function"
    | "variable"
    | "vtable"
    | "vtt"
    | "typeinfo"
    | "typeinfo-name"
    | "thunk"
    | "guard"
    | "tls-init"
    | "tls-wrapper"
    | "other";
  /** Without template arguments, ABI tags, and the standard library's inline namespaces: `std::basic_string::append`. */
  qualifiedName: string;
  /** As `spellParameters` gives it: `(const char*, int) const`. "" for what is no function; undefined if not decoded. */
  signature: string | undefined;
  /** Without a last `...`. Undefined for what is no function, or if not decoded. */
  parameters: readonly string[] | undefined;
  isVariadic: boolean;
  /** What follows a member function's parameters: "", "const", "const &&". */
  qualifiers: string;
  /** It, or a class around it, has template arguments. */
  isInstance: boolean;
  /** Those anywhere in the name. `std::__cxx11` counts as `cxx11`. */
  abiTags: readonly string[];
  /** All of it, for a message: `vtable for ns::A<int>`. An expression in it is written `(...)`. */
  text: string;
}

export function isOperator(name: string): boolean {
  return /^operator[^\w$]/.test(name);
}

/** A conversion function's own name may hold `::`, as `operator std::string` does. */
export function partsOfName(qualifiedName: string): { scopes: string[]; own: string } {
  const parts = qualifiedName.split("::");
  // With no operator this is -1, the last part.
  const own = parts.splice(parts.findIndex(isOperator)).join("::");
  return { scopes: parts, own };
}
