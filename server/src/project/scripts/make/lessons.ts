/** What one reading of a Makefile finds out too late, and a second reading knows from the start. */
import { folderOf, joinPath, nameOf, stemOf } from "../../../workspace/paths";
import { quoted } from "../commands/text";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Frame } from "./conditionals";
import type { Expander } from "./expander";
import type { Rules } from "./rules";
import { textOf } from "./source";
import type { Verdict } from "./uncertainty";

/** What compilers and Automake call the list of one object's headers, which a build from clean does not have. */
const OBJECT_DEPENDENCIES = /\.(d|dd|P|Po|Plo)$/;
/** The list for all objects may be checked in, and be all that names their sources. */
const ALL_DEPENDENCIES = /\.(deps?|depends?)$/;
const LISTS_DEPENDENCIES = /\s-MM?\b|makedepend|mkdep/;

export class Lessons {
  /** The variables without which the Makefile stops with an error. */
  readonly needed = new Map<string, Unknown>();
  isNew = false;
  /** The conditionals that lead to an error as things are, so that a build which works takes another branch. */
  private readonly stopping = new Set<string>();
  /** For each missing include, whether it is taken to set variables. */
  private readonly missing = new Map<string, boolean>();
  private readonly dependencyLists = new Set<string>();

  learnFromStop(frames: readonly Frame[], unset: readonly string[], at: ScriptPlace): void {
    const before = this.stopping.size + this.needed.size;
    for (const frame of frames) this.stopping.add(keyOf(frame.at));
    for (const name of [...unset, ...frames.flatMap((frame) => frame.unset)])
      this.needed.set(name, { what: `${quoted(name)}, which the Makefile asks the user to set`, at });
    this.isNew ||= this.stopping.size + this.needed.size > before;
  }

  reconsider(verdict: Verdict, at: ScriptPlace): Verdict {
    if (verdict.unknown || !this.stopping.has(keyOf(at))) return verdict;
    return { holds: !verdict.holds, unknown: { what: "a condition that stops the build on this machine", at } };
  }

  /** A list of dependencies sets no variables, so its absence changes nothing. */
  listsDependencies(name: string): boolean {
    return ALL_DEPENDENCIES.test(name) || this.dependencyLists.has(name);
  }

  /**
   * Make goes on without the file of an `-include`. That is the real build, unless the file is meant to be made: by a
   * rule, by `configure`, or from a model such as `config.mk.in`.
   */
  matters(name: string, isOptional: boolean, { context, directory }: Expander): boolean {
    const path = context.resolve(name, directory);
    const folder = folderOf(path);
    const isModel = (other: string): boolean =>
      other.startsWith(`${nameOf(path)}.`) || (other.startsWith(`${stemOf(path)}.`) && /\.(mk|mak)$/.test(other));
    const matters =
      this.missing.get(name) ??
      (!isOptional ||
        context.isFile(joinPath(folder, "configure")) ||
        context.entriesOf(folder).some((entry) => isModel(entry.name)));
    this.missing.set(name, matters);
    return matters;
  }

  learnFromRules({ byTarget }: Rules): void {
    for (const [name, matters] of this.missing) {
      const recipe = byTarget.get(name)?.flatMap(({ rule }) => rule.recipe ?? []) ?? [];
      if (recipe.length === 0 || this.dependencyLists.has(name)) continue;
      const isList = recipe.some(({ span }) => LISTS_DEPENDENCIES.test(textOf(span)));
      if (isList) this.dependencyLists.add(name);
      else this.missing.set(name, true);
      this.isNew ||= isList === matters;
    }
  }
}

export function isMadeWithAnObject(name: string): boolean {
  return OBJECT_DEPENDENCIES.test(name);
}

function keyOf({ file, start }: ScriptPlace): string {
  return `${start} ${file}`;
}
