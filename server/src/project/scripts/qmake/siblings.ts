/** Finds the libraries of `LIBS` that other projects of the build make. */
import { folderOf, isInside, nameOf, relativeTo } from "../../../workspace/paths";
import type { LinkWord } from "../evaluation";
import { Settings } from "./settings";
import { librariesOf } from "./target";
import type { ProjectTarget } from "./target";

const LIBRARY_FILE = /^lib(.+)\.(?:a|so|dylib)$|^(.+)\.lib$/;

export function linkSiblings(all: readonly ProjectTarget[]): void {
  const libraries = all.filter(({ target }) => target.kind !== "executable");
  for (const each of all) {
    const { link, name } = each.target;
    const words = link.words.map((word) => (word.target === "" ? { ...word, target: name } : word));
    link.words = withLastOfEachLibrary(resolved(each, words, libraries, new Set([each])));
  }
}

function resolved(
  user: ProjectTarget,
  words: LinkWord[],
  libraries: readonly ProjectTarget[],
  open: ReadonlySet<ProjectTarget>,
): LinkWord[] {
  const { outputFolder, build } = user.project;
  const { context, top } = build;
  // Many projects are only ever built beside their sources, and name a library's folder from `$$PWD`.
  const inSources = (folder: string): string =>
    isInside(folder, context.buildDir) ? context.resolve(relativeTo(context.buildDir, folder), top) : folder;
  const places = (path: string): string[] =>
    [outputFolder, inSources(outputFolder)].map((base) => inSources(context.resolve(path, base)));
  const searched = words.flatMap(({ text }, i) =>
    text.startsWith("-L") ? places(text.slice(2) || (words[i + 1]?.text ?? "")) : [],
  );
  return words.flatMap((word) => {
    const file = word.text.startsWith("-") ? null : LIBRARY_FILE.exec(nameOf(word.text));
    const name = word.text.startsWith("-l") ? word.text.slice(2) : (file?.[1] ?? file?.[2]);
    const namesakes = libraries.filter((each) => each.libraryName === name && each !== user);
    const folders = file ? places(folderOf(word.text)) : searched;
    const found = namesakes.find(({ destination }) => destination && folders.includes(inSources(destination)));
    if (!found) {
      if (namesakes.length > 0 && word.at)
        user.target.unknowns.link.push({ what: `which file \`${word.text}\` finds`, at: word.at });
      return word;
    }
    const own = { ...word, target: found.target.name };
    const settings = new Settings(found.project);
    // A `.prl` file tells the user of a static library what else to link.
    if (found.target.kind !== "static-library" || open.has(found) || !settings.has("create_prl")) return own;
    build.budget.step(found.target.at, 100);
    const needed = resolved(found, librariesOf(settings), libraries, new Set([...open, found]));
    user.target.unknowns.link.push(...settings.unknowns);
    return [
      own,
      ...needed.map((each) => ({ ...each, placedAt: word.at, dependsOn: word.dependsOn ?? each.dependsOn })),
    ];
  });
}

/** qmake writes a repeated `-l` only in its last place. */
function withLastOfEachLibrary(words: LinkWord[]): LinkWord[] {
  const last = new Map(
    words.flatMap(({ text, dependsOn }, i) => (text.startsWith("-l") && !dependsOn ? [[text, i]] : [])),
  );
  return words.filter(({ text }, i) => i >= (last.get(text) ?? 0));
}
