import type { Results } from "../analysis/results";
import { RULE_INFOS } from "../rules/catalog";
import { buildSarifLog, type FixSource } from "./sarif-log";

export function renderSarif(results: Results, analysis: FixSource): string {
  return `${JSON.stringify(buildSarifLog(results, analysis, RULE_INFOS), undefined, 2)}\n`;
}
