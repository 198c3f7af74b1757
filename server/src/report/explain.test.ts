import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { RULE_INFOS } from "../rules/catalog";
import type { RuleId } from "../rules/rule-info";
import { explainRule } from "./explain";
import { renderRulesPage } from "./rules-page";

test.for(RULE_INFOS)("$id is explained with its examples", ({ id, bad, good }) => {
  for (const explanation of [explainRule(id, "text"), explainRule(id, "markdown")]) {
    const lines = [...Object.values(bad), ...Object.values(good)].flatMap((text) => text.split("\n"));
    for (const line of [id, ...lines]) expect(explanation).toContain(line.trim());
  }
});

test("an unknown rule is named in the error", () => {
  expect(() => explainRule("no-such" as RuleId, "text")).toThrow('There is no rule named "no-such".');
});

// `npm run docs` runs this test with --update, so the page is written by the code that checks it.
test("docs/rules.md is current; `npm run docs` writes it", async () => {
  const filepath = `${import.meta.dirname}/../../../docs/rules.md`;
  const page = await format(renderRulesPage(RULE_INFOS), { ...(await resolveConfig(filepath)), filepath });
  await expect(page).toMatchFileSnapshot(filepath);
});
