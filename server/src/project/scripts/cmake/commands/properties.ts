/** Sets and gets the properties of targets, sources, directories and the whole build. */
import type { Directory, Handlers, Run, Target } from "../run";
import type { Store } from "../stores";
import { byKeyword, dependingOn, listOf, textsOf } from "../values";
import type { Argument, Item, Value } from "../values";
import { withTarget } from "./targets";

export function propertiesOfFile(run: Run, directory: Directory, path: string): Store {
  let store = directory.files.get(path);
  // It counts as old as its directory, so that a property that is set in a branch is in doubt.
  if (!store) directory.files.set(path, (store = directory.properties.sibling()));
  run.spend(1);
  return store;
}

function findDirectory(run: Run, written: string | undefined): Directory | undefined {
  const path = run.resolve(written ?? ".");
  return run.directories.findLast(({ source, binary }) => source === path || binary === path);
}

export function targetProperty(run: Run, target: Target, name: string): Value | undefined {
  if (name === "NAME") return run.valueOf(target.name);
  if (name === "IMPORTED") return run.valueOf(target.isImported ? "TRUE" : "FALSE");
  if (name === "SOURCE_DIR") return run.valueOf(target.directory.source);
  if (name === "BINARY_DIR") return run.valueOf(target.directory.binary);
  const { properties } = target;
  if (name.startsWith("LOCATION") && target.isImported) return importedProperty(target, "IMPORTED_LOCATION", "");
  return properties.get(name);
}

/** An imported target has its files by configuration, and any of them serves where the wanted one is missing. */
export function importedProperty({ properties }: Target, name: string, configuration: string): Value | undefined {
  const suffixes = [
    `_${configuration}`,
    "",
    ...textsOf(properties.get("IMPORTED_CONFIGURATIONS")).map((each) => `_${each}`),
  ];
  return suffixes.map((suffix) => properties.get(name + suffix.toUpperCase())).find((value) => value?.length);
}

/** Does `work` on the store of each thing that the arguments of `set_property` name. */
function withStores(
  run: Run,
  scope: string,
  names: readonly Argument[],
  property: string,
  work: (store: Store) => void,
): void {
  if (scope === "GLOBAL") work(run.globalProperties);
  else if (scope === "TARGET")
    for (const name of listOf(names)) withTarget(run, name, [property], ({ properties }) => work(properties));
  else if (scope === "DIRECTORY") {
    const directory = findDirectory(run, names[0]?.text);
    if (directory) work(directory.properties);
  } else if (scope === "SOURCE") {
    const groups = byKeyword(names, "DIRECTORY TARGET_DIRECTORY");
    const directories = [
      ...textsOf(groups.get("DIRECTORY")).flatMap((path) => findDirectory(run, path) ?? []),
      ...textsOf(groups.get("TARGET_DIRECTORY")).flatMap((name) => run.findTarget(name)?.directory ?? []),
    ];
    for (const { text, dependsOn } of run.holes.spread(listOf(groups.get("") ?? []))) {
      if (property === "GENERATED")
        run.generated.add(run.resolve(text, run.context.isFile(run.resolve(text)) ? undefined : run.directory.binary));
      for (const directory of groups.size > 1 ? directories : [run.directory])
        run.branches.maybe(dependsOn, () => work(propertiesOfFile(run, directory, run.resolve(text))));
    }
  }
}

function setProperty(run: Run, [scope, ...args]: readonly Argument[]): void {
  const split = args.findIndex(({ text }) => text === "PROPERTY");
  const name = args[split + 1]?.text;
  if (split < 0 || name === undefined) return;
  const groups = byKeyword(args.slice(0, split), "APPEND APPEND_STRING");
  const names = groups.get("") ?? [];
  const value = listOf(args.slice(split + 2));
  if (scope.text === "CACHE" && name === "VALUE") for (const { text } of names) run.set(text, value, run.cache);
  withStores(run, scope.text, names, name, (store) => {
    run.spend((store.get(name)?.length ?? 0) / 64);
    if (groups.has("APPEND")) store.append(name, value);
    else if (groups.has("APPEND_STRING"))
      store.set(name, run.valueOf(run.holes.textOf(store.get(name) ?? []) + run.holes.textOf(value)));
    else store.set(name, args.length > split + 2 ? value : undefined);
  });
}

function setProperties(run: Run, scope: string, args: readonly Argument[]): void {
  const split = args.findIndex(({ text }) => text === "PROPERTIES");
  for (let i = split + 1; split >= 0 && i + 1 < args.length; i += 2) {
    const [name, value] = [args[i], args[i + 1]];
    withStores(run, scope, args.slice(0, split), name.text, (store) =>
      run.set(name.text, dependingOn(name.dependsOn, listOf([value])), store),
    );
  }
}

