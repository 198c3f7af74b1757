/** Projects, subdirectories, includes, and the settings that a directory hands to its targets. */
import { isInside, joinPath, nameOf, relativeTo } from "../../../../workspace/paths";
import { ScriptFailure } from "../../budget";
import { isAbsolute } from "../conditions";
import { hasHole } from "../holes";
import { runFile } from "../interpreter";
import { includeStandardModule } from "../packages/modules";
import { describeSystem, enableLanguage, setBuiltIn } from "../platform";
import { withOwnPolicies } from "../policies";
import type { Directory, Handler, Handlers, Run } from "../run";
import type { Store } from "../stores";
import { byKeyword, listOf, textsOf } from "../values";
import type { Argument, Value } from "../values";

export function project(run: Run, [name, ...args]: readonly Argument[]): void {
  if (!name) return;
  const groups = byKeyword(args, "VERSION DESCRIPTION HOMEPAGE_URL LANGUAGES");
  const { source, binary, parent } = run.directory;
  const version = groups.get("VERSION")?.[0]?.text;
  const facts: Record<string, string> = { SOURCE_DIR: source, BINARY_DIR: binary, IS_TOP_LEVEL: parent ? "OFF" : "ON" };
  for (const [fact, text] of Object.entries(facts)) run.set(`${name.text}_${fact}`, [{ text, at: run.top }], run.cache);
  for (const keyword of ["DESCRIPTION", "HOMEPAGE_URL"]) facts[keyword] = groups.get(keyword)?.[0]?.text ?? "";
  if (version !== undefined) {
    facts.VERSION = version;
    for (const [i, part] of ["MAJOR", "MINOR", "PATCH", "TWEAK"].entries())
      facts[`VERSION_${part}`] = run.holes.map(run.item(version), (text) => text.split(".")[i] ?? "").text;
  }
  for (const prefix of ["PROJECT", name.text, ...(parent ? [] : ["CMAKE_PROJECT"])])
    setBuiltIn(run, Object.fromEntries(Object.entries(facts).map(([fact, text]) => [`${prefix}_${fact}`, text])));
  setBuiltIn(run, { PROJECT_NAME: name.text, ...(parent ? {} : { CMAKE_PROJECT_NAME: name.text }) });
  if (!run.scope.get("CMAKE_SYSTEM")) {
    const toolchain = run.text("CMAKE_TOOLCHAIN_FILE");
    if (toolchain) includeToolchain(run, toolchain);
    describeSystem(run);
  }
  const languages = run.holes.spread([...(groups.get("") ?? []), ...(groups.get("LANGUAGES") ?? [])]);
  enableLanguages(run, languages.length > 0 || groups.has("LANGUAGES") ? languages : run.valueOf("C;CXX"));
  for (const { text } of run.get("CMAKE_PROJECT_INCLUDE") ?? []) include(run, [run.item(text)]);
}

/** One that is not the user's, such as vcpkg's, chooses compilers and where packages are. It lists no sources. */
function includeToolchain(run: Run, written: string): void {
  const file = run.resolve(written);
  if (run.context.isInWorkspace(file) && nameOf(file) !== "vcpkg.cmake" && runFile(run, file)) return;
  run.unreadToolchain = run.unknown(`the toolchain file \`${nameOf(file)}\``);
}

function enableLanguages(run: Run, languages: Value): void {
  for (const { text, dependsOn } of languages)
    if (text !== "NONE" && text !== "OPTIONAL") run.branches.maybe(dependsOn, () => enableLanguage(run, text));
}

/** The project's own module of this name. */
export function findModule(run: Run, name: string): string | undefined {
  return run.holes
    .spread(run.get("CMAKE_MODULE_PATH") ?? [])
    .map(({ text }) => run.resolve(`${text}/${name}.cmake`))
    .find((file) => run.written.get(file) ?? run.context.isFile(file));
}

function include(run: Run, [named, ...args]: readonly Argument[]): void {
  if (!named) return;
  const groups = byKeyword(args, "OPTIONAL RESULT_VARIABLE NO_POLICY_SCOPE");
  for (const { text, dependsOn } of run.holes.spread([named])) {
    const module = isAbsolute(text) ? undefined : findModule(run, text);
    const file = module ?? run.resolve(text);
    let isRead = false;
    const read = (): void => {
      isRead = (!module && includeStandardModule(run, text)) || (!hasHole(file) && runFile(run, file));
    };
    run.branches.maybe(dependsOn, () => (groups.has("NO_POLICY_SCOPE") ? read() : withOwnPolicies(run, read)));
    for (const result of groups.get("RESULT_VARIABLE") ?? []) run.set(result.text, isRead ? file : "NOTFOUND");
    const mayAppear =
      hasHole(file) || run.written.get(file) || (run.lastProcess && isInside(file, run.context.buildDir));
    if (isRead || (groups.has("OPTIONAL") && !mayAppear)) continue;
    const unknown = run.unknown(`what \`${nameOf(text)}\` does`);
    // A module of a package, such as `Catch`, is there to define commands.
    if (/^\w+$/.test(text) && run.unseen) run.unknownNames.push({ prefix: text.toUpperCase(), unknown });
    else run.markUnread(unknown);
  }
}

const INHERITED = [
  "INCLUDE_DIRECTORIES",
  " system includes",
  "COMPILE_DEFINITIONS",
  "COMPILE_OPTIONS",
  " flags",
  "LINK_OPTIONS",
  "LINK_DIRECTORIES",
  "LINK_LIBRARIES",
];

