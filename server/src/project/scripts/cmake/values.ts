/**
 * CMake has only strings, which `;` cuts into lists. Here a value is kept as its list, so that each item remembers its
 * place. Doubt takes two forms: an item may be there or not (`dependsOn`), and its text may have holes.
 */
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Truth } from "../truth";

export interface Item {
  text: string;
  at: ScriptPlace;
  dependsOn?: Unknown;
  /** The argument that last passed it on: the `${LIBS}` of `target_link_libraries(app ${LIBS})`. */
  placedAt?: ScriptPlace;
}

export type Value = readonly Item[];

/** What a command gets. */
export interface Argument extends Item {
  isQuoted?: boolean;
  /** The items of a quoted list. */
  parts?: Value;
}

export function and(a: Truth, b: Truth): Truth {
  return a === false || b === false ? false : a === true ? b : a;
}

export function or(a: Truth, b: Truth): Truth {
  return a === true || b === true ? true : a === false ? b : a;
}

export function isFalseConstant(text: string): boolean {
  return /^(|0|off|no|false|n|ignore)$/i.test(text) || /(^|-)NOTFOUND$/.test(text);
}

export function isTrueConstant(text: string): boolean {
  return /^(1|on|yes|true|y)$/i.test(text);
}

/** A `;` does not cut after a backslash or between square brackets. */
export function splitList(text: string): string[] {
  if (!/[[\\]/.test(text)) return text.split(";");
  const texts: string[] = [];
  let [start, depth] = [0, 0];
  for (let i = 0; i < text.length; i++) {
    if (text[i] === "[") depth++;
    else if (text[i] === "]") depth--;
    else if (text[i] === ";" && depth === 0 && text[i - 1] !== "\\") {
      texts.push(text.slice(start, i));
      start = i + 1;
    }
  }
  return [...texts, text.slice(start)];
}

/** The list that these arguments make when joined. */
export function listOf(args: readonly Argument[]): Value {
  const items: Item[] = [];
  for (const arg of args) {
    if (arg.parts)
      for (const { text, at, dependsOn } of arg.parts) items.push({ text, at, placedAt: arg.placedAt, dependsOn });
    else if (arg.text.includes(";")) for (const text of splitList(arg.text)) items.push({ ...arg, text });
    else items.push(arg);
  }
  return items.length === 1 && items[0].text === "" && !items[0].dependsOn ? [] : items;
}

export function dependingOn(doubt: Unknown | undefined, value: Value): Value {
  return doubt ? value.map((item) => (item.dependsOn ? item : { ...item, dependsOn: doubt })) : value;
}

export function textsOf(value: Value | undefined): string[] {
  return value?.map(({ text }) => text) ?? [];
}

/** Arguments by the keyword that they follow. Those before any keyword are under "". */
export function byKeyword(args: readonly Argument[], keywords: string): Map<string, Argument[]> {
  const known = keywords.split(" ");
  let current: Argument[] = [];
  const groups = new Map([["", current]]);
  for (const arg of args) {
    if (known.includes(arg.text)) groups.set(arg.text, (current = groups.get(arg.text) ?? []));
    else current.push(arg);
  }
  return groups;
}
