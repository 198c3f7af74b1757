/** Plants faults in build scripts one at a time, and keeps those that compile and do not link. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { realTargets } from "../../targets/real-targets";
import type { ScriptedProject } from "../../targets/real-targets";
import { failureOf } from "../../targets/tool";
import { Random } from "../random";
import { faultsIn, SCRIPT_NAMES } from "./kinds";
import type { ScriptFault, ScriptKind } from "./kinds";
import { filesUnder } from "./project-copy";
import type { Changes } from "./project-copy";
import type { RealBuild } from "./real-build";

export interface ConfirmedScriptFault extends ScriptFault {
  /** What the linker said. */
  proof: string;
}

export interface ScriptPlanting {
  seed: string;
  count: number;
  kinds: readonly ScriptKind[];
}

/** After this many edits in a row that are no fault, a kind is given up. Each costs a build. */
const PATIENCE = 15;
const UNDEFINED = /undefined (reference to|symbol:) .*/g;

/** Latin-1 keeps every byte, whatever the script's encoding. */
export function readScript(root: string, file: string): string {
  return readFileSync(join(root, file), "latin1");
}

export function changesOf(root: string, { file, start, end, text }: ScriptFault): Changes {
  const original = readScript(root, file);
  return new Map([[file, Buffer.from(original.slice(0, start) + text + original.slice(end), "latin1")]]);
}

export function requireSound(build: RealBuild): void {
  const run = build.with(new Map());
  if (!run.succeeded) throw failureOf("With no fault planted, the build", run);
}

/** The kinds take turns until there are enough faults, or no more. */
export function* confirmedScriptFaults(
  project: ScriptedProject,
  build: RealBuild,
  { seed, count, kinds }: ScriptPlanting,
): Generator<ConfirmedScriptFault> {
  const { root, tool } = project;
  const targets = kinds.includes("drop-source") ? realTargets(project) : [];
  const sources = [...new Set(targets.flatMap((target) => target.sources))];
  const candidates = filesUnder(root)
    .filter((file) => SCRIPT_NAMES[tool.id]?.test(file))
    .flatMap((file) => faultsIn({ system: tool.id, file, text: readScript(root, file) }, sources));
  const random = new Random(seed);
  const next = (untried: ScriptFault[]): ConfirmedScriptFault | undefined => {
    for (let draws = 0; draws < PATIENCE && untried.length > 0; draws++) {
      const [fault] = untried.splice(random.below(untried.length), 1);
      const { succeeded, stdout, stderr } = build.with(changesOf(root, fault));
      const complaints = succeeded ? [] : [...((stdout + stderr).match(UNDEFINED) ?? [])];
      // A program that has lost its `main` has another fault, with a rule of its own.
      if (complaints.length > 0 && !complaints.some((line) => /[` ]main'?$/.test(line)))
        return { ...fault, proof: complaints[0] };
    }
    return undefined;
  };
  const turns = kinds.map((kind) => candidates.filter((fault) => fault.kind === kind));
  for (let untried, made = 0; made < count && (untried = turns.shift());) {
    const fault = next(untried);
    if (!fault) continue;
    made++;
    turns.push(untried);
    yield fault;
  }
}
