import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyseFolder } from "./analyse";
import { allCases, buildAndRun, toolsOf, unpack } from "./case-file";
import { requireTools } from "./requirements";

const COMMAND = join(__dirname, "../../dist/odrlint.js");

for (const each of allCases()) {
  for (const fix of each.keys.fix?.split(" ") ?? []) {
    test(`${each.name}: after ${fix} it builds, runs and is clean`, async (context) => {
      requireTools(context, ...toolsOf(each.keys.prepare), ...toolsOf(each.keys.build));
      const root = unpack(each);
      const offered = (await analyseFolder(root)).findings.flatMap(({ fixes }) => fixes.map(({ id }) => id));
      expect(offered).toContain(fix);

      const { status, stderr } = spawnSync(process.execPath, [COMMAND, "fix", root, "--prefer", fix], {
        encoding: "utf8",
      });
      expect(status, stderr).toBeLessThan(2);
      const { findings } = await analyseFolder(root);
      const { outcome, said } = buildAndRun(each, root);
      expect(outcome, said).toBe("clean");
      // With nothing left to warn of and nothing more on offer, a second run has nothing to change.
      const left = findings.filter(({ severity, fixes }) => severity !== "info" || fixes.some(({ id }) => id === fix));
      expect(left.map(({ message }) => message)).toEqual([]);
    });
  }
}
