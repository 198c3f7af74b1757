/** Lists the targets that an evaluator of scripts has read from what a build tool itself wrote. */
import type { TargetDescription } from "../description";
import { summariseLink } from "../links/link-line";
import type { ScriptTarget } from "../scripts/evaluation";
import { isInert, type Compilation, type Listing, type ReadingContext } from "./reading";

/** `system` is as the user would name it. */
export function listTargets(
  stated: readonly ScriptTarget[],
  system: string,
  buildDir: string,
  context: ReadingContext,
): Pick<Listing, "compilations" | "targets"> {
  const resolve = (path: string): string => context.resolve(path, buildDir);
  const compilations: Compilation[] = [];
  const targets = stated.map(({ name, kind, at, sources, link, unknowns, mocInputs = [] }): TargetDescription => {
    for (const { file, command, isGenerated, dependsOn } of sources) {
      // One that may not be linked is not read, and so may define anything.
      const flags = command && !dependsOn ? context.flags.of(command) : undefined;
      compilations.push({ file: resolve(file), flags, target: name, generated: isGenerated, inert: isInert(file) });
    }
    const target = summariseLink(name, kind, link);
    // A command can still hold the output of another, or link a file that an unknown tool makes.
    const hasUnknowns = Object.values(unknowns).some((each) => each.length > 0);
    if (hasUnknowns || mocInputs.length > 0)
      target.script = { system, at, unknowns, possibleSources: [], mocInputs: mocInputs.map(resolve) };
    return target;
  });
  return { compilations, targets };
}
