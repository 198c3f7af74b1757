import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";
import { RULE_INFOS } from "./catalog";

test.for(RULE_INFOS)("the bad example of $id gives its finding", async ({ id, bad }) => {
  expect((await analyse(bad)).findings.map(({ rule }) => rule)).toContain(id);
});

test.for(RULE_INFOS)("the good example of $id gives none", async ({ good }) => {
  expect((await analyse(good)).findings).toEqual([]);
});
