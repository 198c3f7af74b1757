/** Shows odrlint each fault as an unsaved edit, and counts what it finds. */
import { join } from "node:path";
import { Analysis } from "../../server/src/analysis/analysis";
import type { Finding } from "../../server/src/analysis/results";
import type { ConfirmedFault } from "./confirm";
import { KINDS, RULE_FOR, withFault } from "./kinds";

export interface Outcome {
  fault: ConfirmedFault;
  line: number;
  found: boolean;
  /** The errors and warnings that the fault brought, other than the one that was due. */
  others: Finding[];
}

/** A conflict that the project had already counts as new once another file takes part in it. */
function identityOf({ rule, symbol, location, related }: Finding): string {
  const sides = [location, ...related.filter(({ conflicting }) => conflicting)];
  return `${rule} ${symbol} ${[...new Set(sides.map(({ file }) => file))].sort().join(" ")}`;
}

export async function* askOdrlint(
  root: string,
  buildDir: string | undefined,
  faults: Iterable<ConfirmedFault>,
): AsyncGenerator<Outcome> {
  const analysis = await Analysis.open({ root, buildDir, trusted: true });
  try {
    const before = new Set((await analysis.refresh()).findings.map(identityOf));
    for (const fault of faults) {
      const file = join(root, fault.file);
      const text = analysis.textOf(file) ?? "";
      analysis.setBuffer(file, withFault(text, fault));
      const { findings } = await analysis.refresh();
      analysis.setBuffer(file, undefined);
      const brought = findings.filter((each) => each.severity !== "info" && !before.has(identityOf(each)));
      const others = brought.filter(
        ({ rule, symbol }) => rule !== RULE_FOR[fault.kind] || symbol.split("(")[0] !== fault.symbol,
      );
      const line = text.slice(0, fault.start).split("\n").length;
      yield { fault, line, found: others.length < brought.length, others };
    }
  } finally {
    await analysis.close();
  }
}

export function describeFault({ fault, line }: Outcome): string {
  return `${fault.kind} ${fault.symbol} at ${fault.file}:${line}`;
}

/** Recall by kind, then every miss, then the findings that were not due. */
export function summarise(outcomes: readonly Outcome[]): string {
  const row = (label: string, some: readonly Outcome[]): string => {
    const found = some.filter((each) => each.found).length;
    const recall = some.length > 0 ? `${((100 * found) / some.length).toFixed(1)} %` : "-";
    return `${label.padEnd(18)}${String(some.length).padStart(10)}${String(found).padStart(7)}${recall.padStart(9)}`;
  };
  const ofKind = (kind: string): Outcome[] => outcomes.filter(({ fault }) => fault.kind === kind);
  return [
    "kind               confirmed  found   recall",
    ...KINDS.map((kind) => row(kind, ofKind(kind))),
    row("all", outcomes),
    ...outcomes.filter(({ found }) => !found).map((each) => `missed: ${describeFault(each)} (${each.fault.proof})`),
    ...outcomes.flatMap((each) =>
      each.others.map(({ rule, symbol }) => `also reported: ${rule} ${symbol}, after ${describeFault(each)}`),
    ),
  ].join("\n");
}
