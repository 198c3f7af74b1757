import { expect, test } from "vitest";
import { link } from "../../../test/linked";
import { FEW_NAMESAKES } from "../../sema/namesakes";

test("among the namesakes of many programs, only those that one program links are rivals", async () => {
  const names = Array.from({ length: FEW_NAMESAKES + 2 }, (_, i) => `tool${i}`);
  const { findings } = await link({
    ...Object.fromEntries(names.map((name) => [`${name}.cpp`, "int level = 1;\nint main() { return level; }\n"])),
    "common.cpp": "void common() {}\n",
    "own.cpp": "int level = 2;\n",
    "shared.cpp": "int level = 3;\n",
    "CMakeLists.txt": [
      "project(tools CXX)",
      ...names.map((name) => `add_executable(${name} ${name}.cpp common.cpp)`),
      "target_sources(tool1 PRIVATE own.cpp)",
      "add_library(shared OBJECT shared.cpp)",
      "target_link_libraries(tool2 shared)",
      "target_link_libraries(tool3 shared)",
    ].join("\n"),
  });
  expect(new Set(findings.map(({ rule, symbol }) => `${rule} ${symbol}`))).toEqual(
    new Set(["duplicate-definition level"]),
  );
  expect(findings.flatMap(({ programs }) => programs).sort()).toEqual(["tool1", "tool2", "tool3"]);
});
