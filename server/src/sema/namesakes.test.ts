import { expect, test } from "vitest";
import { link } from "../../test/linked";
import { FEW_NAMESAKES } from "./namesakes";

test("a fault in one of many copies of a project is found there, and in no other", async () => {
  const copies = Array.from({ length: FEW_NAMESAKES + 2 }, (_, number) => {
    const isFaulty = number === 7;
    return {
      [`task${number}/shape.h`]: "struct Shape { int sides; };\nint area(Shape);\n",
      [`task${number}/shape.cpp`]: `#include "shape.h"\nstruct Point { int x; };\nlong scale = 2;\nint area(Shape) { return 0; }\n`,
      [`task${number}/main.cpp`]:
        `#include "shape.h"\nstruct Point { ${isFaulty ? "char" : "int"} x; };\n` +
        `extern ${isFaulty ? "short" : "long"} scale;\nint main() { return area({}) * scale; }\n`,
    };
  });
  const { findings, root } = await link(Object.assign({}, ...copies));
  expect(findings.map(({ rule, location }) => `${location.file.slice(root.length)} ${rule}`)).toEqual([
    "/task7/main.cpp type-mismatch",
    "/task7/main.cpp declaration-mismatch",
  ]);
});

test("many exercises in one program give one finding for each name", async () => {
  const exercises = Array.from({ length: 120 }, (_, number) => [
    `task${number}.cpp`,
    `struct Node { int value${number}; };\nint main() { return ${number}; }\n`,
  ]);
  const { findings } = await link({
    ...Object.fromEntries(exercises),
    ".odrlint.json": '{ "programs": { "app": ["*.cpp"] } }',
  });
  expect(findings.map(({ rule, related }) => [rule, related.length])).toEqual([
    ["type-mismatch", 119],
    ["duplicate-definition", 119],
  ]);
});
