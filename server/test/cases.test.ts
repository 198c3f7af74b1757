import { expect, test } from "vitest";
import { analyseFolder } from "./analyse";
import { allCases, buildAndRun, disagreements, toolsOf, unpack } from "./case-file";
import { requireTools } from "./requirements";

for (const each of allCases()) {
  test(`${each.name}: ${each.keys.about}`, async (context) => {
    requireTools(context, ...toolsOf(each.keys.prepare));
    const root = unpack(each);
    expect(disagreements(each, (await analyseFolder(root)).findings, root)).toEqual([]);
  });

  // This tests the cases and not odrlint, and takes minutes, so it is run when cases are written.
  if (process.env.ODRLINT_TEST_TRUTH) {
    test(`${each.name} is true to the compiler`, () => {
      const { outcome, said } = buildAndRun(each, unpack(each));
      expect(outcome, said).toBe(each.keys.truth === "latent" ? "clean" : each.keys.truth);
    });
  }
}
