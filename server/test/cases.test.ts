import { expect, test } from "vitest";
import { allCases, disagreements, findingsOf, requireForCase, unpack } from "./case-file";

for (const each of allCases()) {
  test(`${each.name}: ${each.keys.about}`, async (context) => {
    requireForCase(context, each, "prepare");
    expect(disagreements(each, await findingsOf(each, unpack(each)))).toEqual([]);
  });
}
