/** Applies the `programs` setting: the user says what is linked, and any build still gives the flags. */
import picomatch from "picomatch";
import { isBinaryLibrary, isForeignSource, sourceLanguageOf } from "../workspace/file-kinds";
import { relativeTo, sharedDepth } from "../workspace/paths";
import type { Settings } from "../workspace/settings";
import type { SourceFiles } from "../workspace/source-files";
import type { BuildDescription, TargetDescription, UnitDescription } from "./description";

/** A glob that starts with `!` takes files away, and a folder stands for all that is in it. */
function matchingFiles(globs: readonly string[], files: SourceFiles): string[] {
  const matcherOf = (list: string[]): ((path: string) => boolean) => {
    const tidy = list
      .map((glob) => glob.replace(/^!?(\.?\/)?|\/$/g, "").normalize())
      .map((glob) => (/^\.?$/.test(glob) ? "**" : glob));
    return picomatch([...tidy, ...tidy.filter((glob) => !glob.includes("*")).map((glob) => `${glob}/**`)], {
      dot: true,
    });
  };
  const includes = matcherOf(globs.filter((glob) => !glob.startsWith("!")));
  const excludes = matcherOf(globs.filter((glob) => glob.startsWith("!")));
  return files.list().filter((file) => {
    // macOS may store an accented letter as two characters, where a keyboard types one.
    const path = relativeTo(files.root, file).normalize();
    return includes(path) && !excludes(path);
  });
}

/** A file that the build compiles several times takes the flags of the target most like this program. */
function unitsOf(name: string, members: readonly string[], build: BuildDescription): UnitDescription[] {
  const isMember = new Set(members);
  const listed = build.units.filter(({ file }) => isMember.has(file));
  const overlap = new Map<string | undefined, number>();
  for (const { target } of listed) overlap.set(target, target === name ? Infinity : (overlap.get(target) ?? 0) + 1);
  const likeness = ({ target }: UnitDescription): number => overlap.get(target) ?? 0;
  const best = new Map<string, UnitDescription>();
  for (const unit of listed) {
    const rival = best.get(unit.file);
    if (!rival || likeness(unit) > likeness(rival)) best.set(unit.file, unit);
  }

  return members.flatMap((file) => {
    const language = sourceLanguageOf(file);
    let nearest = best.get(file);
    if (nearest) return { ...nearest, target: name, isGuessed: true };
    if (language === undefined) return [];
    for (const unit of best.size > 0 ? best.values() : build.units) {
      if (unit.flags.language !== language) continue;
      if (!nearest || sharedDepth(unit.file, file) > sharedDepth(nearest.file, file)) nearest = unit;
    }
    return { file, flags: nearest?.flags ?? build.defaultFlags[language], target: name, isGuessed: true };
  });
}

export function withStatedPrograms(build: BuildDescription, settings: Settings, files: SourceFiles): BuildDescription {
  const notes = [...build.notes];
  const targets: TargetDescription[] = [];
  const units = Object.entries(settings.programs).flatMap(([name, globs]) => {
    const members = matchingFiles(globs, files);
    const own = unitsOf(name, members, build);
    if (own.length === 0) {
      notes.push({
        file: files.root,
        message: `The program "${name}" in the settings matches no C or C++ source file.`,
      });
      return [];
    }
    const outsideLibraries = members.filter(isBinaryLibrary);
    const opaqueSources = members.filter(isForeignSource);
    targets.push({ name, kind: "executable", links: [], wholeArchives: [], outsideLibraries, opaqueSources });
    return own;
  });
  if (targets.length === 0) return { ...build, notes };
  const { buildDir, defaultFlags, watched, scripts, configuredFiles } = build;
  return { origin: "settings", buildDir, units, targets, defaultFlags, watched, notes, scripts, configuredFiles };
}
