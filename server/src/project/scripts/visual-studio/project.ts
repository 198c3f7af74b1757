/** Evaluates one `.vcxproj` in one configuration, as MSBuild does before it builds. */
import type { ScriptPlace, ScriptTarget } from "../evaluation";
import { chooseConfiguration, parseConfiguration } from "./configurations";
import type { Configuration } from "./configurations";
import { documentOf, PropertyPass } from "./imports";
import { Items } from "./items";
import type { Metadata } from "./items";
import { Scope } from "./scope";
import type { Session } from "./scope";
import { pathProperties } from "./toolset";
import { childrenNamed } from "./xml";
import type { Element } from "./xml";

export interface Project {
  file: string;
  root: Element;
  scope: Scope;
  items: Items;
  configuration: Configuration;
  usesQt: boolean;
  /** Grows as the target is worked out. */
  unknowns: ScriptTarget["unknowns"];
}

export interface ProjectRequest {
  file: string;
  /** Where it is named. */
  at: ScriptPlace;
  /** Taken if the project has it. */
  configuration: Partial<Configuration>;
}

export function evaluateProject(request: ProjectRequest, solution: string | undefined, session: Session): Project {
  const { file, at } = request;
  const root = documentOf(file, session, at);
  const choose = (names: string[]): Configuration =>
    chooseConfiguration(names.map(parseConfiguration), request.configuration);
  const evaluate = (configuration: Configuration): Project => {
    const variables = Object.entries(session.context.variables).map(
      ([name, text]) => [name.toLowerCase(), text] as const,
    );
    const globals = { ...Object.fromEntries(variables), ...pathProperties(file, solution), ...configuration };
    const scope = new Scope(session, file, globals);
    const unknowns: Project["unknowns"] = { sources: [], flags: [], link: [] };
    const pass = new PropertyPass(scope, unknowns);
    pass.run(root);
    const items = new Items(scope, defaultDefinitions(scope));
    items.evaluate(pass.groups);
    return { file, root, scope, items, configuration, usesQt: pass.usesQt, unknowns };
  };
  const stated = childrenNamed(root, "itemgroup")
    .flatMap((group) => childrenNamed(group, "projectconfiguration"))
    .flatMap(({ attributes }) => attributes.get("include")?.text ?? []);
  const project = evaluate(choose(stated));
  // An imported file may list the configurations.
  const chosen = choose(project.items.of("projectconfiguration").map(({ identity }) => identity));
  const { configuration, platform } = project.configuration;
  return chosen.configuration === configuration && chosen.platform === platform ? project : evaluate(chosen);
}

/** What a project inherits through `%(PreprocessorDefinitions)` and the like. */
function defaultDefinitions(scope: Scope): Map<string, Metadata> {
  const is = (property: string, word: string): boolean => scope.text(property)?.toLowerCase() === word;
  const macros = [
    is("characterset", "unicode") && "_UNICODE;UNICODE",
    is("characterset", "multibyte") && "_MBCS",
    is("configurationtype", "dynamiclibrary") && "_WINDLL",
    is("useofmfc", "dynamic") && "_AFXDLL",
  ];
  const runtime = `MultiThreaded${is("usedebuglibraries", "true") ? "Debug" : ""}${is("useofmfc", "static") ? "" : "DLL"}`;
  const compile = new Map([
    ["preprocessordefinitions", [{ text: macros.filter(Boolean).join(";") }]],
    ["runtimelibrary", [{ text: runtime }]],
    ["exceptionhandling", [{ text: "Sync" }]],
    ["precompiledheaderfile", [{ text: "stdafx.h" }]],
  ]);
  const link = new Map([["additionaldependencies", scope.get("corelibrarydependencies")]]);
  return new Map<string, Metadata>([
    ["clcompile", compile],
    ["link", link],
  ]);
}
