/** Where a run of fixes cannot mend everything, what it leaves must still compile, and lack nothing that it had. */
import { spawnSync } from "node:child_process";
import { expect, test, type TestContext } from "vitest";
import { odrlint, snapshotOf } from "./command";
import { requireTools } from "./requirements";
import { temporaryFolder } from "./temporary-folder";

/** The files after `odrlint fix`, and what the compiler and the linker then complain of. */
function fixAndBuild(
  context: TestContext,
  given: Record<string, string>,
): { files: Record<string, string>; complaints: string[] } {
  requireTools(context, "gcc", "g++");
  const root = temporaryFolder(given);
  expect(odrlint(root, ["fix"]).status).toBeLessThan(2);
  const files = snapshotOf(root);
  const sources = Object.keys(files).filter((name) => /\.c(pp)?$/.test(name));
  const { stderr } = spawnSync("gcc", sources, { cwd: root, encoding: "utf8", env: { PATH: process.env.PATH } });
  return { files, complaints: stderr.match(/(undefined reference|multiple definition|:\d+: error).*/g) ?? [] };
}

test("a definition that lacks its class goes to one of the two that want it", (context) => {
  const { files, complaints } = fixAndBuild(context, {
    "shapes.h": "#pragma once\nstruct Circle { void draw(); };\nstruct Square { void draw(); };\n",
    "shapes.cpp": '#include "shapes.h"\nvoid draw() {}\n',
    "main.cpp": '#include "shapes.h"\nint main() { Circle().draw(); Square().draw(); }\n',
  });
  expect(files["shapes.cpp"]).toContain("void Circle::draw() {}");
  expect(complaints).toEqual(["undefined reference to `Square::draw()'"]);
});

test("of two overloads, only the one that C defines gets C linkage", (context) => {
  const { files, complaints } = fixAndBuild(context, {
    "scale.c": "int scale(int n) { return n; }\n",
    "main.cpp": "int scale(long);\nint scale(int);\nint main() { return scale(0) + scale(0L); }\n",
  });
  expect(files["main.cpp"]).toContain('int scale(long);\nextern "C" int scale(int);');
  expect(complaints).toEqual(["undefined reference to `scale(long)'"]);
});

test("a header's definition is not given a class while its includers use it as it is", (context) => {
  const { complaints } = fixAndBuild(context, {
    "mixer.h": "#pragma once\nstruct Mixer { static int level; };\nint level;\n",
    "main.cpp": '#include "mixer.h"\nint main() { return level + Mixer::level; }\n',
  });
  expect(complaints).toEqual(["undefined reference to `Mixer::level'"]);
});

test("a definition in C is not given a namespace", (context) => {
  const { files } = fixAndBuild(context, {
    "audio.h": "#pragma once\nnamespace audio { extern int level; }\n",
    "level.c": "static int level = 0;\n",
    "main.cpp": '#include "audio.h"\nint main() { return audio::level; }\n',
  });
  expect(files["level.c"]).toBe("static int level = 0;\n");
});
