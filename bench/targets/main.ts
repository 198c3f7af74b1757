/** `npm run targets`: compares the targets that odrlint reads from build scripts with those of the real tools. */
import { basename } from "node:path";
import { Command } from "commander";
import { countsOf, describePair, LARGE, pairTargets } from "./compare";
import type { Pair } from "./compare";
import { evaluatedTargets } from "./evaluated-targets";
import { realTargets, scriptedProject, TOOLS } from "./real-targets";
import { ToolError } from "./tool";

interface Flags {
  answers?: string;
  differences?: boolean;
}

const COLUMNS = [`${LARGE}+ sources`, "exact", "complete", "any size", "exact", "complete, wrong", "certain, absent"];
const LABEL_WIDTH = 34;

function row(label: string, pairs: readonly Pair[], milliseconds: number): string {
  const { large, largeExact, largeComplete, targets, exact, completeButWrong, certainButAbsent } = countsOf(pairs);
  const cells = [large, largeExact, largeComplete, targets, exact, completeButWrong, certainButAbsent];
  const padded = cells.map((cell, i) => String(cell).padStart(COLUMNS[i].length));
  return [label.padEnd(LABEL_WIDTH), ...padded, `${milliseconds.toFixed(0).padStart(5)} ms`].join("  ");
}

function compare(folders: string[], { answers, differences }: Flags): void {
  const all: Pair[] = [];
  let total = 0;
  console.log(["project".padEnd(LABEL_WIDTH), ...COLUMNS, "    time"].join("  "));
  for (const folder of folders) {
    try {
      const project = scriptedProject(folder);
      const real = realTargets(project, answers);
      const { targets, remarks, milliseconds } = evaluatedTargets(project);
      const pairs = pairTargets(real, targets, project.tool.id === "make");
      all.push(...pairs);
      total += milliseconds;
      console.log(row(`${basename(project.root)} (${project.tool.id})`, pairs, milliseconds));
      if (differences) for (const line of [...remarks, ...pairs.flatMap(describePair)]) console.log(`    ${line}`);
    } catch (error) {
      console.error(`${folder} is not counted:`, error instanceof ToolError ? error.message : error);
      process.exitCode = 2;
    }
  }
  console.log(row("all", all, total));
  const { large, largeExact } = countsOf(all);
  if (large > 0)
    console.log(`${((100 * largeExact) / large).toFixed(1)} % of the targets with ${LARGE} or more sources are exact.`);
}

// npm runs a script in the package's folder; paths are meant from where the user stood.
process.chdir(process.env.INIT_CWD ?? ".");

new Command("targets")
  .description("Compares the sources of odrlint's targets with the real build tool's. This runs the projects' scripts.")
  .argument("<folder...>", `a project, or SYSTEM:FOLDER with one of ${TOOLS.map(({ id }) => id).join(", ")}`)
  .option("--answers <dir>", "keep the real tools' answers here, and use those that are kept")
  .option("--differences", "print each difference, and what odrlint could not tell")
  .action(compare)
  .parse();
