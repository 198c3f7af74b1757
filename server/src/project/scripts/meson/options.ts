/** `project`, `option` and `get_option`. */
import { joinPath } from "../../../workspace/paths";
import type { ScriptPlace } from "../evaluation";
import { textsIn } from "./session";
import type { Call, Project, Session } from "./session";
import { runFile } from "./statements";
import { doubtOf, forEachCase, is, list, NOTHING, oneOf, string, strings, textOf, unknown } from "./values";
import type { Value } from "./values";

const BUILT_IN = new Map<string, string | boolean | []>(
  Object.entries({
    auto_features: "auto",
    backend: "ninja",
    buildtype: "debug",
    default_library: "shared",
    default_both_libraries: "shared",
    layout: "mirror",
    prefer_static: false,
    strip: false,
    unity: "off",
    warning_level: "1",
    werror: false,
    wrap_mode: "default",
    force_fallback_for: [],
    b_asneeded: true,
    b_coverage: false,
    b_lto: false,
    b_lundef: true,
    b_ndebug: "false",
    b_pch: true,
    b_pgo: "off",
    b_pie: false,
    b_sanitize: "none",
    b_staticpic: true,
    b_vscrt: "from_buildtype",
    c_std: "none",
    cpp_std: "none",
    cpp_eh: "default",
    cpp_rtti: true,
    cpp_debugstl: false,
    c_args: [],
    cpp_args: [],
    c_link_args: [],
    cpp_link_args: [],
    prefix: "/usr/local",
    bindir: "bin",
    sbindir: "sbin",
    datadir: "share",
    includedir: "include",
    infodir: "share/info",
    libexecdir: "libexec",
    localedir: "share/locale",
    mandir: "share/man",
    sysconfdir: "etc",
  }),
);

const BUILD_TYPES = new Map<string, [debug: boolean, optimization: string]>([
  ["plain", [false, "plain"]],
  ["debug", [true, "0"]],
  ["debugoptimized", [true, "2"]],
  ["release", [false, "3"]],
  ["minsize", [true, "s"]],
]);

/** A subproject has its own value of these. Of any other built-in option it has the main project's. */
const PER_PROJECT = /^(default_library|warning_level|werror|(c|cpp)_std)$/;

/** `default_options` or `override_options`. One whose name is unknown is under the empty name. */
export function settingsIn(session: Session, value: Value | undefined, at: ScriptPlace): Map<string, Value> {
  const settings = new Map<string, Value>();
  for (const { value: leaf, dependsOn } of session.flatten(value, at)) {
    const [name, ...rest] = (is(leaf, "unknown") ? (leaf.start ?? "") : (textOf(leaf) ?? "")).split("=");
    const doubt = doubtOf(leaf) ?? dependsOn;
    if (is(leaf, "dict")) for (const [key, entry] of leaf.entries) settings.set(key, doubt ? unknown(doubt) : entry);
    else settings.set(rest.length > 0 ? name.trim() : "", doubt ? unknown(doubt) : string(rest.join("="), at));
  }
  return settings;
}

export function declareProject(call: Call): Value {
  const { session, args, named, at } = call;
  const { project, main, context } = session;
  const prefix = project.subprojectName === undefined ? "" : `${project.subprojectName}:`;
  const version = session.flatten(named.get("version"), at).at(0)?.value ?? string("undefined", at);
  const inFile = is(version, "file") ? context.read(version.path)?.trim() : undefined;
  project.facts = new Map([...named, ["name", args[0] ?? NOTHING], ["version", inFile ? string(inFile, at) : version]]);
  for (const language of textsIn(call, list(args.slice(1))) ?? []) project.languages.add(language.toLowerCase());
  for (const [name, value] of settingsIn(session, named.get("default_options"), at))
    if (!project.settings.has(name)) project.settings.set(name, value);
  const requested = Object.entries(context.variables).map(([name, text]): [string, Value] => [name, string(text, at)]);
  for (const [name, value] of prefix ? main.settings : requested)
    if (name.startsWith(prefix)) project.settings.set(name.slice(prefix.length), value);
  if (!runFile(session, joinPath(project.folder, "meson.options"), at))
    runFile(session, joinPath(project.folder, "meson_options.txt"), at);
  return NOTHING;
}

