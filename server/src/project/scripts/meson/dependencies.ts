/** `dependency` and `declare_dependency`, and what a list of dependencies brings. */
import type { ScriptPlace, Unknown } from "../evaluation";
import { filesIn, includesIn } from "./functions";
import { entryOr, isVersion } from "./methods";
import { optionOf, whereWanted } from "./options";
import { methods, textsIn, unknownResult } from "./session";
import type { Call, Session } from "./session";
import { fallbackOf } from "./subprojects";
import { DISABLER, forEachCase, is, list, NOTHING, oneOf, optional, string, strings, textOf, unknown } from "./values";
import type { Dependency, Value } from "./values";

export const NOT_FOUND: Dependency = { kind: "dependency", isFound: false, parts: new Map() };

/** Where pkg-config fails, Meson has other ways to find these, which need a compiler or a tool. */
const HAS_OWN_SEARCH =
  /^(appleframeworks|blocks|boost|coarray|cuda|cups|curses|dl|gl|gmock|gnustep|gpgme|gtest|hdf5|iconv|intl|jdk|jni|libcrypto|libgcrypt|libssl|libwmf|llvm|mpi|netcdf|numpy|openmp|openssl|pcap|pybind11|python3|qt\d|scalapack|sdl2|shaderc|vulkan|wxwidgets|zlib|atomic)$/i;

export function externalDependency(name: string, parts: Record<string, Value>): Dependency {
  return { kind: "dependency", isFound: true, name, parts: new Map(Object.entries(parts)) };
}

/** One that is taken as found, though nothing is known of it. */
export function opaqueDependency(name: string, why: Unknown): Dependency {
  const value = unknown(why);
  return externalDependency(name, { compile_args: value, link_args: value, version: value, variables: value });
}

export function absentFor({ named }: Call): Value {
  return named.get("disabler") === true ? DISABLER : NOT_FOUND;
}

export function findDependency(call: Call): Value {
  const { session, args, at } = call;
  const absent = absentFor(call);
  return whereWanted(call, true, absent, (isRequired) => {
    const result = forEachCase(args, (written) => {
      const names = textsIn(call, list(written))?.filter(Boolean);
      if (!names) return unknownResult(call);
      const overridden = names.map((name) => session.overrides.get(name)).find(Boolean);
      if (overridden) return entryOr(overridden, absent) ?? absent;
      const forced = textsIn(call, optionOf(session, session.project, "force_fallback_for", at)) ?? [];
      const mode = textOf(optionOf(session, session.project, "wrap_mode", at));
      const isForced = mode === "forcefallback" || names.some((name) => forced.includes(name));
      const answers = names.map((name) => findInstalled(call, name));
      const installed = answers.find((answer) => typeof answer === "object");
      const fallback =
        (installed && !isForced) || mode === "nofallback" ? undefined : fallbackOf(call, names, isRequired);
      const why = { what: `the dependency \`${names[0]}\`, which was not found`, at };
      const opaque = opaqueDependency(names[0], why);
      const mayBeInstalled = answers.includes(undefined) && !isForced;
      if (fallback) {
        const found = mayBeInstalled ? oneOf([fallback, opaque], why) : fallback;
        // A later search, which may allow no fallback, gets the same.
        if (isRequired && names.length > 0) session.overrides.set(names[0], optional(found, session.branches.guard));
        return found;
      }
      return (
        installed ?? (isRequired && names.length > 0 ? opaque : mayBeInstalled ? oneOf([opaque, absent], why) : absent)
      );
    });
    if (!is(result, "unknown")) return result;
    return oneOf([opaqueDependency("", result.why), ...(isRequired ? [] : [absent])], result.why);
  });
}

