import type { CppName } from "./cpp-name";
import { demangleItanium } from "./itanium";
import { demangleMsvc } from "./msvc";

export function isMangled(symbol: string): boolean {
  return symbol.startsWith("_Z") || symbol.startsWith("?");
}

/** Undefined for a C name, and for a mangled one that cannot be read. */
export function demangle(symbol: string): CppName | undefined {
  return symbol.startsWith("_Z") ? demangleItanium(symbol) : symbol.startsWith("?") ? demangleMsvc(symbol) : undefined;
}
