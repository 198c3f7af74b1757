/** Finds the link steps of CMake's Makefile generators, most of which keep each target's commands in a `link.txt`. */
import { normalizePath } from "../../workspace/paths";
import { quotingOf, splitCommand } from "../flags/command-line";
import type { ResponseFiles } from "../flags/response-files";
import { kindOfOutput, linkerWords, type LinkStep } from "../links/link-line";
import { readOptionalFile } from "./build-files";
import { readGeneratedMakefile, TARGET_DIRECTORIES, targetFoldersOf, type TargetFolder } from "./generated-makefiles";
import { isLinker } from "./ninja-links";

/** The program or library first, then an import library, and an archive that is made on the way. */
function outputsOf(args: readonly string[]): string[] {
  const words = linkerWords(args);
  const after = (option: RegExp): string[] => words.filter((_, i) => i > 0 && option.test(words[i - 1]));
  const joined = (option: RegExp): string[] => words.flatMap((word) => option.exec(word)?.[1] ?? []);
  const archives = after(/^-?(q|qc|cq|cr|rc|rcs|crs|Scr|qcs)[DT]*$/);
  return [
    ...after(/^-o$/),
    ...joined(/^[-/]out:(.+)/i),
    ...after(/^--out-implib$/),
    ...joined(/^[-/]implib:(.+)/i),
    ...archives,
  ];
}

/** For NMake and MSYS the commands are in the recipe, among any that run before or after the link. */
function wordsInRecipe(target: TargetFolder, buildDir: string): string[] {
  const makefile = readGeneratedMakefile(target, buildDir);
  const rule = [...makefile.rules.values()].find(({ prerequisites }) =>
    prerequisites.includes(`${target.folder}/build.make`),
  );
  return (rule?.recipe ?? [])
    .map((line) => makefile.wordsOf(line))
    .map((words) => (words[2]?.startsWith("vs_link_") ? words.slice(words.indexOf("--") + 1) : words))
    .filter((words) => isLinker(words[0] ?? ""))
    .flat();
}

export function makefileLinkSteps(
  buildDir: string,
  responseFiles: ResponseFiles,
): { steps: LinkStep[]; files: string[] } {
  const files = [`${buildDir}/${TARGET_DIRECTORIES}`];
  const steps: LinkStep[] = [];
  for (const target of targetFoldersOf(buildDir)) {
    const { name, directory } = target;
    const file = `${target.folder}/link.txt`;
    const text = readOptionalFile(file);
    const quoting = quotingOf(text, directory);
    const words = text === "" ? wordsInRecipe(target, buildDir) : splitCommand(text, quoting);
    if (words.length === 0) continue;
    const args = responseFiles.expand(words, directory, quoting);
    const outputs = outputsOf(args).map((output) => normalizePath(output, directory));
    files.push(file);
    if (outputs.length > 0) steps.push({ name, kind: kindOfOutput(outputs[0], args), outputs, directory, args });
  }
  return { steps, files };
}
