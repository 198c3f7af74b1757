/** Finds the method of a value, and has those of strings, numbers, lists, dictionaries and features. */
import { versionFits } from "../../installed/pkg-config";
import { COMPILER_METHODS } from "./compiler";
import { DEPENDENCY_METHODS } from "./dependencies";
import { generate } from "./generated-files";
import { callModule } from "./modules";
import { concatenate, contains, itemAt } from "./operators";
import { methods, textsIn, unknownResult } from "./session";
import type { Call, Method } from "./session";
import { TARGET_METHODS } from "./declarations";
import {
  DISABLER,
  doubtOf,
  forEachCase,
  is,
  list,
  maybe,
  oneOf,
  optional,
  present,
  string,
  strings,
  textOf,
  unknown,
} from "./values";
import type { Dict, FeatureState, List, Of, Value } from "./values";

export function callMethod(call: Call, receiver: Value): Value {
  if (receiver === DISABLER && call.name === "found") return false;
  const options = is(receiver, "choice") ? receiver.options : [receiver];
  const results = options.map((self) => {
    if (self === DISABLER) return call.name === "found" ? false : self;
    return is(self, "unknown") ? unknown(self.why) : (callOn(call, self) ?? unknownResult(call));
  });
  return is(receiver, "choice") ? oneOf(results, receiver.why) : results[0];
}

function callOn(call: Call, self: Value): Value | undefined {
  const { name, args, at } = call;
  const [first] = args;
  if (typeof self === "boolean")
    return name === "to_int" ? Number(self) : (args[self ? 0 : 1] ?? string(String(self), at));
  if (typeof self === "number") {
    if (name === "to_string") return call.named.size === 0 ? string(String(self), at) : undefined;
    return (self % 2 === 0) === (name === "is_even");
  }
  switch (self.kind) {
    case "string":
      return STRING_METHODS.get(name)?.(call, self.text);
    case "list":
      return LIST_METHODS.get(name)?.(call, self);
    case "dict":
    case "configuration":
      return DICT_METHODS.get(name)?.(call, self);
    case "feature":
      return callFeature(call, self);
    case "compiler":
      return COMPILER_METHODS.get(name)?.(call, self.language);
    case "dependency":
      return DEPENDENCY_METHODS.get(name)?.(call, self);
    case "target":
      return TARGET_METHODS.get(name)?.(call, self);
    case "module":
      return callModule(call, self.name);
    case "generator":
      return generate(call, self.outputs);
    case "file":
      return name === "full_path" ? string(self.path, at) : undefined;
    case "program":
      return name === "found" ? self.path !== undefined : name.endsWith("path") ? self.path : undefined;
    case "subproject": {
      if (name === "found") return self.variables !== undefined;
      return self.variables && is(first, "string") ? entryOr(self.variables.get(first.text), args[1]) : undefined;
    }
    default:
      return undefined;
  }
}

export function entryOr(entry: Value | undefined, fallback: Value | undefined): Value | undefined {
  if (!is(entry, "optional")) return entry ?? fallback;
  return fallback === undefined ? entry.value : oneOf([entry.value, fallback], entry.why);
}

/** `wanted` is as `>=1.2`. */
export function isVersion(version: string, wanted: string): boolean {
  const relation = /^\s*([<>=!]*)/.exec(wanted)?.[1];
  return versionFits(version, relation || "=", wanted);
}

/** A method whose arguments are all strings or numbers. */
function ofTexts(work: (self: string, ...args: string[]) => string | string[] | number | boolean): Method<string> {
  return (call, self) =>
    forEachCase(call.args, (args) => {
      const texts = args.map((arg) => textOf(arg) ?? (typeof arg === "number" ? String(arg) : undefined));
      if (!texts.every((text) => text !== undefined)) return unknownResult(call);
      call.session.budget.characters(call.at, self.length * (texts[1]?.length ?? 1));
      const result = work(self, ...texts);
      return typeof result === "string"
        ? string(result, call.at)
        : Array.isArray(result)
          ? strings(result, call.at)
          : result;
    });
}

