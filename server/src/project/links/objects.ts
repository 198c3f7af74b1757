/** Joins compile commands to link lines through the object files that both name. */
import { isInside, normalizePath, relativeTo } from "../../workspace/paths";
import type { Compilation } from "../configured/reading";
import type { TargetDescription } from "../description";
import { targetsOf, type LinkStep } from "./link-line";

/** The target that an object's path names, by the habits of CMake, Meson, Bazel and xmake. */
export function targetNameOf(object: string, buildDir: string): string | undefined {
  const path = `/${isInside(object, buildDir) ? relativeTo(buildDir, object) : object}`;
  const patterns = [/\/CMakeFiles\/([^/]+)\.dir\//, /^\/(.+?)\.p\//, /\/[._]objs\/([^/]+)\//];
  return patterns.map((pattern) => pattern.exec(path)?.[1]).find((name) => name !== undefined);
}

export function uniqueName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let n = 2; taken.has(name); n++) name = `${wanted} (${n})`;
  taken.add(name);
  return name;
}

/**
 * Returns the targets, and sets each compilation's. Objects that one step alone takes are that step's own. The rest
 * form object libraries, one for each set of steps that takes them, so that every program gets exactly its objects.
 */
export function linkObjects(compilations: Compilation[], steps: readonly LinkStep[]): TargetDescription[] {
  const takers = new Map(compilations.map(({ object }) => [object, new Set<string>()]));
  for (const step of steps) {
    for (const arg of step.args) if (arg[0] !== "-") takers.get(normalizePath(arg, step.directory))?.add(step.name);
  }
  // These link lines are of some other build.
  if ([...takers.values()].every((names) => names.size === 0)) return [];

  const stepNames = new Set(steps.map((step) => step.name));
  const taken = new Set(stepNames);
  const libraries = new Map<string, LinkStep>();
  for (const compilation of compilations) {
    const { target: owner, object } = compilation;
    const names = [...(takers.get(object) ?? [])];
    if (names.length === 1 && (owner ?? names[0]) === names[0]) compilation.target = names[0];
    else if (names.length > 0 || (owner !== undefined && !compilation.inert)) {
      const key = JSON.stringify([owner, names]);
      const wanted = owner === undefined || stepNames.has(owner) ? `objects of ${owner ?? names.join(", ")}` : owner;
      const library = libraries.get(key) ?? objectLibrary(uniqueName(wanted, taken));
      libraries.set(key, library);
      compilation.target = library.name;
    }
  }
  const owners = new Map(compilations.map(({ object, target }) => [object, target]));
  return targetsOf([...steps, ...libraries.values()], (path) => owners.get(path));
}

function objectLibrary(name: string): LinkStep {
  return { name, kind: "object-library", outputs: [], directory: "/", args: [] };
}
