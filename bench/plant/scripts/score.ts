/** Runs the odrlint command on an unconfigured copy with each fault, and has the real build judge its fix. */
import { basename, join } from "node:path";
import { failureOf, tryTool } from "../../targets/tool";
import type { ToolRun } from "../../targets/tool";
import { changesOf, readScript } from "./confirm";
import type { ConfirmedScriptFault } from "./confirm";
import { DUE, SCRIPT_KINDS } from "./kinds";
import { ProjectCopy } from "./project-copy";
import type { RealBuild } from "./real-build";

/** As `check --format json` prints it. */
interface Reported {
  rule: string;
  severity: string;
  symbol: string;
  message: string;
  file: string;
}

export interface ScriptOutcome {
  fault: ConfirmedScriptFault;
  line: number;
  found: boolean;
  /** Undefined if the fix made the project link. */
  whyNotFixed?: string;
  /** The errors and warnings that the fault brought, other than those that were due. */
  others: Reported[];
}

const identityOf = ({ rule, severity, symbol, file }: Reported): string => `${rule} ${severity} ${symbol} ${file}`;

export function isDue({ kind, subject }: ConfirmedScriptFault, { rule, message }: Reported): boolean {
  const rules: readonly string[] = DUE[kind].rules;
  return rules.includes(rule) && (kind !== "drop-source" || message.includes(basename(subject)));
}

export class Examiner {
  private readonly copy: ProjectCopy;
  private readonly before: Set<string>;

  /** `odrlint` is the command's script. All that it writes is under `folder`. */
  constructor(
    private readonly root: string,
    private readonly odrlint: string,
    private readonly folder: string,
  ) {
    this.copy = new ProjectCopy(root, join(folder, "unconfigured", basename(root)));
    this.before = new Set(this.check().map(identityOf));
  }

  examine(fault: ConfirmedScriptFault, build: RealBuild): ScriptOutcome {
    this.copy.change(changesOf(this.root, fault));
    const brought = this.check().filter((each) => each.severity !== "info" && !this.before.has(identityOf(each)));
    const due = brought.filter((each) => isDue(fault, each));
    return {
      fault,
      line: readScript(this.root, fault.file).slice(0, fault.start).split("\n").length,
      found: due.length > 0,
      whyNotFixed: due.length > 0 ? this.tryFix(fault, due, build) : "it was not found",
      others: brought.filter((each) => !due.includes(each)),
    };
  }

  private tryFix(fault: ConfirmedScriptFault, due: readonly Reported[], build: RealBuild): string | undefined {
    const planted = changesOf(this.root, fault).get(fault.file);
    const rules = [...new Set(due.map(({ rule }) => rule))].flatMap((rule) => ["--rule", rule]);
    const fix = this.run("fix", "--prefer", DUE[fault.kind].fix, ...rules);
    const changes = this.copy.differences();
    if (!fix.succeeded) return `odrlint failed: ${fix.stderr.trim()}`;
    if (changes.size === 1 && planted && changes.get(fault.file)?.equals(planted)) return "no fix was made";
    const { succeeded, stdout, stderr } = build.with(changes);
    if (succeeded) return undefined;
    return (
      /(undefined reference|multiple definition|error\b|\*\*\*).*/i.exec(stdout + stderr)?.[0] ?? "the build fails"
    );
  }

  private check(): Reported[] {
    const run = this.run("check", "--format", "json");
    if (!run.succeeded) throw failureOf("odrlint", run);
    return (JSON.parse(run.stdout) as { findings: Reported[] }).findings;
  }

  private run(command: string, ...flags: string[]): ToolRun {
    const args = [this.odrlint, command, this.copy.root, "--fail-on", "never", ...flags];
    return tryTool(process.execPath, args, this.folder, { ODRLINT_CACHE_DIR: join(this.folder, "cache") });
  }
}

export function describeScriptFault({ fault, line }: ScriptOutcome): string {
  return `${fault.kind} ${fault.subject} at ${fault.file}:${line}`;
}

/** The counts by kind, then every miss and failed fix, then the findings that were not due. */
export function summariseScripts(outcomes: readonly ScriptOutcome[]): string {
  const row = (label: string, some: readonly ScriptOutcome[]): string => {
    const counts = [some, some.filter(({ found }) => found), some.filter(({ whyNotFixed }) => !whyNotFixed)];
    return label.padEnd(17) + counts.map(({ length }) => String(length).padStart(11)).join("");
  };
  const ofKind = (kind: string): ScriptOutcome[] => outcomes.filter(({ fault }) => fault.kind === kind);
  return [
    "kind               confirmed      found      fixed",
    ...SCRIPT_KINDS.map((kind) => row(kind, ofKind(kind))),
    row("all", outcomes),
    ...outcomes.flatMap((each) => {
      if (!each.found) return `missed: ${describeScriptFault(each)} (${each.fault.proof})`;
      return each.whyNotFixed ? `not fixed: ${describeScriptFault(each)} (${each.whyNotFixed})` : [];
    }),
    ...outcomes.flatMap((each) =>
      each.others.map(({ rule, symbol }) => `also reported: ${rule} ${symbol}, after ${describeScriptFault(each)}`),
    ),
  ].join("\n");
}