export function addSubdirectory(run: Run, source: string, stated: string | undefined): void {
  const parent = run.directory;
  const script = joinPath(source, "CMakeLists.txt");
  if (hasHole(source) || run.context.read(script) === undefined) {
    const unknown = run.unknown(`what the folder \`${nameOf(source)}\` builds`);
    run.unknowns.push(unknown);
    if (run.isFetched(source)) return;
    // A submodule that is not checked out may hand a list of sources up. An unknown folder may be any of the project's.
    if (hasHole(source)) run.markUnread(unknown);
    else run.unknownNames.push({ prefix: "", unknown });
    return;
  }
  for (let outer: Directory | undefined = parent; outer; outer = outer.parent)
    if (outer.source === source && stated === undefined) throw new ScriptFailure(run.site, "it adds its own folder");
  const binary = run.resolve(stated ?? relativeTo(parent.source, source), parent.binary);
  const [variables, properties] = [run.scope.copy(), run.newStore()];
  run.spend(20 + variables.names().length / 16);
  for (const name of INHERITED) properties.set(name, parent.properties.get(name));
  parent.properties.append("SUBDIRECTORIES", [run.item(source)]);
  run.directory = {
    source,
    binary,
    script,
    parent,
    variables,
    properties,
    files: new Map(),
    imported: new Map(),
    flagWords: new Map(),
  };
  run.directories.push(run.directory);
  run.scopes.push(variables);
  setBuiltIn(run, { CMAKE_CURRENT_SOURCE_DIR: source, CMAKE_CURRENT_BINARY_DIR: binary });
  runFile(run, script);
  run.scopes.pop();
  run.directory = parent;
}

/** Paths that are relative to the current directory. One that starts with a generator expression stays as it is. */
export function absolutePaths(run: Run, paths: Value): Value {
  let depth = 0;
  return run.holes.spread(paths).map((item) => {
    const isOpen = depth > 0 || item.text.startsWith("$<");
    if (isOpen || item.text.includes("$<")) depth += item.text.split("$<").length - item.text.split(">").length;
    return isOpen || isAbsolute(item.text)
      ? item
      : { ...item, text: item.text.includes("$<") ? `${run.directory.source}/${item.text}` : run.resolve(item.text) };
  });
}

export function addTo(store: Store, name: string, items: Value, isBefore: boolean): void {
  if (isBefore) store.set(name, [...items, ...(store.get(name) ?? [])]);
  else store.append(name, items);
}

function includeDirectories(run: Run, args: readonly Argument[]): void {
  const words = textsOf(args);
  const folders = absolutePaths(
    run,
    listOf(args).filter(({ text }) => !/^(AFTER|BEFORE|SYSTEM)$/.test(text)),
  );
  const isBefore =
    words[0] === "BEFORE" || (words[0] !== "AFTER" && run.isOn("CMAKE_INCLUDE_DIRECTORIES_BEFORE") === true);
  run.spend(run.targets.size / 8);
  for (const { properties } of [
    run.directory,
    ...[...run.targets.values()].filter(({ directory }) => directory === run.directory),
  ]) {
    addTo(properties, "INCLUDE_DIRECTORIES", folders, isBefore);
    if (words.includes("SYSTEM")) properties.append(" system includes", folders);
  }
}

function appendsTo(property: string): Handler {
  return (run, args) => run.directory.properties.append(property, listOf(args));
}

export const DIRECTORY_COMMANDS: Handlers = {
  project(run, args, command) {
    run.projectCommand ??= command;
    project(run, args);
  },
  include,
  enable_language: (run, args) => enableLanguages(run, run.holes.spread(args)),
  add_subdirectory(run, args) {
    const [folder, binary] = args.filter(({ text }) => text !== "EXCLUDE_FROM_ALL" && text !== "SYSTEM");
    for (const { text, dependsOn } of run.holes.spread(folder ? [folder] : []))
      run.branches.maybe(dependsOn, () => addSubdirectory(run, run.resolve(text), binary?.text));
  },
  subdirs(run, args) {
    for (const { text, dependsOn } of run.holes.spread(args))
      if (!/^(EXCLUDE_FROM_ALL|PREORDER)$/.test(text))
        run.branches.maybe(dependsOn, () => addSubdirectory(run, run.resolve(text), undefined));
  },
  include_directories: includeDirectories,
  link_directories(run, args) {
    const folders = absolutePaths(
      run,
      listOf(args).filter(({ text }) => text !== "AFTER" && text !== "BEFORE"),
    );
    addTo(run.directory.properties, "LINK_DIRECTORIES", folders, args[0]?.text === "BEFORE");
  },
  add_definitions(run, args) {
    for (const item of run.holes.spread(listOf(args))) {
      const isDefinition = /^[-/]D\w+(=.*)?$/.test(item.text) && !/\s[-/]/.test(item.text);
      const added = isDefinition ? { ...item, text: item.text.slice(2) } : item;
      run.directory.properties.append(isDefinition ? "COMPILE_DEFINITIONS" : " flags", [added]);
    }
  },
  remove_definitions(run, args) {
    const removed = textsOf(args);
    for (const [name, prefix] of [
      ["COMPILE_DEFINITIONS", "-D"],
      [" flags", ""],
    ]) {
      const { properties } = run.directory;
      properties.set(
        name,
        properties.get(name)?.filter(({ text }) => !removed.includes(prefix + text)),
      );
    }
  },
  add_compile_definitions: appendsTo("COMPILE_DEFINITIONS"),
  add_compile_options: appendsTo("COMPILE_OPTIONS"),
  add_link_options: appendsTo("LINK_OPTIONS"),
  link_libraries: appendsTo("LINK_LIBRARIES"),
};
