/** `npm run plant`: measures how many real faults odrlint finds in a project that builds. */
import { appendFileSync, writeFileSync } from "node:fs";
import { Command, Option } from "commander";
import { positive } from "../arguments";
import { ToolError } from "../targets/tool";
import { confirmedFaults } from "./confirm";
import type { ConfirmedFault, Planting } from "./confirm";
import { KINDS } from "./kinds";
import { Project, ProjectError } from "./project";
import { readFaults } from "./saved-faults";
import { askOdrlint, describeFault, summarise } from "./score";
import type { Outcome } from "./score";
import { scriptsCommand } from "./scripts/command";

interface Flags extends Planting {
  save?: string;
  replay?: string;
  infer?: boolean;
}

async function plant(source: string, build: string, flags: Flags): Promise<void> {
  const project = new Project(source, build);
  const faults = flags.replay
    ? readFaults<ConfirmedFault>(flags.replay).filter(({ kind }) => flags.kinds.includes(kind))
    : confirmedFaults(project, flags);
  if (flags.save) writeFileSync(flags.save, "");
  const outcomes: Outcome[] = [];
  for await (const outcome of askOdrlint(project.root, flags.infer ? undefined : project.buildDir, faults)) {
    outcomes.push(outcome);
    if (flags.save) appendFileSync(flags.save, `${JSON.stringify(outcome.fault)}\n`);
    console.error(`${outcomes.length}. ${outcome.found ? "found" : "MISSED"} ${describeFault(outcome)}`);
  }
  console.log(summarise(outcomes));
}

// npm runs a script in the package's folder; paths are meant from where the user stood.
process.chdir(process.env.INIT_CWD ?? ".");

new Command("plant")
  .description("Plants faults in a built project, has its toolchain confirm them, and prints how many odrlint finds.")
  .argument("<source>", "the project's folder, which is never changed")
  .argument("<build>", "the folder with its compile_commands.json, after a build")
  .option("--seed <n>", "the same seed plants the same faults", "1")
  .option("--count <n>", "how many confirmed faults to plant", positive, 50)
  .addOption(new Option("--kinds <kind...>", "plant only these kinds").choices(KINDS).default(KINDS, "all"))
  .option("--save <file>", "record the confirmed faults")
  .addOption(new Option("--replay <file>", "take the faults of --save, and compile nothing").conflicts("save"))
  .option("--infer", "do not tell odrlint of the build folder")
  .action(plant)
  .enablePositionalOptions()
  .addCommand(scriptsCommand())
  .parseAsync()
  .catch((error: unknown) => {
    console.error(error instanceof ProjectError || error instanceof ToolError ? error.message : error);
    process.exitCode = 2;
  });
