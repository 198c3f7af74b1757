/** How much of a symbol's mangled and demangled names its key tells. Export lists are written in those. */
import { toBytes } from "../names/bytes";
import { demangle } from "../names/demangle";
import { OPERATORS } from "../names/itanium-tree";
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
    const { qualifiedName, kind, text } = known;
    const isPlain = (kind === "function" || kind === "variable") && !qualifiedName.startsWith("std::");
    const demangled =
      kind === "function" || known.isInstance || known.abiTags.length > 0
        ? [startsWith(isPlain && known.abiTags.length === 0 ? demangledStart(qualifiedName, known.isInstance) : "")]
        : [{ text, isWhole: true }];
    return { qualifiedName, signature: text.includes("<") ? undefined : known.signature, mangled: whole, demangled };
  }
  if (signature === "" && !name.includes("::") && !isInstance)
    return { qualifiedName: name, signature, mangled: whole, demangled: whole };
  const mangled = isInstance ? ["_Z"] : mangledStarts(name, signature);
  const demangled = [
    signature === "" && !isInstance
      ? { text: name, isWhole: true }
      : startsWith(isInstance ? "" : name + (signature ? "(" : "")),
  ];
  return { qualifiedName: name, signature, mangled: mangled.map(startsWith), demangled };
}

/** A function template's starts with its return type. */
function demangledStart(qualifiedName: string, isInstance: boolean): string {
  return isInstance ? "" : `${qualifiedName}(`;
}

/** Up to the end of the name: an ABI tag may follow, which the key does not tell. */
function mangledStarts(name: string, signature: string | undefined): string[] {
  const operatorAt = name.search(/(?<=^|::)operator[^\w$]/);
  const parts = (operatorAt < 0 ? name : name.slice(0, operatorAt)).split("::");
  const own = parts.pop() || name.slice(operatorAt);
  if (parts[0] === "std") return ["_Z"];
  const sourceName = (text: string): string => `${toBytes(text).length}${text}`;
  let codes = [sourceName(own)];
  if (own[0] === "~") codes = ["D"];
  // A constructor, or a function named as its namespace is.
  else if (own === parts.at(-1)) codes.push("C");
  else if (operatorAt >= 0) codes = [...OPERATORS].flatMap(([code, text]) => (own === `operator${text}` ? code : []));
  if (codes.length === 0) codes = [""];
  if (parts.length === 0) return codes.map((code) => `_Z${code}`);
  const after = signature?.slice(signature.lastIndexOf(")") + 1) ?? "";
  const codeIf = (word: string, code: string): string => (after.includes(word) ? code : "");
  const stated = codeIf("volatile", "V") + codeIf("const", "K") + (codeIf("&&", "O") || codeIf("&", "R"));
  const qualifiers = signature === undefined ? ["", "K"] : [stated];
  return qualifiers.flatMap((each) => codes.map((code) => `_ZN${each}${parts.map(sourceName).join("")}${code}`));
}
