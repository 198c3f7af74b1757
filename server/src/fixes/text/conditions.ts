/** Repeats, in another place, the `#if` lines that some text stands under. */
import type { Directive, Section, WrittenFile } from "./written-file";

export interface Condition {
  /** The lines that open it. One `#endif` closes it. */
  opening: string;
  /** Equal for conditions that differ only in spacing, or as `#ifdef X` and `#if defined(X)` do. */
  key: string;
  tested: string[];
}

const SIMPLE_TEST = /^!?\s*(\w+|defined\s*\(\s*\w+\s*\))$/;

/** Outermost first. A test for C++ is left out, as the text stays in its language. */
export function conditionsAt(file: WrittenFile, offset: number): Condition[] {
  return file
    .conditionsAt(offset)
    .map((section) => conditionOf(section, file))
    .filter(({ key }) => key !== "#ifdef__cplusplus");
}

function conditionOf({ heads }: Section, { text }: WrittenFile): Condition {
  const spell = ({ start, end }: Directive): string => text.slice(start, end).replace(/^#\s+/, "#");
  const lines = heads.map(spell);
  const passed = lines.slice(0, -1).map((line) => negated(testOf(line)));
  const own = heads[heads.length - 1].name === "else" ? [] : [testOf(lines[lines.length - 1])];
  const tests = [...passed, ...own.map((test) => (SIMPLE_TEST.test(test) ? test : `(${test})`))];
  const opening = heads.length === 1 ? lines[0] : shortened(`#if ${tests.join(" && ")}`);
  return {
    opening,
    key: shortened(opening).replace(/[\s\\]/g, ""),
    tested: heads.flatMap(({ words }) => words.filter((word) => /^[A-Za-z_]/.test(word) && word !== "defined")),
  };
}

/** The expression that an `#if`, `#ifdef`, `#elif` or one of their kin tests. */
function testOf(line: string): string {
  const [, name = "", rest = ""] = /^#(\w+)\s*([^]*)$/.exec(line) ?? [];
  return name.endsWith("def") ? `${name.endsWith("ndef") ? "!" : ""}defined(${rest})` : rest;
}

function negated(test: string): string {
  if (!SIMPLE_TEST.test(test)) return `!(${test})`;
  return test.startsWith("!") ? test.slice(1).trim() : `!${test}`;
}

/** Writes the test for one macro as `#ifdef` or `#ifndef`. */
function shortened(line: string): string {
  return line.replace(
    /^#if\s+(!?)\s*defined\s*\(?\s*(\w+)\s*\)?$/,
    (_, not: string, name: string) => `#if${not && "n"}def ${name}`,
  );
}

/** Whether the conditionals that open in a stretch close in it too, and the reverse. */
export function holdsWholeConditionals(file: WrittenFile, start: number, end: number): boolean {
  const [before, after] = [file.conditionsAt(start), file.conditionsAt(end)];
  return before.length === after.length && before.every((section, i) => section === after[i]);
}

/** Whether the rest of the file is preprocessed the same without a stretch. */
export function canBeCutOut(file: WrittenFile, start: number, end: number): boolean {
  return (
    holdsWholeConditionals(file, start, end) &&
    !file.directivesIn(start, end).some(({ name }) => /^(define|undef|include)/.test(name))
  );
}
