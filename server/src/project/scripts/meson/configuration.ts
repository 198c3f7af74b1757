/** `configuration_data` and `configure_file`. */
import type { Unknown } from "../evaluation";
import { outputsOf } from "./generated-files";
import { concatenate } from "./operators";
import { pathOf } from "./session";
import type { Call } from "./session";
import { doubtOf, forEachCase, is, joinValues, oneOf, optional, present, string, textOf, unknown } from "./values";
import type { Dict, Value } from "./values";

export function configurationData({ args: [initial] }: Call): Dict {
  if (is(initial, "dict")) return { ...initial, kind: "configuration" };
  return { kind: "configuration", entries: new Map(), more: doubtOf(initial) };
}

/** Undefined for a method that only reads. */
export function changeConfiguration(
  { session, name, args: [key, value = false], at }: Call,
  self: Dict,
): Dict | undefined {
  if (!/^(set|set10|set_quoted|merge_from)$/.test(name)) return undefined;
  const entries = new Map(self.entries);
  let { more } = self;
  const store = (text: string, entry: Value): void => {
    const old = entries.get(text);
    entries.set(text, is(entry, "optional") && old !== undefined ? joinValues(old, entry.value, entry.why) : entry);
  };
  session.charge(self, at);
  if (is(key, "configuration")) {
    for (const [text, entry] of key.entries) store(text, entry);
    return { ...self, entries, more: more ?? key.more };
  }
  const stored = forEachCase([value], ([each]) => {
    if (name === "set10") return Number(each !== false && each !== 0);
    if (name !== "set_quoted") return each;
    const quote = string('"', at);
    return concatenate(
      session,
      [quote, is(each, "string") ? string(each.text.replaceAll('"', '\\"'), at) : each, quote],
      at,
    );
  });
  for (const { value: each, dependsOn } of session.flatten(key, at)) {
    if (is(each, "string")) store(each.text, optional(stored, dependsOn));
    else more ??= doubtOf(each) ?? session.unknownAt(at);
  }
  return { ...self, entries, more };
}

export function configureFile(call: Call): Value | undefined {
  const { session, named, at } = call;
  const outputs = session.flatten(outputsOf(call, named.get("output"), named.get("input")), at);
  const [{ value: file, dependsOn } = { value: undefined }] = outputs;
  if (!is(file, "file") || dependsOn)
    return dependsOn && oneOf(outputs.map(({ value }) => value).concat(unknown(dependsOn)), dependsOn);
  if (named.has("command")) return file;
  const doubts: Unknown[] = [];
  const text = textFor(call, doubts);
  // Both ways of an unknown condition may write it.
  const { guard } = session.branches;
  if (guard && (session.configuredFiles.get(file.path) ?? text) !== text) doubts.push(guard);
  if (text !== undefined) session.configuredFiles.set(file.path, text);
  if (doubts.length > 0) session.partialFiles.set(file.path, doubts[0]);
  return file;
}

/** A line that needs an unknown is left empty. */
function textFor({ session, named, at }: Call, doubts: Unknown[]): string | undefined {
  const [input] = session.flatten(named.get("input"), at);
  const path = input && !input.dependsOn ? pathOf(session, input.value) : undefined;
  const template = path && (session.configuredFiles.get(path) ?? session.context.read(path));
  const data = named.get("configuration");
  if (input && template === undefined) return undefined;
  session.budget.characters(at, template?.length ?? 0);
  const inherited = path ? session.partialFiles.get(path) : undefined;
  if (inherited) doubts.push(inherited);
  if (!is(data, "configuration") && !is(data, "dict")) return data === undefined ? template : undefined;
  const valueOf = (name: string): Entry => {
    const entry = data.entries.get(name);
    const doubt = entry === undefined ? data.more : doubtOf(entry);
    if (doubt) doubts.push(doubt);
    const value = entry === undefined || doubt ? undefined : present(entry);
    session.budget.characters(at, textOf(value)?.length ?? 0);
    return typeof value === "object" ? textOf(value) : value;
  };
  const orEmpty = (line: () => string): string => {
    const count = doubts.length;
    const text = line();
    return doubts.length === count ? text : "";
  };
  if (template !== undefined) {
    const format = textOf(named.get("format")) ?? "meson";
    return template.replace(/[^\r\n]+/g, (line) => orEmpty(() => filledLine(line, format, valueOf)));
  }
  if ((textOf(named.get("output_format")) ?? "c") !== "c") return undefined;
  if (data.more) doubts.push(data.more);
  return [
    "#pragma once",
    ...[...data.entries.keys()].sort().map((name) => orEmpty(() => definition(name, valueOf(name)))),
    "",
  ].join("\n");
}

type Entry = string | number | boolean | undefined;

function definition(name: string, value: Entry): string {
  if (value === undefined) return `/* #undef ${name} */`;
  return value === false ? `#undef ${name}` : `#define ${name}${value === true ? "" : ` ${value}`}`;
}

function filledLine(line: string, format: string, valueOf: (name: string) => Entry): string {
  const fill = (text: string): string =>
    text.replace(
      format === "cmake" ? /\$\{([\w-]+)\}|@([\w-]+)@/g : /\\@|@([\w-]+)@/g,
      (whole, first?: string, second?: unknown) => {
        const name = first ?? (typeof second === "string" ? second : undefined);
        const value = name === undefined ? whole.slice(1) : (valueOf(name) ?? "");
        return typeof value === "boolean" ? String(Number(value)) : String(value);
      },
    );
  const [directive, name = "", ...rest] = line.trim().split(/\s+/);
  if (directive === "#mesondefine") return fill(definition(name, valueOf(name)));
  if (directive === "#cmakedefine01") return definition(name, Number(Boolean(valueOf(name))));
  if (directive !== "#cmakedefine") return fill(line);
  const value = valueOf(name);
  return typeof value === "string" && rest.length > 0
    ? definition(name, fill(rest.join(" ")))
    : definition(name, value);
}
