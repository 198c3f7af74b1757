/** The targets of a Makefile's default goal, from the commands that `make -n -B` prints. */
import { basename, dirname, relative, resolve } from "node:path";
import type { TargetKind } from "../../server/src/project/description";
import { isSourceFile } from "../../server/src/workspace/file-kinds";
import { isArchiver, isCompiler, printedCommands } from "./printed-commands";
import type { PrintedCommand } from "./printed-commands";
import { failureOf, tryTool } from "./tool";
import type { RealTarget, RealTool } from "./tool";

const TAKES_A_VALUE = /^-(o|MF|MT|MQ|include|I|L|D|x|isystem)$/;

export const MAKE: RealTool = {
  id: "make",
  scripts: [/^GNUmakefile$/, /^makefile$/, /^Makefile$/],
  targetsOf(script: string): RealTarget[] {
    const root = dirname(script);
    // A sub-make may miss a library that an earlier one only printed, so a failure counts only if it leaves nothing.
    const run = tryTool("make", ["-n", "-B", "-w", "-k", "-j1"], root);
    const targets = targetsMadeBy(printedCommands(run.stdout, root), root);
    if (!run.succeeded && targets.length === 0) throw failureOf("make", run);
    return targets;
  },
};

export function targetsMadeBy(commands: readonly PrintedCommand[], root: string): RealTarget[] {
  const objects = new Map<string, string[]>();
  const targets = new Map<string, RealTarget>();
  for (const { directory, words } of commands) {
    const [program, ...args] = words;
    const operands = args
      .filter((word, i) => !word.startsWith("-") && !TAKES_A_VALUE.test(args[i - 1] ?? ""))
      .map((word) => resolve(directory, word));
    const sources = operands.flatMap((path) => (isSourceFile(path) ? path : (objects.get(path) ?? [])));
    const add = (output: string, kind: TargetKind): void => {
      const earlier = targets.get(output)?.sources ?? [];
      targets.set(output, { name: relative(root, output), kind, sources: [...earlier, ...sources] });
    };
    if (isArchiver(program)) {
      const archive = operands.find((path) => path.endsWith(".a"));
      if (archive && sources.length > 0) add(archive, "static-library");
    }
    if (!(isCompiler(program) || program === "ld") || args.some((word) => /^-(E|S|MM?)$/.test(word))) continue;
    const named = args.includes("-o") ? args[args.lastIndexOf("-o") + 1] : args.find(isJoinedOutput)?.slice(2);
    const output = resolve(directory, named ?? "a.out");
    if (!args.includes("-c") && !args.includes("-r")) {
      if (sources.length > 0) add(output, args.includes("-shared") ? "shared-library" : "executable");
    } else if (named) objects.set(output, sources);
    else for (const file of sources) objects.set(resolve(directory, basename(file).replace(/\.[^.]+$/, ".o")), [file]);
  }
  return [...targets.values()];
}

function isJoinedOutput(word: string): boolean {
  return word.startsWith("-o");
}
