import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { analyse } from "../../server/test/analyse";
import { link } from "../../server/test/linked";
import { temporaryFolder } from "../../server/test/temporary-folder";
import { generateShape, SHAPE_NAMES } from "./shapes";

describe.for(SHAPE_NAMES)("%s", (name) => {
  // g++ takes twice as long for each further diamond.
  test("is well formed", () => {
    const cwd = temporaryFolder(generateShape(name, 12, "sample"));
    const { stderr, status } = spawnSync("g++", ["-std=c++17", "-fsyntax-only", "shape.cpp"], {
      cwd,
      encoding: "utf8",
    });
    expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  });

  test.for(["a", "b"])("has each declaration matched with its one definition (seed %s)", async (seed) => {
    const { index, entities } = await link(generateShape(name, 60, seed));
    const { symbols, identity } = index;
    const declared = entities.filter(({ declaration: { kind, body } }) => kind === "function" && !body);
    const unmatched = declared.filter(
      (each) =>
        symbols.candidatesFor(each).filter((other) => other.declaration.body && symbols.compare(each, other) === "same")
          .length !== 1,
    );
    expect(declared.length).toBeGreaterThanOrEqual(60);
    expect(unmatched.map((each) => identity.spell(each))).toEqual([]);
  });

  test("gives no finding and no note beyond the limits of lookup", async () => {
    const { findings, notes } = await analyse(generateShape(name, 700, "c"));
    expect([...findings, ...notes].map(({ message }) => message)).toEqual([]);
  });
});
