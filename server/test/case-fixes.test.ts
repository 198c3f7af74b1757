import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { allCases, buildAndRun, findingsOf, requireForCase, unpack, wordsOf } from "./case-file";

const COMMAND = join(__dirname, "../../dist/odrlint.js");

for (const each of allCases()) {
  for (const fix of wordsOf(each.keys.fix)) {
    test(`${each.name}: after ${fix} it builds, runs and is clean`, async (context) => {
      requireForCase(context, each, "prepare", "build");
      const root = unpack(each);
      const offered = (await findingsOf(each, root)).flatMap(({ fixes }) => fixes.map(({ id }) => id));
      expect(offered).toContain(fix);

      const args = [COMMAND, "fix", root, "--prefer", fix, ...wordsOf(each.keys.flags)];
      const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
      expect(status, stderr).toBeLessThan(2);
      const findings = await findingsOf(each, root);
      const { outcome, said } = buildAndRun(each, root);
      expect(outcome, said).toBe("clean");
      // With nothing left to warn of and nothing more on offer, a second run has nothing to change.
      const left = findings.filter(({ severity, fixes }) => severity !== "info" || fixes.some(({ id }) => id === fix));
      expect(left.map(({ message }) => message)).toEqual([]);
    });
  }
}
