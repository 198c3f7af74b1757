/** `npm run bodies`: parses every function body of a project, and says how many have an error and what it costs. */
import { resolve } from "node:path";
import { Command } from "commander";
import { Analysis } from "../../server/src/analysis/analysis";
import { tuneEngine } from "../../server/src/cli/engine";
import { P } from "../../server/src/preprocess/spellings";
import { compareEntities } from "../../server/src/sema/entities";
import type { Entity } from "../../server/src/sema/model";
import type { TokenRange } from "../../server/src/syntax/facts";
import { relativeTo } from "../../server/src/workspace/paths";
import { positive } from "../arguments";

const SHOWN_TOKENS = 25;

function hasCode({ declaration: { kind, body }, placement }: Entity): boolean {
  return kind === "function" && body !== undefined && placement.tokens.at(body.start) !== P.assign;
}

async function measure(root: string, { buildDir, samples }: { buildDir?: string; samples: number }): Promise<void> {
  const analysis = await Analysis.open({ root, buildDir, trusted: true });
  await analysis.refresh();
  const { table, lookup } = analysis["linked"]();
  const functions = [...table.placements].flatMap(({ entities }) => entities.filter(hasCode)).sort(compareEntities);
  const failures: [Entity, TokenRange][] = [];
  let length = 0;
  const before = process.cpuUsage();
  for (const entity of functions) {
    const { statement, unread } = lookup.bodies.ofFunction(entity);
    length += statement.end - statement.start;
    if (unread.length > 0) failures.push([entity, unread[0]]);
  }
  const { user, system } = process.cpuUsage(before);
  analysis.close();

  const step = Math.ceil(failures.length / samples);
  for (const [{ placement }, { start, end }] of failures.filter((_, index) => index % step === 0)) {
    const { tokens } = placement;
    const isLong = end - start > 2 * SHOWN_TOKENS;
    const code = isLong
      ? `${tokens.spell(start, start + SHOWN_TOKENS)} … ${tokens.spell(end - SHOWN_TOKENS, end)}`
      : tokens.spell(start, end);
    console.log(`${relativeTo(root, tokens.fileOf(start))}: ${JSON.stringify(code)}`);
  }
  if (functions.length === 0) return console.log("No function bodies.");
  const share = (100 * (1 - failures.length / functions.length)).toFixed(2);
  const milliseconds = (user + system) / 1000;
  console.log(`${functions.length} bodies of ${length} tokens; ${failures.length} with an error, ${share} % with none`);
  console.log(`CPU time: ${milliseconds.toFixed(0)} ms, ${(milliseconds / functions.length).toFixed(3)} ms for each`);
}

/** npm runs a script in the package's folder; paths are meant from where the user stood. */
function path(given: string): string {
  return resolve(process.env.INIT_CWD ?? ".", given);
}

tuneEngine();
new Command("bodies")
  .description("Parses every function body of a project, and prints the share with no error and the CPU time.")
  .argument("<dir>", "the workspace", path)
  .option("--build-dir <dir>", "the project's build folder", path)
  .option("--samples <n>", "how many failures to show", positive, 10)
  .action(measure)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(error);
    process.exitCode = 2;
  });
