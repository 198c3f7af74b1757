/** What a project takes from Qt's modules and from pkg-config. */
import type { QtModule } from "./installed-qt";
import type { Settings } from "./settings";
import type { Word } from "./words";

export interface UsedModule extends QtModule {
  /** The word of `QT` that brought it. */
  word: Word;
}

/** Each before those that it needs. */
export function modulesOf(settings: Settings): UsedModule[] {
  const { project } = settings;
  if (!settings.has("qt")) return [];
  const seen = new Set<string>();
  const modules: UsedModule[] = [];
  const visit = (name: string, word: Word): void => {
    if (seen.has(name)) return;
    seen.add(name);
    const module = project.build.qt?.module(name);
    if (!module)
      return void settings.unknowns.add({ what: `Qt's module \`${name}\`, which was not found`, at: word.at });
    for (const needed of module.depends) visit(needed, word);
    modules.unshift({ ...module, word });
  };
  const words = settings.possible("QT", "QT_PRIVATE");
  for (const word of words) if (!word.dependsOn) visit(word.text, word);
  for (const { text, dependsOn } of words) if (dependsOn && !seen.has(text)) settings.unknowns.add(dependsOn);
  return modules;
}

export function packageWordsOf(settings: Settings, part: "cflags" | "libs"): Word[] {
  const { machine, platform } = settings.project.build.context;
  if (!settings.has("link_pkgconfig")) return [];
  // A version is three words, or one between quotes: `glib-2.0 >= 2.40`.
  const words = settings
    .possible("PKGCONFIG", "PKGCONFIG_PRIVATE")
    .filter(({ text }, i, all) => !/^[<>=!]/.test(text) && !/^[<>=!]+$/.test(all[i - 1]?.text ?? ""));
  return words.flatMap(({ text: name, at, dependsOn }) => {
    const isInstalled = machine.answer(["pkg-config", "--exists", name], platform)?.succeeds;
    const flags = isInstalled ? machine.packages.flagsOf(name) : undefined;
    if (!flags) settings.unknowns.add({ what: `the package \`${name}\`, which was not found`, at });
    return (flags?.[part] ?? []).map((text) => ({ text, at, dependsOn }));
  });
}
