/** Has make print the commands of a whole build. */
import { writeFileSync } from "node:fs";
import { joinPath, normalizePath } from "../../workspace/paths";
import { exists } from "../configured/build-files";
import type { PrintedCommand } from "../configured/dry-run";
import { runTool, ToolFailure, type Supervision, type ToolResult } from "./run-tool";

export interface MakeCall {
  program: string;
  directory: string;
  /** In that folder. */
  makefile: string;
  /** `NAME=VALUE`. */
  variables: readonly string[];
  /** For a file of our own. */
  scratchDir: string;
}

const MARK = "odrlint\t";

const PRELUDE_FILE = "odrlint-prelude.mk";

/** Every make reads this first, and so tells what its output alone does not. */
const PRELUDE = [
  // Many makefiles take the first word of this list for their top.
  "MAKEFILE_LIST :=",
  // Make expands GPATH once it has read every makefile, and IFS before each command. `--no-print-directory` beats -w.
  `GPATH = $(info ${MARK}$(CURDIR)\t$(MAKEFILE_LIST))`,
  `IFS = $(info ${MARK}$(CURDIR))`,
  // Even under -n, make really remakes the files that it includes, and -B would have it overwrite the user's `config.mk`.
  // A make that takes itself for restarted leaves -B out of that.
  "export MAKE_RESTARTS",
  ".NOTPARALLEL:",
  "",
].join("\n");

/** What one sub-make only pretends to make, the next finds missing, and then it does not print the link that needs it. */
const LACKS_PREREQUISITE = /No rule to make target .*, needed by /;
const TAKE_MISSING_AS_MADE = ".DEFAULT: ;\n";

const OWN_MESSAGE = /^\S*make(?:\.exe)?(?:\[\d+\])?: (?:(Entering|Leaving) directory ['`](.*)')?/;

export interface Printout {
  commands: PrintedCommand[];
  makefiles: string[];
}

export async function dryRun(call: MakeCall, supervision: Supervision): Promise<Printout> {
  const { program, directory, makefile, variables, scratchDir } = call;
  const run = (prelude: string): Promise<ToolResult> => {
    writeFileSync(joinPath(scratchDir, PRELUDE_FILE), prelude);
    // MAKEFILES has no way to quote a space, so the prelude's folder comes by -I.
    const args = ["-n", "-B", "-w", "-k", "-I", scratchDir, "-f", makefile, ...variables];
    const onLine = (line: string): void => (line.startsWith(MARK) ? undefined : supervision.onLine(line));
    const env = { LC_ALL: "C", MAKEFILES: PRELUDE_FILE, MAKE_RESTARTS: "1", PWD: directory };
    return runTool({ program, args, directory, env }, { ...supervision, onLine });
  };
  let result = await run(PRELUDE);
  if (result.failure && result.errors.some((line) => LACKS_PREREQUISITE.test(line)))
    result = await run(PRELUDE + TAKE_MISSING_AS_MADE);
  if (result.failure)
    throw new ToolFailure(program, { ...result, output: result.output.filter((line) => !line.startsWith(MARK)) });
  return readPrintout(result.output, call);
}

function readPrintout(lines: readonly string[], { directory: top, makefile }: MakeCall): Printout {
  const commands: PrintedCommand[] = [];
  const makefiles = new Set([joinPath(top, makefile)]);
  const entered: string[] = [];
  let directory = top;
  for (let i = 0; i < lines.length; i++) {
    let text = lines[i];
    const message = OWN_MESSAGE.exec(text);
    if (text.startsWith(MARK)) {
      const [, folder, names = ""] = text.split("\t");
      directory = normalizePath(folder, top);
      for (const name of names.split(" ").filter(Boolean)) makefiles.add(normalizePath(name, directory));
    } else if (message?.[1] !== undefined) {
      if (message[1] === "Entering") entered.push(normalizePath(message[2], top));
      else entered.pop();
      directory = entered.at(-1) ?? top;
    } else if (!message) {
      while (lines[i].endsWith("\\") && i + 1 < lines.length) text += `\n${lines[++i]}`;
      commands.push({ directory, text });
    }
  }
  return { commands, makefiles: [...makefiles].filter(exists) };
}
