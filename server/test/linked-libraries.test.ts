import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { hoverOf } from "../src/lsp/hover";
import { uriOfPath } from "../src/lsp/uris";
import { renderJson } from "../src/report/json";
import { renderMarkdown } from "../src/report/markdown";
import { analyseFolder } from "./analyse";
import { temporaryFolder } from "./temporary-folder";

const FILES: Record<string, string> = {
  "CMakeLists.txt":
    "project(p C)\nadd_library(core STATIC core.c)\nadd_library(view SHARED view.c)\nadd_executable(app main.c)\n" +
    "target_link_libraries(app view core ${CMAKE_SOURCE_DIR}/libsdk.a nowhere)\nadd_executable(tool tool.c)\n",
  "api.h": "int core(void);\nint view(void);\nint sdk(void);\n",
  "core.c": "int core(void) { return 0; }\n",
  "view.c": "int view(void) { return 0; }\n",
  "main.c": '#include "api.h"\nint main(void) { return core() + view() + sdk(); }\n',
  "tool.c": "#include <math.h>\nint main(int count, char** words) { return (int)cbrt(count); }\n",
};

async function analysed() {
  const root = temporaryFolder(FILES);
  execFileSync("gcc", ["-xc", "-c", "-", "-o", "sdk.o"], { cwd: root, input: "int sdk(void) { return 0; }" });
  execFileSync("ar", ["rcs", "libsdk.a", "sdk.o"], { cwd: root });
  return analyseFolder(root);
}

test.runIf(process.platform === "linux")("the report gives each program's libraries in link order", async () => {
  const results = await analysed();
  const { programs } = JSON.parse(renderJson(results)) as Pick<typeof results, "programs">;
  expect(programs.find(({ name }) => name === "app")?.libraries).toEqual([
    { name: "view", kind: "shared" },
    { name: "core", kind: "static" },
    { name: "libsdk.a", kind: "prebuilt", file: "libsdk.a" },
    { name: "-lnowhere", kind: "unread", reason: "it was not found" },
  ]);
  expect(renderMarkdown(results, () => undefined)).toContain(
    "`app`: `view` (shared) → `core` (static) → `libsdk.a` (prebuilt) → `-lnowhere` (not read: it was not found)",
  );
});

test.runIf(process.platform === "linux")("the hover names the library that defines a symbol", async () => {
  const { analysis, root } = await analysed();
  const lastLineAt = (file: string, word: string) => {
    const description = analysis.describeAt(`${root}/${file}`, FILES[file].indexOf(word));
    const contents = description && hoverOf(description, root, uriOfPath, false).contents;
    return (contents as { value: string } | undefined)?.value.split("\n").at(-1);
  };
  expect(lastLineAt("api.h", "core")).toBe("In the static library core.");
  expect(lastLineAt("api.h", "view")).toBe("In the shared library view.");
  expect(lastLineAt("api.h", "sdk")).toBe("Defined in libsdk.a.");
  expect(lastLineAt("tool.c", "cbrt")).toMatch(/^Defined in \S*libm\b\S*, which tool does not link\.$/);
  expect(lastLineAt("tool.c", "return")).toBeUndefined();
});
