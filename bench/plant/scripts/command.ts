/** `npm run plant -- scripts`: measures how many faults of build scripts odrlint finds and mends. */
import { appendFileSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command, Option } from "commander";
import { positive } from "../../arguments";
import { scriptedProject } from "../../targets/real-targets";
import { readFaults } from "../saved-faults";
import { confirmedScriptFaults, requireSound } from "./confirm";
import type { ConfirmedScriptFault, ScriptPlanting } from "./confirm";
import { SCRIPT_KINDS } from "./kinds";
import { RealBuild } from "./real-build";
import { describeScriptFault, Examiner, summariseScripts } from "./score";
import type { ScriptOutcome } from "./score";

interface Flags extends ScriptPlanting {
  odrlint: string;
  save?: string;
  replay?: string;
}

function plantInScripts(given: string, flags: Flags): void {
  const project = scriptedProject(given);
  const saved = flags.replay ? readFaults<ConfirmedScriptFault>(flags.replay) : undefined;
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "odrlint-plant-")));
  try {
    const examiner = new Examiner(project.root, resolve(flags.odrlint), folder);
    const build = new RealBuild(project, folder);
    requireSound(build);
    if (flags.save) writeFileSync(flags.save, "");
    const faults = saved?.filter(({ kind }) => flags.kinds.includes(kind));
    const outcomes: ScriptOutcome[] = [];
    for (const fault of faults ?? confirmedScriptFaults(project, build, flags)) {
      if (flags.save) appendFileSync(flags.save, `${JSON.stringify(fault)}\n`);
      const outcome = examiner.examine(fault, build);
      outcomes.push(outcome);
      const verdict = outcome.found ? (outcome.whyNotFixed ? "NOT FIXED" : "found and fixed") : "MISSED";
      console.error(`${outcomes.length}. ${verdict} ${describeScriptFault(outcome)}`);
    }
    console.log(summariseScripts(outcomes));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function scriptsCommand(): Command {
  // The planter is bundled into `.cache`, beside `dist`.
  const built = join(__dirname, "../dist/odrlint.js");
  return new Command("scripts")
    .description(
      "Plants faults in build scripts, has the linker confirm them, and prints how many are found and fixed.",
    )
    .argument("<folder>", "an unbuilt project, or SYSTEM:FOLDER; it is never changed, but its scripts are run")
    .option("--seed <n>", "the same seed plants the same faults", "1")
    .option("--count <n>", "how many confirmed faults to plant", positive, 10)
    .addOption(new Option("--kinds <kind...>", "plant only these").choices(SCRIPT_KINDS).default(SCRIPT_KINDS, "all"))
    .option("--save <file>", "record the confirmed faults")
    .addOption(new Option("--replay <file>", "take the faults of --save").conflicts("save"))
    .addOption(new Option("--odrlint <file>", "the command to measure").default(built, "dist/odrlint.js"))
    .action(plantInScripts);
}
