import { expect, onTestFinished, test, vi } from "vitest";
import { analyse } from "../../test/analyse";
import { LIMITS } from "../preprocess/limits";

test("a file that takes too long to read is given up with a note, and the others are checked", async () => {
  let clock = 0;
  const now = vi.spyOn(performance, "now").mockImplementation(() => (clock += 1000));
  onTestFinished(() => now.mockRestore());
  const { findings, notes, root } = await analyse(
    { "slow.h": "extern int a;\n".repeat(5000), "quick.h": "int b;" },
    { trusted: false },
  );
  expect(findings.map(({ symbol }) => symbol)).toEqual(["b"]);
  expect(notes).toMatchObject([
    { file: `${root}/slow.h`, message: expect.stringContaining(`${LIMITS.parseSeconds} seconds`) },
  ]);
});
