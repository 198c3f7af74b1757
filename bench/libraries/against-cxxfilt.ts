/** Compares the demangler with `c++filt`, after taking out what the two spell differently on purpose. */
import { demangle } from "../../server/src/libraries/names/demangle";
import { outputOf } from "./against-nm";

export interface NameComparison {
  same: number;
  /** Read, but with an expression or the like that odrlint does not spell out. */
  abridged: number;
  /** `c++filt` cannot read them. */
  unchecked: number;
  unread: string[];
  different: string[];
}

/** `const` stands before a type here and after it there, so it is only counted. */
function comparable(text: string): string {
  return text
    .replace(/\[abi:\w+\]|\b(noexcept|transaction_safe)\b/g, "")
    .replace(/(?<=::)(__cxx11|__\d|__fs|_V2)::/g, "")
    .replaceAll("decltype(nullptr)", "nullptr_t")
    .replace(/\{default arg#\d+\}::/g, "")
    .replace(/, (?=[,>)])|(?<=[<(])(, )+/g, "")
    .replace(/\b(const|volatile)\b|\s/g, "");
}

export function compareWithCxxfilt(symbols: readonly string[]): NameComparison {
  const result: NameComparison = { same: 0, abridged: 0, unchecked: 0, unread: [], different: [] };
  const ask = (...options: string[]): string[] => outputOf(["c++filt", ...options], symbols.join("\n")).split("\n");
  const [wholes, names] = [ask(), ask("--no-params")];
  const qualifiersIn = (text: string): number => text.match(/\b(const|volatile)\b/g)?.length ?? 0;
  symbols.forEach((symbol, i) => {
    const name = demangle(symbol);
    if (wholes[i] === symbol) result.unchecked++;
    else if (!name) result.unread.push(symbol);
    else {
      // A template's return type is spelled there too, before its name.
      const whole = wholes[i].slice(name.kind === "function" ? Math.max(0, wholes[i].indexOf(`${names[i]}(`)) : 0);
      if (comparable(whole) === comparable(name.text) && qualifiersIn(whole) === qualifiersIn(name.text)) result.same++;
      else if (name.kind === "other" || /[<(, e]\(\.\.\.\)/.test(name.text)) result.abridged++;
      else result.different.push(`${symbol}\n  c++filt: ${whole}\n  odrlint: ${name.text}`);
    }
  });
  return result;
}