export function declareOption({ session, args, named, at }: Call): Value {
  const { project, main } = session;
  const name = textOf(args[0]) ?? "";
  const type = textOf(named.get("type")) ?? "string";
  const choices = named.get("choices");
  const first = is(choices, "list") ? choices.items.at(0) : undefined;
  const usual = { boolean: true, feature: string("auto", at), combo: first, array: choices ?? NOTHING }[type];
  const inherited = named.get("yield") === true && project !== main ? main.options.get(name) : undefined;
  const stated = project.settings.get(name) ?? project.settings.get("");
  const renamed = named.get("deprecated");
  const value = inherited ?? typed(stated ?? named.get("value") ?? usual ?? string("", at), type);
  project.options.set(name, value);
  // Setting an option that has been renamed also sets its successor.
  if (stated !== undefined && is(renamed, "string")) {
    const successor = unknown({ what: `the option \`${renamed.text}\`, which is set by its old name`, at });
    for (const known of [project.settings, project.options]) known.set(renamed.text, successor);
  }
  return NOTHING;
}

function typed(value: Value, type: string): Value {
  if (!is(value, "string") && !(type === "feature" && typeof value === "boolean")) return value;
  const text = textOf(value) ?? String(value);
  if (type === "boolean") return /^(true|enabled)$/i.test(text);
  if (type === "integer") return Number(text);
  if (type === "feature")
    return { kind: "feature", state: /^(enabled|true)$/.test(text) ? "enabled" : text === "auto" ? text : "disabled" };
  if (!is(value, "string") || (type !== "array" && type !== "arguments")) return value;
  const items = text.startsWith("[")
    ? [...text.matchAll(/(['"])(.*?)\1/g)].map((match) => match[2])
    : text.split(type === "array" ? "," : " ");
  return strings(items.map((item) => item.trim()).filter(Boolean), value.at);
}

export function optionOf(session: Session, project: Project, name: string, at: ScriptPlace): Value {
  const own = project.options.get(name);
  if (is(own, "feature") && own.state === "auto")
    return typed(optionOf(session, session.main, "auto_features", at), "feature");
  if (own !== undefined) return own;
  const stated = (PER_PROJECT.test(name) ? project.settings.get(name) : undefined) ?? session.main.settings.get(name);
  if (name === "debug" || name === "optimization") {
    if (stated !== undefined) return typed(stated, name === "debug" ? "boolean" : "string");
    return forEachCase([optionOf(session, project, "buildtype", at)], ([type]) => {
      const [debug, optimization] = BUILD_TYPES.get(textOf(type) ?? "") ?? [true, "0"];
      return name === "debug" ? debug : string(optimization, at);
    });
  }
  const usual = name === "libdir" ? session.toolchain.libraryFolder() : BUILT_IN.get(name);
  if (stated !== undefined)
    return typed(
      stated,
      typeof usual === "boolean"
        ? "boolean"
        : Array.isArray(usual)
          ? name.endsWith("_args")
            ? "arguments"
            : "array"
          : "string",
    );
  if (usual === undefined) return unknown({ what: `the option \`${name}\``, at });
  return typeof usual === "boolean" ? usual : typeof usual === "string" ? string(usual, at) : NOTHING;
}

export function getOption({ session, args, at }: Call): Value {
  return forEachCase(args.slice(0, 1), ([name]) => {
    const value = optionOf(session, session.project, textOf(name) ?? "", at);
    return textOf(name) === "auto_features" ? typed(value, "feature") : value;
  });
}

/** Runs a search for the states that its `required` may have. `absent` is the result where a feature is disabled. */
export function whereWanted(
  call: Call,
  isUsuallyRequired: boolean,
  absent: Value,
  search: (isRequired: boolean) => Value,
): Value {
  const stated = call.named.get("required") ?? isUsuallyRequired;
  const states = is(stated, "unknown") ? oneOf([true, { kind: "feature", state: "disabled" }], stated.why) : stated;
  return forEachCase([states], ([state]) => {
    if (!is(state, "feature")) return search(state === true);
    return state.state === "disabled" ? absent : search(state.state === "enabled");
  });
}
