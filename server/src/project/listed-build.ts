/** The description that a build folder gives, compared with the disk and with the scripts as they are now. */
import type { Language } from "../workspace/file-kinds";
import { folderOf } from "../workspace/paths";
import { causeOfEdit, causeOfGone, checkFreshness, outOfDateNote } from "./configured/freshness";
import { sourceAddedToSnapshot } from "./configured/own-build";
import type { Compilation, Listing, ReadingContext } from "./configured/reading";
import type { BuildDescription, CompileFlags, UnitDescription } from "./description";
import { withEditedScripts, withScriptedTargets } from "./scripted-build";
import type { BuildScripts } from "./scripts/build-scripts";

/** Throws an `UnusableDescription` if the listing is too stale to use. */
export function describeListing(listing: Listing, scripts: BuildScripts, context: ReadingContext): BuildDescription {
  const { files } = context;
  const freshness = checkFreshness(listing, files);
  const { editedScript } = freshness;
  const asWritten = describeAsWritten(listing, scripts, context);
  asWritten.watched.push(...freshness.scripts);
  const hasLinkLines = asWritten.targets.length > 0;
  const mayGlobAgain = (): boolean => freshness.scripts.some((file) => files.read(file)?.includes("CONFIGURE_DEPENDS"));
  const added = sourceAddedToSnapshot(listing, freshness.configuredAt, files);
  const isRedone = editedScript !== undefined || added !== undefined || (mayGlobAgain() && scripts.rechecksGlobs);
  const current = !hasLinkLines
    ? withScriptedTargets(asWritten, context)
    : isRedone
      ? withEditedScripts(asWritten, freshness, context)
      : undefined;
  const build = current ?? asWritten;
  const named = new Set(build.targets.flatMap(({ opaqueSources }) => opaqueSources));
  const gone = freshness.gone.filter((file) => !current || named.has(file));
  const cause =
    gone.length > 0
      ? causeOfGone(gone, files.root, new Set(listing.compilations.map(({ file }) => file)).size)
      : editedScript !== undefined && !current
        ? causeOfEdit(editedScript, files.root)
        : added !== undefined && !current
          ? causeOfEdit(added, files.root)
          : undefined;
  if (cause === undefined) return build;
  return { ...build, outOfDate: true, notes: [outOfDateNote(listing.file, cause), ...build.notes] };
}

/**
 * One source that is compiled again with other macros into an object beside the first, and so may define other symbols.
 * It is read once. An object in another folder is of another configuration.
 */
function isFurtherObject({ object, flags }: Compilation, first: Compilation): boolean {
  if (object === undefined || first.object === undefined || object === first.object) return false;
  return (
    folderOf(object) === folderOf(first.object) && JSON.stringify(flags?.macros) !== JSON.stringify(first.flags?.macros)
  );
}

function describeAsWritten(listing: Listing, scripts: BuildScripts, context: ReadingContext): BuildDescription {
  const { files } = context;
  const targets = new Map(listing.targets.map((target) => [target.name, target]));
  const units = new Map<string, UnitDescription>();
  const opaqueSources = new Set<string>();
  const firsts = new Map<string, Compilation>();
  for (const compilation of listing.compilations) {
    const { file, flags, target, inert } = compilation;
    const key = `${file}\0${target}`;
    const first = firsts.get(key);
    if (inert || (first && !isFurtherObject(compilation, first))) continue;
    if (!first && flags && files.isFile(file)) {
      firsts.set(key, compilation);
      units.set(key, target === undefined ? { file, flags } : { file, flags, target });
    } else {
      opaqueSources.add(file);
      if (target !== undefined) targets.get(target)?.opaqueSources.push(file);
    }
  }
  const plain = context.flags.forEachLanguage({ args: [], directory: files.root });
  const usualFlags = (language: Language): CompileFlags => commonestFlags(units.values(), language) ?? plain[language];
  return {
    origin: listing.origin,
    file: listing.file,
    buildDir: listing.buildDir,
    units: [...units.values()],
    targets: listing.targets,
    opaqueSources: [...opaqueSources],
    outOfDate: listing.incomplete === true,
    defaultFlags: { c: usualFlags("c"), "c++": usualFlags("c++") },
    watched: [...listing.watched, ...[...opaqueSources].filter((file) => !files.isFile(file))],
    notes: listing.notes,
    scripts,
  };
}

function commonestFlags(units: Iterable<UnitDescription>, language: Language): CompileFlags | undefined {
  const counts = new Map<CompileFlags, number>();
  for (const { flags } of units) if (flags.language === language) counts.set(flags, (counts.get(flags) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}
