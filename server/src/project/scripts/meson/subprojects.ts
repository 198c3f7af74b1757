/** `subproject`, and the fallback of a dependency. Nothing is downloaded: a subproject is there, or it is unknown. */
import { stemOf } from "../../../workspace/paths";
import { absentFor, NOT_FOUND } from "./dependencies";
import { entryOr } from "./methods";
import { settingsIn, whereWanted } from "./options";
import { Project, textsIn, unknownResult } from "./session";
import type { Call, Session } from "./session";
import { runFile } from "./statements";
import { forEachCase, is, string, textOf, unknown } from "./values";
import type { Value } from "./values";

const ABSENT: Value = { kind: "subproject", variables: undefined };

export function findSubproject(call: Call): Value {
  return whereWanted(call, true, ABSENT, (isRequired) => {
    const name = textOf(call.args[0]);
    if (name !== undefined) return subprojectNamed(call, name, isRequired);
    call.session.unknowns.push(call.session.unknownAt(call.at));
    return unknownResult(call);
  });
}

function subprojectsFolder({ main, context }: Session): string {
  return context.resolve(textOf(main.facts.get("subproject_dir")) ?? "subprojects", main.folder);
}

/** The keys of a `.wrap` file, each as `section.key`. */
function wrapOf(session: Session, name: string): Map<string, string> | undefined {
  const text = session.context.read(session.context.resolve(`${name}.wrap`, subprojectsFolder(session)));
  if (text === undefined) return undefined;
  const keys = new Map<string, string>();
  let section = "";
  for (const line of text.split("\n")) {
    const [key, ...value] = line.split("=").map((part) => part.trim());
    if (key.startsWith("[")) section = key.startsWith("[wrap") ? "wrap" : key.slice(1, -1);
    else keys.set(`${section}.${key.toLowerCase()}`, value.join("="));
  }
  return keys;
}

function subprojectNamed({ session, named, at }: Call, name: string, isRequired: boolean): Value {
  const known = session.subprojects.get(name);
  if (known !== undefined) return known;
  const wrap = wrapOf(session, name);
  const folder = session.context.resolve(wrap?.get("wrap.directory") ?? name, subprojectsFolder(session));
  if (!session.context.isFile(`${folder}/meson.build`)) {
    if (!wrap && !isRequired) return ABSENT;
    const why = { what: `the subproject \`${name}\`, which is not there`, at };
    session.unknowns.push(why);
    session.subprojects.set(name, unknown(why));
    return unknown(why);
  }
  const { project: outer, branches, declarations } = session;
  const [outerVariables, count] = [branches.variables, declarations.length];
  const project = new Project(folder, name);
  for (const [option, value] of settingsIn(session, named.get("default_options"), at))
    project.settings.set(option, value);
  const isStatic = named.get("static");
  if (typeof isStatic === "boolean" && !project.settings.has("default_library"))
    project.settings.set("default_library", string(isStatic ? "static" : "shared", at));
  [session.project, branches.variables] = [project, new Map()];
  runFile(session, `${folder}/meson.build`, at);
  let result: Value = { kind: "subproject", variables: branches.variables };
  [session.project, branches.variables] = [outer, outerVariables];
  if (isRequired) outer.errors.push(...project.errors);
  else if (project.errors.length > 0) [result, declarations.length] = [ABSENT, count];
  session.subprojects.set(name, result);
  return result;
}

/** The subproject that stands in for a dependency, and perhaps its variable. */
function providerOf(call: Call, names: string[], isRequired: boolean): string[] | undefined {
  const { session, named } = call;
  if (named.has("fallback")) return textsIn(call, named.get("fallback"));
  const isAllowed = (named.get("allow_fallback") ?? isRequired) !== false;
  for (const entry of session.context.entriesOf(subprojectsFolder(session))) {
    if (!entry.isFolder && !entry.name.endsWith(".wrap")) continue;
    const provider = entry.isFolder ? entry.name : stemOf(entry.name);
    if (!isAllowed && (named.has("allow_fallback") || !is(session.subprojects.get(provider), "subproject"))) continue;
    const wrap = wrapOf(session, provider);
    const provided = [provider, ...(wrap?.get("provide.dependency_names")?.split(",") ?? [])].map((name) =>
      name.trim(),
    );
    for (const name of names) {
      const variable = wrap?.get(`provide.${name.toLowerCase()}`);
      if (variable ?? provided.includes(name)) return variable ? [provider, variable] : [provider];
    }
  }
  return undefined;
}

export function fallbackOf(call: Call, names: string[], isRequired: boolean): Value | undefined {
  const { overrides } = call.session;
  const [provider, variable] = providerOf(call, names, isRequired) ?? [];
  if (provider === undefined) return undefined;
  const subproject = subprojectNamed(call, provider, isRequired);
  if (subproject === ABSENT) return undefined;
  if (is(subproject, "unknown") && isRequired) {
    const parts = ["compile_args", "link_args", "sources", "version"].map((part): [string, Value] => [
      part,
      subproject,
    ]);
    return { kind: "dependency", isFound: true, parts: new Map(parts) };
  }
  return forEachCase([subproject], () => {
    const stated = is(subproject, "subproject") ? subproject.variables?.get(variable ?? "") : undefined;
    const value = names.map((name) => overrides.get(name)).find(Boolean) ?? stated;
    return entryOr(value, isRequired ? undefined : NOT_FOUND) ?? (isRequired ? unknownResult(call) : absentFor(call));
  });
}