/** Undefined if files cannot tell. */
function findInstalled(call: Call, name: string): Dependency | false | undefined {
  const { session, named, at } = call;
  const { machine, platform } = session.context;
  if (name === "threads") {
    const flags = strings(platform.dialect === "gcc" ? ["-pthread"] : [], at);
    return externalDependency(name, { compile_args: flags, link_args: flags });
  }
  if (name === "appleframeworks" && platform.system !== "macos") return false;
  const [modules, versions] = [textsIn(call, named.get("modules")), textsIn(call, named.get("version"))];
  const method = textOf(named.get("method")) ?? "auto";
  if (!modules || !versions || !/^(auto|pkg-config)$/.test(method)) return undefined;
  const isQt = /^qt\d$/.test(name);
  const hasMain = named.get("main") === true;
  const packages = isQt ? modules.map((module) => `Q${name.slice(1)}${module}`) : [hasMain ? `${name}_main` : name];
  const exists = machine.answer(["pkg-config", "--exists", ...packages], platform)?.succeeds;
  const [found, flags] = [
    machine.packages.find(packages[0] ?? ""),
    machine.packages.flagsOf(packages.join(" "), named.get("static") === true),
  ];
  if (exists && found && flags && versions.every((wanted) => isVersion(found.version, wanted))) {
    const variables = new Map([...found.variables].map(([key, text]) => [key, string(text, at)]));
    const isSystem = textOf(named.get("include_type")) === "system";
    const cflags = isSystem ? flags.cflags.map((flag) => flag.replace(/^-I/, "-isystem")) : flags.cflags;
    return externalDependency(name, {
      compile_args: strings([...cflags, ...(isQt && platform.system !== "windows" ? ["-fPIC"] : [])], at),
      link_args: strings(flags.libs, at),
      version: string(found.version, at),
      variables: { kind: "dict", entries: variables },
    });
  }
  const hasOtherWays =
    method === "auto" &&
    (HAS_OWN_SEARCH.test(name) || platform.system === "macos" || session.toolchain.mayKnowToCMake(name));
  return exists === undefined || hasOtherWays ? undefined : false;
}

export function declareDependency(call: Call): Value {
  const parts = new Map(call.named);
  parts.set("include_directories", includesIn(call, parts.get("include_directories")));
  for (const key of ["sources", "objects"]) parts.set(key, filesIn(call, parts.get(key)));
  parts.set("version", parts.get("version") ?? call.session.project.facts.get("version") ?? unknownResult(call));
  return { kind: "dependency", isFound: true, parts };
}

/** Gives, by a keyword of `declare_dependency`, what these dependencies and theirs bring. */
export function partsOf(
  session: Session,
  dependencies: Value | undefined,
  at: ScriptPlace,
): (keyword: string) => Value {
  const found = new Map<Value, Unknown | undefined>();
  const left = session.flatten(dependencies, at).reverse();
  for (let next = left.pop(); next; next = left.pop()) {
    const { value, dependsOn } = next;
    if (found.has(value) && (dependsOn ?? !found.get(value))) continue;
    found.set(value, dependsOn);
    if (is(value, "dependency"))
      for (const leaf of session.flatten(value.parts.get("dependencies"), at, dependsOn).reverse()) left.push(leaf);
  }
  return (keyword) =>
    list(
      [...found].map(([value, why]) =>
        optional(
          is(value, "dependency") ? (value.parts.get(keyword) ?? NOTHING) : is(value, "unknown") ? value : NOTHING,
          why,
        ),
      ),
    );
}

/** The keywords of `partial_dependency`, and the parts that each keeps. */
const PARTIAL = {
  compile_args: ["compile_args"],
  includes: ["include_directories"],
  link_args: ["link_args"],
  links: ["link_with", "link_whole", "objects"],
  sources: ["sources"],
};

function variableOf({ args, named }: Call, { name, parts }: Dependency): Value | undefined {
  const key = textOf(named.get(name === undefined ? "internal" : "pkgconfig") ?? args[0]);
  const variables = parts.get("variables");
  if (key === undefined || !is(variables, "dict") || [...named.keys()].some((keyword) => keyword.includes("define")))
    return undefined;
  return entryOr(variables.entries.get(key), named.get("default_value") ?? named.get("default"));
}

export const DEPENDENCY_METHODS = methods<Dependency>({
  found: (_, { isFound }) => isFound,
  name: ({ at }, { name }) => (name ? string(name, at) : undefined),
  version: ({ at }, { isFound, parts }) => (isFound ? parts.get("version") : string("unknown", at)),
  type_name: ({ at }, { isFound, name, parts }) => {
    if (!isFound || name === undefined) return string(isFound ? "internal" : "not-found", at);
    return is(parts.get("variables"), "dict") ? string("pkgconfig", at) : undefined;
  },
  get_variable: variableOf,
  get_pkgconfig_variable: variableOf,
  as_system: (_, self) => self,
  as_link_whole: (_, self) => {
    const whole = list(["link_whole", "link_with"].map((keyword) => self.parts.get(keyword) ?? NOTHING));
    return { ...self, parts: new Map([...self.parts, ["link_with", NOTHING], ["link_whole", whole]]) };
  },
  partial_dependency: ({ session, named, at }, self) => {
    const all = partsOf(session, self, at);
    const kept = Object.entries(PARTIAL).flatMap(([keyword, parts]) => (named.get(keyword) === true ? parts : []));
    return { ...self, parts: new Map(kept.map((part) => [part, all(part)])) };
  },
});
