/**
 * What build scripts that were never run say about which sources are linked together. They are read only in part, so
 * this is evidence for keeping two files apart, and never for joining them.
 */
import { nameOf } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import { readCmakeTargets } from "./cmake";
import { readMakeTargets } from "./make";
import { readMesonTargets } from "./meson";
import { joinBranches } from "./reading";
import type { ScriptTarget } from "./reading";

/**
 * Closest first. `together`: in one target. `through-library`: in one link, where a static library may hide one.
 * `conditional`: in one link, under different conditions. `apart`: no target has both.
 */
const RELATIONS = ["together", "through-library", "conditional", "apart"] as const;
export type Relation = (typeof RELATIONS)[number];

/** How a file gets into a target. */
interface Way {
  branch: string;
  isDirect: boolean;
}

type Reader = (script: string, files: SourceFiles, seen: Set<string>) => ScriptTarget[];

function readerOf(file: string): Reader | undefined {
  const name = nameOf(file);
  if (name === "CMakeLists.txt") return readCmakeTargets;
  if (name === "meson.build") return readMesonTargets;
  return /^(GNUm|[Mm])akefile(\.am)?$/.test(name) ? readMakeTargets : undefined;
}

/** Whether a change to the file can change what `ScriptedTargets` answers. */
export function isTargetScript(file: string): boolean {
  return readerOf(file) !== undefined || file.endsWith(".cmake");
}

export class ScriptedTargets {
  private readonly holders = new Map<string | ScriptTarget, { holder: ScriptTarget; branch: string }[]>();
  private readonly ways = new Map<string, Map<ScriptTarget, Way>>();

  constructor(files: SourceFiles) {
    const seen = new Set<string>();
    // A script comes before those below it, which it may bring in.
    const scripts = files.list().filter(readerOf);
    for (const script of scripts.sort((a, b) => a.length - b.length)) {
      for (const holder of readerOf(script)?.(script, files, seen) ?? []) {
        for (const { text, branch } of holder.sources) this.hold(text, holder, branch);
        for (const { target, branch } of holder.links) if (target.isLibrary) this.hold(target, holder, branch);
      }
    }
  }

  names(file: string): boolean {
    return this.holders.has(file);
  }

  relationOf(a: string, b: string): Relation {
    const found = new Set<Relation>();
    const waysOfB = this.waysOf(b);
    for (const [target, one] of this.waysOf(a)) {
      const other = waysOfB.get(target);
      if (!other) continue;
      if (one.branch !== other.branch) found.add("conditional");
      else found.add(one.isDirect && other.isDirect ? "together" : "through-library");
    }
    return RELATIONS.find((relation) => found.has(relation)) ?? "apart";
  }

  private hold(part: string | ScriptTarget, holder: ScriptTarget, branch: string): void {
    const holders = this.holders.get(part);
    if (holders) holders.push({ holder, branch });
    else this.holders.set(part, [{ holder, branch }]);
  }

  private waysOf(file: string): Map<ScriptTarget, Way> {
    let ways = this.ways.get(file);
    if (ways) return ways;
    ways = new Map(this.holders.get(file)?.map(({ holder, branch }) => [holder, { branch, isDirect: true }]));
    for (const [library, way] of ways) {
      for (const { holder, branch } of this.holders.get(library) ?? [])
        if (!ways.has(holder)) ways.set(holder, { branch: joinBranches(way.branch, branch), isDirect: false });
    }
    this.ways.set(file, ways);
    return ways;
  }
}
