/** Tests the cases, not odrlint. */
import { expect, test } from "vitest";
import { allCases, buildAndRun, requireForCase, unpack } from "./case-file";

test("a clean case asks for no finding, and every other case asks for one", () => {
  const amiss = allCases().filter(
    ({ keys, marks }) => (keys.truth === "clean") === marks.some(({ kind }) => kind === "!"),
  );
  expect(amiss.map(({ name }) => name)).toEqual([]);
});

// Building them all takes minutes, so it is done in CI and on request.
for (const each of process.env.ODRLINT_TEST_TRUTH ? allCases() : []) {
  test(`${each.name} is true to the compiler`, (context) => {
    requireForCase(context, each, "prepare", "build");
    const { outcome, said } = buildAndRun(each, unpack(each));
    expect(outcome, said).toBe(each.keys.truth === "latent" ? "clean" : each.keys.truth);
  });
}
