/**
 * Lays the scripts as they are now over a build that was configured before they were edited. Only what their evaluation
 * knows for certain replaces what the real tool said, so a comment changes nothing and a new source counts at once.
 */
import { groupBy } from "../../workspace/collections";
import { isInside, nameOf } from "../../workspace/paths";
import type { BuildDescription, CompileFlags, TargetDescription, UnitDescription } from "../description";
import type { ScriptedParts } from "../scripts/describe";

type Parts = Pick<BuildDescription, "units" | "targets">;

export interface Edited extends ScriptedParts {
  /** The scripts may declare more targets than were found. */
  mayHaveMoreTargets: boolean;
  /** The unlisted sources that are newer than the configuration. An edit that was not understood may have added them. */
  newSources: string[];
}

/** Undefined where the two cannot be matched, as in a unity build, whose units the scripts do not name. */
export function layOver(configured: BuildDescription, edited: Edited): Parts | undefined {
  const { buildDir } = configured;
  const isMadeByBuild = (file: string): boolean => buildDir !== undefined && isInside(file, buildDir);
  const [oldUnits, newUnits] = [configured.units, edited.units].map((units) => groupBy(units, ({ target }) => target));
  const newTargets = new Map(edited.targets.map((target) => [target.name, target]));
  if (!configured.targets.some(({ name }) => newTargets.has(name))) return undefined;
  const areFlagsKnown = edited.targets.every(({ script }) => script?.unknowns.flags.length === 0);
  const pool = new Map<string, CompileFlags>();
  const pooled = (flags: CompileFlags): CompileFlags => {
    const key = JSON.stringify(flags);
    if (!pool.has(key)) pool.set(key, flags);
    return pool.get(key) ?? flags;
  };
  const parts: Parts = { units: [...(oldUnits.get(undefined) ?? [])], targets: [] };

  for (const old of configured.targets) {
    const now = newTargets.get(old.name);
    const [before, after] = [oldUnits.get(old.name) ?? [], newUnits.get(old.name) ?? []];
    if (!now?.script) {
      if (!edited.mayHaveMoreTargets && old.kind !== "object-library") continue;
      parts.targets.push(old);
      parts.units.push(...before);
      continue;
    }
    if (after.length > 0 && before.length > 0 && before.every(({ file }) => isMadeByBuild(file))) return undefined;
    const { unknowns, possibleSources } = now.script;
    const listed = new Map(after.map((unit) => [unit.file, unit]));
    const mayStay = new Set([...listed.keys(), ...now.opaqueSources, ...possibleSources.map(({ file }) => file)]);
    const stays = (file: string): boolean => mayStay.has(file) || unknowns.sources.length > 0 || isMadeByBuild(file);
    const edit = (
      unit: UnitDescription,
      model: CompileFlags | undefined,
      { flags }: UnitDescription,
    ): UnitDescription => ({
      file: unit.file,
      target: unit.target,
      flags: model ? pooled(withEdits(model, flags, areFlagsKnown)) : flags,
      isGuessed: model ? undefined : unit.isGuessed,
    });
    for (const unit of before.filter(({ file }) => stays(file)))
      parts.units.push(edit(unit, unit.flags, listed.get(unit.file) ?? unit));
    const known = new Set(before.map(({ file }) => file));
    for (const unit of after.filter(({ file }) => !known.has(file)))
      parts.units.push(edit(unit, before.find(({ flags }) => flags.language === unit.flags.language)?.flags, unit));

    const mayBeNew = unknowns.sources.length > 0 ? edited.newSources : [];
    const undecided = possibleSources.flatMap(({ file }) => (edited.newSources.includes(file) ? file : []));
    parts.targets.push({
      ...withLinkEdits(old, now),
      kind: now.kind,
      opaqueSources: [
        ...new Set([
          ...old.opaqueSources.filter(stays),
          ...now.opaqueSources.filter((file) => !isMadeByBuild(file)),
          ...mayBeNew,
          ...undecided,
        ]),
      ].filter((file) => !listed.has(file)),
    });
  }
  const oldNames = new Set(configured.targets.map(({ name }) => name));
  for (const target of edited.targets.filter(({ name, script }) => !oldNames.has(name) && !script?.dependsOn)) {
    parts.targets.push(target);
    parts.units.push(...(newUnits.get(target.name) ?? []));
  }
  return parts;
}

/** What the scripts no longer say is taken away only if they say everything. */
function withEdits(old: CompileFlags, now: CompileFlags, isWhole: boolean): CompileFlags {
  const stated = new Set(now.macros.map(({ name }) => name));
  const kept = isWhole ? [] : old.macros.filter(({ name }) => !stated.has(name));
  const standardFlags = now.probeFlags.filter((flag) => flag.startsWith("-std="));
  const hasNewStandard = now.standard !== undefined && now.standard !== old.standard;
  return {
    ...old,
    macros: [...kept, ...now.macros],
    includeDirs: [...new Set([...old.includeDirs, ...now.includeDirs])],
    hiddenVisibility: isWhole ? now.hiddenVisibility : old.hiddenVisibility,
    ...(hasNewStandard && {
      standard: now.standard,
      probeFlags: [...standardFlags, ...old.probeFlags.filter((flag) => !flag.startsWith("-std="))],
    }),
  };
}

function withLinkEdits(old: TargetDescription, now: TargetDescription): TargetDescription {
  const words = now.link?.words ?? [];
  if (now.script?.unknowns.link.length === 0 && words.every(({ dependsOn }) => !dependsOn)) {
    // Generated object libraries, such as Meson's shared objects, have no name in the scripts.
    const unnamed = old.links.filter((name) => name.startsWith("objects of "));
    return { ...now, script: undefined, links: [...unnamed, ...now.links] };
  }
  const had = new Set([...old.links, ...(old.link?.words ?? []).map(({ text }) => nameOf(text))]);
  const added = words.filter(({ text, target, dependsOn }) => !dependsOn && !had.has(target ?? nameOf(text)));
  return {
    ...old,
    links: [...new Set([...old.links, ...now.links])],
    outsideLibraries: [...new Set([...old.outsideLibraries, ...now.outsideLibraries])],
    link: old.link && { ...old.link, words: [...old.link.words, ...added] },
  };
}
