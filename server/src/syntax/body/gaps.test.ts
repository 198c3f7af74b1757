import { expect, test } from "vitest";
import examples from "../../../../grammars/body-gaps.json";
import { lastBodyIn, spelledStatements } from "../../../test/spelled-tree";
import { GAPS } from "./gaps";

test("every row of the table has an example", () => {
  expect(new Set(examples.map(({ gap }) => gap))).toEqual(new Set(GAPS.map(({ name }) => name)));
});

test.for(examples)("$gap", async ({ code, function: whole, language, reads }) => {
  const body = whole === undefined ? undefined : await lastBodyIn(whole);
  expect(body ? body.spell.node(body.statement) : await spelledStatements(code!, language)).toBe(reads);
});
