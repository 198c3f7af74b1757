import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { contributes, icon } from "../../package.json";
import { RULE_INFOS } from "../../server/src/rules/catalog";
import { CONFIG_KEYS } from "../../server/src/workspace/config";
import { COMMANDS } from "../src/commands";

const settings = contributes.configuration.properties;

it("declares the commands that the extension registers", () => {
  expect(contributes.commands.map(({ command }) => command)).toEqual(Object.values(COMMANDS));
});

it("has a setting for each key of .odrlint.json", () => {
  const keys = CONFIG_KEYS.filter((key) => key !== "$schema" && key !== "version");
  expect(Object.keys(settings).sort()).toEqual([...keys, "trace.server"].map((key) => `odrlint.${key}`).sort());
});

it("lets the settings name every rule", () => {
  const named = Object.keys(settings["odrlint.rules"].properties);
  expect(RULE_INFOS.map(({ id }) => id).filter((id) => !named.includes(id))).toEqual([]);
});

it("points to files that exist", () => {
  const files = [icon, ...contributes.walkthroughs.flatMap(({ steps }) => steps.map(({ media }) => media.markdown))];
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
});
