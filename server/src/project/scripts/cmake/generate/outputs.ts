/** What kind of file a target makes, and where. */
import { importedProperty } from "../commands/properties";
import type { Run, Target } from "../run";
import { configurationOf, evaluateText, variableOf } from "./expressions";

/** Where it could be of several types, the first that is built. */
export function typeOf(run: Run, { properties }: Target): string {
  const types = run.holes.spread(properties.get("TYPE") ?? []);
  if (types.length === 1) return types[0].text;
  return (types.find(({ text }) => !/INTERFACE|ALIAS|UNKNOWN/.test(text)) ?? types[0])?.text ?? "";
}

export function outputOf(run: Run, target: Target): string {
  const { directory, properties } = target;
  const setting = { run, directory, head: target };
  if (target.isImported) {
    const [implib, location] = ["IMPLIB", "LOCATION"].map((name) =>
      importedProperty(target, `IMPORTED_${name}`, configurationOf(setting)),
    );
    return run.holes.textOf(implib ?? location ?? []);
  }
  const property = (name: string): string | undefined => {
    const value = properties.get(name);
    return value && evaluateText(setting, run.holes.textOf(value), target.at);
  };
  const type = typeOf(run, target);
  const variable = (name: string): string => run.holes.textOf(variableOf(setting, name));
  // On Windows a program links a DLL through its import library.
  const isArchive = type === "STATIC_LIBRARY" || (type === "SHARED_LIBRARY" && variable("WIN32") !== "");
  const [kind, naming] =
    type === "EXECUTABLE"
      ? ["RUNTIME", type]
      : isArchive
        ? ["ARCHIVE", "STATIC_LIBRARY"]
        : ["LIBRARY", "SHARED_LIBRARY"];
  const folder =
    property(`${kind}_OUTPUT_DIRECTORY`) ??
    variable(kind === "RUNTIME" ? "EXECUTABLE_OUTPUT_PATH" : "LIBRARY_OUTPUT_PATH");
  const [prefix, suffix] = ["PREFIX", "SUFFIX"].map((name) => property(name) ?? variable(`CMAKE_${naming}_${name}`));
  return run.resolve(`${folder || "."}/${prefix}${property("OUTPUT_NAME") ?? target.name}${suffix}`, directory.binary);
}
