import { RULE_INFOS } from "../rules/catalog";
import type { RuleId } from "../rules/rule-info";
import { ruleAsMarkdown, ruleAsText } from "./rule-help";

export function explainRule(id: RuleId, format: "text" | "markdown"): string {
  const info = RULE_INFOS.find((each) => each.id === id);
  if (!info) throw new Error(`There is no rule named "${id}".`);
  return format === "text" ? ruleAsText(info) : ruleAsMarkdown(info);
}
