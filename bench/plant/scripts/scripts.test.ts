import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import type { BuildSystemId } from "../../../server/src/project/scripts/evaluation";
import { requireTools } from "../../../server/test/requirements";
import { temporaryFolder } from "../../../server/test/temporary-folder";
import { scriptedProject } from "../../targets/real-targets";
import { confirmedScriptFaults } from "./confirm";
import { faultsIn, SCRIPT_KINDS } from "./kinds";
import { RealBuild } from "./real-build";
import { Examiner } from "./score";

const edited = (system: BuildSystemId, text: string): string[] =>
  faultsIn({ system, file: "script", text }, ["a.c", "src/b.c"]).map(
    (fault) => text.slice(0, fault.start) + fault.text + text.slice(fault.end),
  );

test.each<[BuildSystemId, string, string[]]>([
  ["cmake", "set(S\n  ${D}/b.c # a.c\n  gone.c)", ["set(S\n  gone.c)"]],
  [
    "cmake",
    "target_link_libraries(app PRIVATE m Z::Z)",
    ["Z::Z", "Z::Z m", "m "].map((rest) => `target_link_libraries(app PRIVATE ${rest})`),
  ],
  ["cmake", "set(LIBS ${LIBS} z)", ["set(LIBS ${LIBS} )"]],
  ["meson", "files('a.c', 'src/b.c')", ["files('src/b.c')", "files('a.c', )"]],
  ["meson", "dependencies: [cc.find_library('m')]", ["dependencies: []"]],
  ["make", "O = \\\n  a.o \\\n  b.o\nX = 1", ["O = \\\n  b.o\nX = 1", "O = \\\n  a.o \\\n  \nX = 1"]],
  ["make", "\t$(CC) -o $@ $^ $(LIBS)", ["\t$(CC) $(LIBS) -o $@ $^"]],
  [
    "make",
    "\tcc -o a -lx $(LIBS)",
    ["\tcc -o a $(LIBS)", "\tcc -lx -o a $(LIBS)", "\tcc $(LIBS) -o a -lx", "\tcc -o a $(LIBS) -lx"],
  ],
  ["qmake", "QT += xml\r\nLIBS += -lz\r\n", ["QT += \r\nLIBS += -lz\r\n", "QT += xml\r\nLIBS += \r\n"]],
])("the edits of a %s script: %j", (system, text, expected) => {
  expect(edited(system, text)).toEqual(expected);
});

/** Stands for odrlint, to give each outcome: it mends a lost `b.o`, only reports a lost `-lm`, and knows no order. */
const CHECKER = `
const fs = require("fs"), [command, root] = process.argv.slice(2), text = fs.readFileSync(root + "/Makefile", "utf8");
const findings = text.includes("b.o") ? [] : [{ rule: "undefined-symbol", severity: "error", message: "in b.c" }];
if (!text.includes("-lm")) findings.push({ rule: "library-not-linked", severity: "error", message: "libm" });
if (command === "fix") fs.writeFileSync(root + "/Makefile", text.replace("main.o", "main.o b.o").replace("b.o b.o", "b.o "));
else console.log(JSON.stringify({ findings }));
`;

test("the linker confirms each fault and judges each fix, and the project is left as it was", (context) => {
  requireTools(context, "cc", "make", "ccache");
  vi.stubEnv("CCACHE_DIR", temporaryFolder({}));
  context.onTestFinished(() => void vi.unstubAllEnvs());
  const files = {
    Makefile: "app: main.o b.o spare.o\n\t$(CC) -o $@ $^ -lm\n",
    "main.c": "double b(double);\nint main(int n, char **v) { return b(n); }\n",
    "b.c": "#include <math.h>\ndouble b(double x) { return cos(x); }\n",
    "spare.c": "int spare;\n",
  };
  const [project, folder] = [scriptedProject(temporaryFolder(files)), temporaryFolder({ "checker.js": CHECKER })];
  const build = new RealBuild(project, folder);
  const faults = [...confirmedScriptFaults(project, build, { seed: "1", count: 10, kinds: SCRIPT_KINDS })];
  const examiner = new Examiner(project.root, join(folder, "checker.js"), folder);
  const outcomes = faults.map((fault) => examiner.examine(fault, build));
  expect(outcomes.map(({ fault, found, whyNotFixed }) => [fault.kind, fault.subject, found, whyNotFixed])).toEqual([
    ["drop-source", "b.c", true, undefined],
    ["drop-library", "-lm", true, "undefined reference to `cos'"],
    ["library-first", "-lm", false, "it was not found"],
  ]);
  expect(readdirSync(project.root).sort()).toEqual(Object.keys(files).sort());
});
