import { Preprocessor } from "../src/preprocess/preprocessor";
import { textOf } from "../src/preprocess/spellings";
import type { Inclusion } from "../src/preprocess/view";
import type { CompileFlags } from "../src/project/description";
import { describeBuild } from "../src/project/discover";
import { Toolchains } from "../src/project/toolchain";
import { DEFAULT_SETTINGS } from "../src/workspace/settings";
import { Workspace } from "../src/workspace/workspace";

/** A preprocessor for a folder. With `everyHeader`, the system's headers give their tokens too. */
export function preprocessorFor(root: string, flags: Partial<CompileFlags> = {}, everyHeader = false) {
  const files = new Workspace(root, { exclude: [] });
  const allFlags = { ...describeBuild({ files, settings: DEFAULT_SETTINGS }).defaultFlags["c++"], ...flags };
  const toolchain = new Toolchains(root, true).of(allFlags);
  const preprocessor = new Preprocessor(files, everyHeader ? ["/"] : []);
  const requestFor = (name: string) => ({
    file: `${root}/${name}`,
    flags: allFlags,
    toolchain,
    guessIncludes: !everyHeader,
  });
  return { preprocessor, requestFor, read: (name: string) => preprocessor.preprocess(requestFor(name)) };
}

/** The unit's tokens in order, as a compiler would see them. */
export function tokensOf({ view, children }: Inclusion, into: string[] = []): string[] {
  let taken = 0;
  for (const child of [...children, undefined]) {
    for (; taken < (child?.at ?? view.spellings.length); taken++) into.push(textOf(view.spellings[taken]));
    if (child) tokensOf(child, into);
  }
  return into;
}
