/** Meson's values. None changes in place: `conf.set()` gives its variable a new one. */
import type { TargetKind } from "../../description";
import { joinLists } from "../branches";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { CallNode } from "./parser";
import type { Project } from "./session";

export interface Text {
  kind: "string";
  text: string;
  at: ScriptPlace;
}

export interface List {
  kind: "list";
  items: readonly Value[];
}

export interface Dict {
  kind: "dict" | "configuration";
  entries: ReadonlyMap<string, Value>;
  /** Why it may have other entries too. */
  more?: Unknown;
}

export interface FileValue {
  kind: "file";
  path: string;
  at: ScriptPlace;
  isGenerated?: boolean;
}

/** One call of `executable` or `library`. */
export interface Declaration {
  name: string;
  kind: TargetKind;
  isModule: boolean;
  project: Project;
  folder: string;
  sources: Value;
  named: ReadonlyMap<string, Value>;
  node: CallNode;
  /** How many assignments came before it. */
  time: number;
  doubts: readonly Unknown[];
  dependsOn?: Unknown;
}

export interface Dependency {
  kind: "dependency";
  isFound: boolean;
  /** As `dependency` or `find_library` was asked. Undefined for one of the project's own. */
  name?: string;
  /** By the keywords of `declare_dependency`. */
  parts: ReadonlyMap<string, Value>;
}

export type FeatureState = "enabled" | "disabled" | "auto";

export type Value =
  | number
  | boolean
  | Text
  | List
  | Dict
  | FileValue
  | Dependency
  /** `start` is the known start of a string. */
  | { kind: "unknown"; why: Unknown; start?: string }
  /** One of a few values, as after an `if` on an unknown. */
  | { kind: "choice"; options: readonly Value[]; why: Unknown }
  /** An item, an entry or a variable that may be absent. If its value is unknown, it stands for any number of items. */
  | { kind: "optional"; value: Value; why: Unknown }
  | { kind: "target"; declaration: Declaration; staticHalf?: Declaration }
  | { kind: "objects"; declaration: Declaration; only?: Value }
  | { kind: "includes"; folders: readonly string[]; isSystem: boolean }
  | { kind: "moc-input"; path: string }
  | { kind: "feature"; state: FeatureState }
  | { kind: "compiler"; language: string }
  | { kind: "program"; path: Value | undefined }
  | { kind: "generator"; outputs: Value }
  | { kind: "subproject"; variables: ReadonlyMap<string, Value> | undefined }
  /** Also `meson` and `host_machine`. */
  | { kind: "module"; name: string }
  | { kind: "disabler" };

type Tagged = Exclude<Value, number | boolean>;
export type Of<Kind extends Tagged["kind"]> = Tagged & { kind: Kind };

export const DISABLER: Value = { kind: "disabler" };
export const NOTHING: List = { kind: "list", items: [] };
const MOST_OPTIONS = 8;

export function is<Kind extends Tagged["kind"]>(value: Value | undefined, kind: Kind): value is Of<Kind> {
  return typeof value === "object" && value.kind === kind;
}

export function string(text: string, at: ScriptPlace): Text {
  return { kind: "string", text, at };
}

export function list(items: readonly Value[]): List {
  return { kind: "list", items };
}

export function strings(texts: readonly string[], at: ScriptPlace): List {
  return list(texts.map((text) => string(text, at)));
}

export function unknown(why: Unknown, start?: string): Value {
  return { kind: "unknown", why, start };
}

export function optional(value: Value, why: Unknown | undefined): Value {
  return !why || is(value, "optional") ? value : { kind: "optional", value, why };
}

export function present(value: Value): Value {
  return is(value, "optional") ? value.value : value;
}

export function textOf(value: Value | undefined): string | undefined {
  return is(value, "string") ? value.text : undefined;
}

export function doubtOf(value: Value | undefined): Unknown | undefined {
  return typeof value === "object" && "why" in value ? value.why : undefined;
}

/** Equal for values that are surely the same. */
function keyOf(value: Value): unknown {
  if (is(value, "string")) return `'${value.text}`;
  if (is(value, "feature")) return value.state;
  return is(value, "file") ? `/${value.path}` : value;
}

export function oneOf(values: readonly Value[], why: Unknown): Value {
  const all = values.flatMap((value) => (is(value, "choice") ? value.options : [value]));
  const options = [...new Map(all.map((value) => [keyOf(value), value])).values()];
  if (options.length === 1) return options[0];
  return options.length > MOST_OPTIONS ? unknown(why) : { kind: "choice", options, why };
}

/** A variable after both ways of an unknown condition. */
export function joinValues(first: Value | undefined, second: Value | undefined, why: Unknown): Value {
  if (first === undefined || second === undefined) return optional(first ?? second ?? NOTHING, why);
  if (first === second) return first;
  if (is(first, "optional") || is(second, "optional"))
    return optional(joinValues(present(first), present(second), why), why);
  if (is(first, "list") && is(second, "list"))
    return list(joinLists(first.items, second.items, keyOf, (item) => optional(item, why)));
  if ((is(first, "dict") || is(first, "configuration")) && is(second, first.kind)) {
    const entries = new Map(first.entries);
    for (const key of new Set([...entries.keys(), ...second.entries.keys()])) {
      const [a, b] = [entries.get(key), second.entries.get(key)];
      if (a !== b) entries.set(key, is(a, "dict") && b !== undefined ? oneOf([a, b], why) : joinValues(a, b, why));
    }
    return { kind: first.kind, entries, more: first.more ?? second.more };
  }
  return oneOf([first, second], why);
}

/** Applies `work` to each combination that the values may be. An unknown gives an unknown, and a disabler itself. */
export function forEachCase(values: readonly Value[], work: (values: readonly Value[]) => Value): Value {
  const cases = values.reduce<number>((count, value) => count * (is(value, "choice") ? value.options.length : 1), 1);
  if (values.includes(DISABLER)) return DISABLER;
  for (const [i, value] of values.entries()) {
    if (is(value, "unknown") || (is(value, "choice") && cases > MOST_OPTIONS ** 2)) return unknown(value.why);
    if (is(value, "choice"))
      return oneOf(
        value.options.map((option) => forEachCase(values.with(i, option), work)),
        value.why,
      );
  }
  return work(values);
}

export function maybe(why: Unknown): Value {
  return oneOf([true, false], why);
}
