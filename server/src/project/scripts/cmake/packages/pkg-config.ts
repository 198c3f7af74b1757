/** FindPkgConfig's commands, answered from the installed `.pc` files. */
import { declareTarget } from "../commands/targets";
import { hasHole } from "../holes";
import type { Command } from "../parser";
import { buildsForThisMachine } from "../platform";
import type { Handler, Handlers, Run } from "../run";
import { listOf, textsOf } from "../values";
import { findLibraryFile } from "./search";

export interface PackageFlags {
  cflags: readonly string[];
  libs: readonly string[];
}

function valuesOf(flags: readonly string[], option: string): string[] {
  return flags.filter((flag) => flag.startsWith(option)).map((flag) => flag.slice(option.length));
}

function linkedFiles(run: Run, libs: readonly string[]): string[] {
  const inFolders = (name: string): string[] =>
    valuesOf(libs, "-L").flatMap((folder) => [".so", ".dylib", ".a"].map((suffix) => `${folder}/lib${name}${suffix}`));
  return valuesOf(libs, "-l").map(
    (name) => inFolders(name).find((path) => run.context.isFile(path)) ?? findLibraryFile(run, name) ?? name,
  );
}

export function importPackage(
  run: Run,
  name: string,
  { cflags, libs }: PackageFlags,
  command: Command,
  isGlobal: boolean = false,
): void {
  if (run.findNamed(name) && !run.findNamed(name)?.dependsOn) return;
  const { properties } = declareTarget(
    run,
    run.item(name),
    run.valueOf("INTERFACE_LIBRARY"),
    command,
    isGlobal ? "global" : "local",
  );
  const set = (property: string, texts: readonly string[]): void =>
    properties.set(
      `INTERFACE_${property}`,
      texts.map((text) => run.item(text)),
    );
  set("INCLUDE_DIRECTORIES", valuesOf(cflags, "-I"));
  set(
    "COMPILE_OPTIONS",
    cflags.filter((flag) => !flag.startsWith("-I")),
  );
  set("LINK_LIBRARIES", linkedFiles(run, libs));
  set(
    "LINK_OPTIONS",
    libs.filter((flag) => !/^-[lL]/.test(flag)),
  );
}

function setVariables(run: Run, prefix: string, { cflags, libs }: PackageFlags): void {
  const lists = {
    LIBRARIES: valuesOf(libs, "-l"),
    LINK_LIBRARIES: linkedFiles(run, libs),
    LIBRARY_DIRS: valuesOf(libs, "-L"),
    LDFLAGS: libs,
    LDFLAGS_OTHER: libs.filter((flag) => !/^-[lL]/.test(flag)),
    INCLUDE_DIRS: valuesOf(cflags, "-I"),
    CFLAGS: cflags,
    CFLAGS_OTHER: cflags.filter((flag) => !flag.startsWith("-I")),
  };
  for (const [name, texts] of Object.entries(lists)) run.set(`${prefix}_${name}`, texts.join(";"), run.cache);
}

const OPTIONS = /^(REQUIRED|QUIET|NO_CMAKE_PATH|NO_CMAKE_ENVIRONMENT_PATH|IMPORTED_TARGET|GLOBAL)$/;

function checksModules(takesFirst: boolean): Handler {
  return (run, [variable, ...args], command) => {
    if (!variable) return;
    const prefix = variable.text;
    const { packages } = run.context.machine;
    const words = textsOf(listOf(args));
    const modules = words.filter((word) => !OPTIONS.test(word));
    const isKnown = buildsForThisMachine(run) && !run.holes.doubtIn(args);
    const wanted = (takesFirst ? modules : [modules.join(" ")]).find((each) => isKnown && packages.flagsOf(each));
    const flags = wanted === undefined ? undefined : packages.flagsOf(wanted);
    if (wanted === undefined || !flags) {
      const unknown = run.unknown(`the package \`${modules.join(" ")}\``);
      const mayBeElsewhere =
        !isKnown || run.environment.get("PKG_CONFIG_PATH") || run.get("CMAKE_PREFIX_PATH") || run.unreadToolchain;
      const cached = run.context.variables[`${prefix}_FOUND`] as string | undefined;
      const found =
        words.includes("REQUIRED") || (cached === undefined ? Boolean(mayBeElsewhere) && unknown : cached === "1");
      run.set(`${prefix}_FOUND`, listOf([run.holes.flag(found, run.site, "1", "")]), run.cache);
      if (found) run.unknownNames.push({ prefix: `${prefix.toUpperCase()}_`, unknown });
      return;
    }
    run.set(`${prefix}_FOUND`, "1", run.cache);
    setVariables(run, prefix, flags);
    setVariables(run, `${prefix}_STATIC`, packages.flagsOf(wanted, true) ?? flags);
    for (const module of takesFirst ? [wanted] : modules) {
      const name = module.split(/[\s<>=]/)[0];
      const found = packages.find(name);
      const start = takesFirst || modules.length === 1 ? prefix : `${prefix}_${name}`;
      run.set(`${start}_VERSION`, found?.version, run.cache);
      for (const key of ["prefix", "includedir", "libdir"])
        run.set(`${start}_${key.toUpperCase()}`, found?.variables.get(key), run.cache);
    }
    if (words.includes("IMPORTED_TARGET"))
      importPackage(run, `PkgConfig::${prefix}`, flags, command, words.includes("GLOBAL"));
  };
}

export const PKG_CONFIG_COMMANDS: Handlers = {
  pkg_check_modules: checksModules(false),
  pkg_search_module: checksModules(true),
  pkg_get_variable(run, [variable, module, key]) {
    if (!key) return;
    const found =
      buildsForThisMachine(run) && !hasHole(module.text + key.text)
        ? run.context.machine.packages.find(module.text)
        : undefined;
    run.set(
      variable.text,
      found ? (found.variables.get(key.text) ?? "") : run.unknownValue(`the package \`${module.text}\``),
    );
  },
};