function stripped(text: string, characters: string = " \t\r\n"): string {
  let [start, end] = [0, text.length];
  while (start < end && characters.includes(text[start])) start++;
  while (start < end && characters.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

const STRING_METHODS = methods<string>({
  contains: ofTexts((self, part) => self.includes(part)),
  startswith: ofTexts((self, part) => self.startsWith(part)),
  endswith: ofTexts((self, part) => self.endsWith(part)),
  replace: ofTexts((self, old, replacement) => self.replaceAll(old, () => replacement)),
  split: ofTexts((self, separator?: string) => (separator ? self.split(separator) : self.split(/\s+/).filter(Boolean))),
  splitlines: ofTexts((self) => (self === "" ? [] : self.replace(/\r?\n$/, "").split(/\r?\n/))),
  strip: ofTexts(stripped),
  substring: ofTexts((self, start = "0", end?: string) =>
    self.slice(Number(start), end === undefined ? end : Number(end)),
  ),
  to_int: ofTexts(Number),
  to_lower: ofTexts((self) => self.toLowerCase()),
  to_upper: ofTexts((self) => self.toUpperCase()),
  underscorify: ofTexts((self) => self.replace(/[^A-Za-z\d]/g, "_")),
  version_compare: ofTexts((self, ...wanted) => wanted.every((each) => isVersion(self, each))),
  format: ({ session, args, at }, self) =>
    concatenate(
      session,
      self.split(/@(\d+)@/).map((part, i) => (i % 2 ? (args[Number(part)] ?? list([])) : string(part, at))),
      at,
    ),
  join: (call, self) => {
    const texts = textsIn(call, list(call.args));
    call.session.budget.characters(call.at, texts?.reduce((sum, text) => sum + text.length + self.length, 0) ?? 0);
    return texts && string(texts.join(self), call.at);
  },
});

const LIST_METHODS = methods<List>({
  length: (_, { items }) => {
    const doubtful = items.filter((item) => is(item, "optional"));
    if (doubtful.length === 0) return items.length;
    const { why } = doubtful[0];
    if (doubtful.some(({ value }) => is(value, "unknown"))) return unknown(why);
    return oneOf([items.length, ...doubtful.map((_, i) => items.length - i - 1)], why);
  },
  contains: ({ session, args, at }, self) => {
    const flat = list(session.flatten(self, at).map(({ value, dependsOn }) => optional(value, dependsOn)));
    return is(args[0], "list") ? undefined : contains(session, flat, args[0] ?? false, at);
  },
  get: (call, self) =>
    forEachCase(
      call.args.slice(0, 1),
      ([index]) => itemAt(self, index, call.at) ?? call.args[1] ?? unknownResult(call),
    ),
  // What `custom_target` gives is kept as the list of its outputs.
  to_list: (_, self) => self,
  full_path: ({ at }, { items: [file] }) => (is(file, "file") ? string(file.path, at) : undefined),
});

function byKey(work: (call: Call, self: Dict, key: Value) => Value | undefined): Method<Dict> {
  return (call, self) =>
    forEachCase(call.args.slice(0, 1), ([key = false]) => work(call, self, key) ?? unknownResult(call));
}

const hasKey = byKey(({ session, at }, self, key) => contains(session, self, key, at));
const getEntry = byKey(({ args }, { entries, more }, key) =>
  entryOr(entries.get(textOf(key) ?? "") ?? (more && unknown(more)), args[1]),
);

const DICT_METHODS = methods<Dict>({
  has: hasKey,
  has_key: hasKey,
  get: getEntry,
  get_unquoted: (call, self) =>
    forEachCase([getEntry(call, self) ?? false], ([value]) =>
      is(value, "string") ? string(value.text.replace(/^"(.*)"$/s, "$1"), value.at) : value,
    ),
  keys: ({ at }, { entries, more }) =>
    list([
      ...[...entries.keys()]
        .sort()
        .map((key) =>
          optional(string(key, at), is(entries.get(key), "optional") ? doubtOf(entries.get(key)) : undefined),
        ),
      ...(more ? [optional(unknown(more), more)] : []),
    ]),
});

/** The value of its argument at which each changes `auto`, and to what. */
const FEATURE_CHANGES = new Map<string, [when: boolean, to: FeatureState]>([
  ["require", [false, "disabled"]],
  ["disable_if", [true, "disabled"]],
  ["disable_auto_if", [true, "disabled"]],
  ["enable_if", [true, "enabled"]],
  ["enable_auto_if", [true, "enabled"]],
]);

function callFeature({ name, args: [condition = false] }: Call, self: Of<"feature">): Value | undefined {
  if (name === "allowed") return self.state !== "disabled";
  if (name === "enabled" || name === "disabled" || name === "auto") return self.state === name;
  const change = FEATURE_CHANGES.get(name);
  // To change any other state is an error, which a build that can be configured does not meet.
  if (!change || self.state !== "auto") return change && self;
  const truth = is(condition, "unknown") ? maybe(condition.why) : present(condition);
  return forEachCase([truth], ([holds]) => (holds === change[0] ? { kind: "feature", state: change[1] } : self));
}
