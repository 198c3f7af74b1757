/** Repeats, in another place, the `#if` lines that some text stands under. */
import type { Directive, Section, WrittenFile } from "./written-file";

export interface Condition {
  /** The lines that open it. One `#endif` closes it. */
  opening: string;
  /** Equal for conditions that differ only in spacing, or as `#ifdef X` and `#if defined(X)` do. */
  key: string;
  tested: string[];
}

/** Outermost first. A test for C++ is left out, as the text stays in its language. */
export function conditionsAt(file: WrittenFile, offset: number): Condition[] {
  return file
    .conditionsAt(offset)
    .map((section) => conditionOf(section, file))
    .filter(({ key }) => key !== "#ifdef__cplusplus");
}

function conditionOf({ heads }: Section, { text }: WrittenFile): Condition {
  const spell = ({ start, end }: Directive): string => text.slice(start, end).replace(/^#\s+/, "#");
  const isElse = heads.length === 2 && heads[1].name === "else";
  const opening = isElse ? negated(spell(heads[0])) : heads.map(spell).join("\n");
  return {
    opening,
    key: opening
      .replace(
        /^#if\s+(!?)\s*defined\s*\(?\s*(\w+)\s*\)?$/,
        (_, not: string, name: string) => `#if${not && "n"}def${name}`,
      )
      .replace(/[\s\\]/g, ""),
    tested: heads.flatMap(({ words }) => words.filter((word) => /^[A-Za-z_]/.test(word) && word !== "defined")),
  };
}

function negated(line: string): string {
  const [, name = "", test = ""] = /^#(\w+)\s*([^]*)$/.exec(line) ?? [];
  if (name !== "if") return `#${name === "ifdef" ? "ifndef" : "ifdef"} ${test}`;
  if (!/^!?\s*(\w+|defined\s*\(\s*\w+\s*\))$/.test(test)) return `#if !(${test})`;
  return test.startsWith("!") ? `#if ${test.slice(1).trim()}` : `#if !${test}`;
}

/** Whether the conditionals that open in a stretch close in it too, and the reverse. */
export function holdsWholeConditionals(file: WrittenFile, start: number, end: number): boolean {
  const [before, after] = [file.conditionsAt(start), file.conditionsAt(end)];
  return before.length === after.length && before.every((section, i) => section === after[i]);
}