function propertyOf(run: Run, scope: string, owner: string | undefined, name: string): Value | undefined {
  const doubt = run.holes.unknownIn(name);
  if (doubt) return run.unknownValue(doubt);
  if (scope === "VARIABLE") return run.get(name);
  if (scope === "SOURCE") {
    const path = run.resolve(owner ?? "");
    if (name === "GENERATED") return run.valueOf(run.generated.has(path) ? "1" : "0");
    return name === "LOCATION" ? run.valueOf(path) : run.directory.files.get(path)?.get(name);
  }
  if (scope === "CACHE") {
    const value = run.cache.get(owner ?? "");
    return value && name !== "VALUE" ? run.unknownValue(`the ${name} of a cache entry`) : value;
  }
  if (scope === "TARGET") {
    const target = name === "ALIASED_TARGET" ? run.findNamed(owner ?? "") : run.findTarget(owner ?? "");
    return target ? targetProperty(run, target, name) : run.unknownValue(`the target \`${owner}\``);
  }
  if (/^(CACHE_)?VARIABLES$/.test(name)) {
    const names = [...run.cache.names(), ...(name === "VARIABLES" ? run.scope.names() : [])];
    run.spend(names.length);
    return [...new Set(names)]
      .filter((each) => each[0] !== " " && run.get(each))
      .sort()
      .map((each) => run.item(each));
  }
  if (scope === "GLOBAL") {
    if (name === "GENERATOR_IS_MULTI_CONFIG")
      return run.valueOf(run.cache.get("CMAKE_CONFIGURATION_TYPES") ? "1" : "0");
    return name === "CMAKE_ROLE" ? run.valueOf("PROJECT") : run.globalProperties.get(name);
  }
  const directory = scope === "DIRECTORY" ? findDirectory(run, owner) : undefined;
  if (!directory) return run.unknownValue(`the property \`${name}\``);
  if (name === "PARENT_DIRECTORY") return run.valueOf(directory.parent?.source ?? "");
  if (name === "SOURCE_DIR" || name === "BINARY_DIR")
    return run.valueOf(name === "SOURCE_DIR" ? directory.source : directory.binary);
  if (name !== "BUILDSYSTEM_TARGETS") return directory.properties.get(name);
  const own = [...run.targets.values()].filter(
    (each) => each.directory === directory && !each.isImported && !each.properties.get("ALIASED_TARGET"),
  );
  return own.map((target): Item => ({ text: target.name, at: target.at, dependsOn: target.dependsOn }));
}

export const PROPERTY_COMMANDS: Handlers = {
  set_property: setProperty,
  set_target_properties: (run, args) => setProperties(run, "TARGET", args),
  set_source_files_properties: (run, args) => setProperties(run, "SOURCE", args),
  set_directory_properties: (run, args) => setProperties(run, "DIRECTORY", args),
  get_property(run, [variable, scope, ...args]) {
    const split = args.findIndex(({ text }) => text === "PROPERTY");
    if (split < 0) return;
    const value = propertyOf(run, scope.text, split > 0 ? args[0].text : undefined, args[split + 1]?.text ?? "");
    const asksIfSet = /^(SET|DEFINED)$/.test(args[split + 2]?.text ?? "");
    run.set(variable.text, asksIfSet ? [run.holes.flag(run.isDefined(value), run.site, "1", "0")] : value);
  },
  get_target_property(run, [variable, target, name]) {
    if (name) run.set(variable.text, propertyOf(run, "TARGET", target.text, name.text) ?? `${variable.text}-NOTFOUND`);
  },
  get_source_file_property(run, [variable, file, ...rest]) {
    if (rest.length > 0)
      run.set(variable.text, propertyOf(run, "SOURCE", file.text, rest[rest.length - 1].text) ?? "NOTFOUND");
  },
  get_cmake_property(run, [variable, name]) {
    if (name) run.set(variable.text, propertyOf(run, "GLOBAL", undefined, name.text) ?? "NOTFOUND");
  },
  get_directory_property(run, [variable, ...args]) {
    const owner = args[0]?.text === "DIRECTORY" ? args[1]?.text : undefined;
    const name = args.at(-1)?.text;
    if (name === undefined) return;
    const isVariable = args.at(-2)?.text === "DEFINITION";
    run.set(
      variable.text,
      (isVariable ? findDirectory(run, owner)?.variables.get(name) : propertyOf(run, "DIRECTORY", owner, name)) ?? [],
    );
  },
};
