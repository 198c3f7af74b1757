/** Reads `compile_flags.txt`: one argument on each line, for every file. */
import { folderOf } from "../../workspace/paths";
import type { BuildDescription } from "../description";
import { splitCommand } from "../flags/command-line";
import { ResponseFiles } from "../flags/response-files";
import { readBuildFile } from "./build-files";
import type { ReadingContext } from "./reading";

/** People also write `-I include` or `-Wall -std=c++17` on one line, which can mean only one thing. */
function argumentsOf(line: string): string[] {
  if (line === "" || line.startsWith("#")) return [];
  if (!line.includes('"') && /\s-/.test(line)) return splitCommand(line, "windows");
  return /^(-[\w-]+)\s+"?(.*?)"?$/.exec(/^-D\s/.test(line) ? "" : line)?.slice(1) ?? [line];
}

export function readCompileFlags(file: string, context: ReadingContext): BuildDescription["defaultFlags"] {
  const directory = context.resolve(".", folderOf(file));
  const lines = readBuildFile(file).split(/[\r\n]+/);
  const written = lines.flatMap((line) => argumentsOf(line.trim()));
  return context.flags.forEachLanguage({ args: new ResponseFiles().expand(written, directory, "posix"), directory });
}
