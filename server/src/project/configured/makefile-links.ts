/** Finds the link steps of CMake's Makefile generators, which keep each target's commands in a `link.txt`. */
import { normalizePath } from "../../workspace/paths";
import { quotingOf, splitCommand } from "../flags/command-line";
import type { ResponseFiles } from "../flags/response-files";
import { kindOfOutput, linkerWords, type LinkStep } from "../links/link-line";
import { readOptionalFile } from "./build-files";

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

export function makefileLinkSteps(
  buildDir: string,
  responseFiles: ResponseFiles,
): { steps: LinkStep[]; files: string[] } {
  const list = `${buildDir}/CMakeFiles/TargetDirectories.txt`;
  const files = [list];
  const steps: LinkStep[] = [];
  for (const line of readOptionalFile(list).split(/\r?\n/)) {
    const [, folder, name] = /^(.*)\/CMakeFiles\/([^/]+)\.dir$/.exec(line) ?? [];
    const file = normalizePath(`${line}/link.txt`, buildDir);
    const text = name === undefined ? "" : readOptionalFile(file);
    if (text === "") continue;
    const directory = normalizePath(folder, buildDir);
    const quoting = quotingOf(text, directory);
    const args = responseFiles.expand(splitCommand(text, quoting), directory, quoting);
    const outputs = outputsOf(args).map((output) => normalizePath(output, directory));
    files.push(file);
    if (outputs.length > 0) steps.push({ name, kind: kindOfOutput(outputs[0], args), outputs, directory, args });
  }
  return { steps, files };
}
