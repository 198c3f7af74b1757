/** How much of a symbol's mangled and demangled names its key tells. Export lists are written in those. */
import { toBytes } from "../names/bytes";
import { isOperator, partsOfName } from "../names/cpp-name";
import { demangle } from "../names/demangle";
import { operatorCodesOf } from "../names/itanium-tree";
import type { Spelling } from "./glob";

/** A symbol's key; or for a prebuilt symbol its name as it stands, with "" for a signature. */
export interface ExportQuestion {
  name: string;
  signature: string | undefined;
  /** It is an instance of a template, or a member of one. */
  isInstance?: boolean;
}

/** Each list has the forms that the name may take. */
export interface Spellings {
  qualifiedName: string;
  signature: string | undefined;
  mangled: Spelling[];
  demangled: Spelling[];
}

const startsWith = (text: string): Spelling => ({ text, isWhole: false });

export function spellingsOf({ name, signature, isInstance = false }: ExportQuestion): Spellings {
  const whole = [{ text: name, isWhole: true }];
  const known = demangle(name);
  if (known) {
    const { qualifiedName, text } = known;
    // GNU's demangler writes tags, the standard library's inline namespaces and template arguments in its own way.
    const isAlike = !known.isInstance && known.abiTags.length === 0 && !qualifiedName.startsWith("std::");
    const start = known.signature === "" ? { text, isWhole: true } : startsWith(text.split(/(?<=\()/)[0]);
    const comparable = text.includes("<") ? undefined : known.signature;
    return { qualifiedName, signature: comparable, mangled: whole, demangled: [isAlike ? start : startsWith("")] };
  }
  const common = { qualifiedName: name, signature };
  // A function template's demangled name starts with its return type.
  if (isInstance) return { ...common, mangled: [startsWith("_Z")], demangled: [startsWith("")] };
  if (signature === "" && !name.includes("::")) return { ...common, mangled: whole, demangled: whole };
  const demangled = signature === "" ? whole : [startsWith(signature === undefined ? name : `${name}(`)];
  return { ...common, mangled: mangledStarts(name, signature).map(startsWith), demangled };
}

/** Up to the end of the name: an ABI tag may follow, which the key does not tell. */
function mangledStarts(name: string, signature: string | undefined): string[] {
  const { scopes: parts, own } = partsOfName(name);
  if (parts[0] === "std") return ["_Z"];
  const sourceName = (text: string): string => `${toBytes(text).length}${text}`;
  let codes = [sourceName(own)];
  if (own[0] === "~") codes = ["D"];
  // A constructor, or a function named as its namespace is.
  else if (own === parts.at(-1)) codes.push("C");
  else if (isOperator(own)) codes = operatorCodesOf(own);
  if (codes.length === 0) codes = [""];
  if (parts.length === 0) return codes.map((code) => `_Z${code}`);
  const after = signature?.slice(signature.lastIndexOf(")") + 1) ?? "";
  const codeIf = (word: string, code: string): string => (after.includes(word) ? code : "");
  const stated = codeIf("volatile", "V") + codeIf("const", "K") + (codeIf("&&", "O") || codeIf("&", "R"));
  const qualifiers = signature === undefined ? ["", "K"] : [stated];
  return qualifiers.flatMap((each) => codes.map((code) => `_ZN${each}${parts.map(sourceName).join("")}${code}`));
}
