/** Makes a target of a project, all but its link line, which needs the other projects. */
import { stemOf } from "../../../workspace/paths";
import type { TargetKind } from "../../description";
import type { ScriptPlace, ScriptSource, ScriptTarget, Unknown } from "../evaluation";
import { findAbove } from "./functions";
import type { Item } from "./items";
import type { Project } from "./project";
import { sourcesOf } from "./sources";
import { entriesOf, textOf } from "./values";

export interface ProjectTarget {
  project: Project;
  target: ScriptTarget;
  itemOf: Map<ScriptSource, Item>;
}

const KINDS = new Map<string, TargetKind>([
  ["application", "executable"],
  ["dynamiclibrary", "shared-library"],
  ["staticlibrary", "static-library"],
]);

/** Properties that bring in a framework or a way of building that is not modelled, unless they are empty or false. */
const FRAMEWORKS: [property: string, what: string, parts: (keyof ScriptTarget["unknowns"])[]][] = [
  ["useofmfc", "MFC", ["link"]],
  ["qtmodules", "the Qt that Qt VS Tools selects", ["flags", "link"]],
  ["clrsupport", "the .NET runtime", ["flags", "link"]],
  ["appcontainerapplication", "the Windows Runtime", ["flags", "link"]],
  ["enableunitysupport", "the unity build", ["sources"]],
];

/** Undefined for a project that only runs commands, and an unknown for one that another tool builds. */
export function targetOf(project: Project): ProjectTarget | Unknown | undefined {
  const { scope, root, unknowns, file } = project;
  const placeOf = (property: string): ScriptPlace => entriesOf(scope.get(property)).at(0)?.at ?? root.nameAt;
  const type = textOf(scope.get("configurationtype"));
  if (typeof type !== "string") return type;
  if (/^\s*utility\s*$/i.test(type)) return undefined;
  const at = placeOf("configurationtype");
  const kind = KINDS.get(type.trim().toLowerCase());
  const system = scope.text("applicationtype") ?? "";
  if (!kind || /^(linux|android|ios)$/i.test(system))
    return { what: `what a project of the type \`${kind ? system : type.trim()}\` builds`, at };
  for (const [property, what, parts] of FRAMEWORKS) {
    if (/^(false)?$/i.test(scope.text(property) ?? "?")) continue;
    for (const part of parts) unknowns[part].push({ what, at: placeOf(property) });
  }
  for (const unknown of packagesOf(project)) {
    unknowns.flags.push(unknown);
    unknowns.link.push(unknown);
  }
  const { sources, mocInputs } = sourcesOf(project);
  const target: ScriptTarget = {
    name: scope.text("projectname") ?? stemOf(file),
    kind,
    at,
    sources: [...sources.keys()],
    link: { driver: "link", directory: scope.folder, words: [] },
    unknowns,
    ...(mocInputs && { mocInputs }),
  };
  return { project, target, itemOf: sources };
}

/** Once vcpkg is integrated, every project links all that it has installed, and says nothing of it. */
function packagesOf({ scope, items, root }: Project): Unknown[] {
  const { context } = scope.session;
  const packages = items
    .of("packagereference")
    .map(({ identity, at }) => ({ what: `the NuGet package \`${identity}\``, at }));
  if (scope.text("vcpkgenabled")?.toLowerCase() === "false") return packages;
  const userData = process.env.LOCALAPPDATA;
  const usesVcpkg =
    ["vcpkgenabled", "vcpkgenablemanifest", "vcpkgtriplet", "vcpkgusestatic"].some(
      (name) => scope.get(name).length > 0,
    ) ||
    findAbove("vcpkg.json", scope.folder, scope) !== undefined ||
    (userData !== undefined && context.isFile(context.resolve("vcpkg/vcpkg.user.targets", userData)));
  return usesVcpkg ? [...packages, { what: "the libraries that vcpkg installs", at: root.nameAt }] : packages;
}
