import { expect, test } from "vitest";
import { analyse, fixed } from "../../test/analyse";

const MAIN = "int main() {}\n";

test.for([
  ["int n = 0;  // so far\n", "int n = 0;\n", "extern int n;  // so far\n"],
  ["int n;\n", "int n = 3;\n", "extern int n;\n"],
  ['extern "C" int n = 1;\n', "int n = 1;\n", 'extern "C" int n;\n'],
  ["extern const int n = 1;\n", "extern const int n = 1;\n", "extern const int n;\n"],
  ["int n[2]{1, 2};\n", "int n[2] = {1, 2};\n", "extern int n[2];\n"],
  [
    "struct S { static int n; };\nint S::n = 1;\n",
    "struct S { static int n; };\nint S::n = 1;\n",
    "struct S { static int n; };\n",
  ],
])("%j gives way to %j", async ([ours, theirs, after]) => {
  expect(await fixed({ "a.cpp": ours, "main.cpp": theirs + MAIN }, "make-extern")).toEqual({ "a.cpp": after });
});

test("the definition with a value stays, wherever it is", async () => {
  expect(await fixed({ "a.cpp": "int n = 3;\n", "main.cpp": `int n;\n${MAIN}` }, "make-extern")).toEqual({
    "main.cpp": `extern int n;\n${MAIN}`,
  });
});

test.for<[string, string, string?]>([
  ["the types differ", "int n;\n", "double n;\n"],
  ["the type is deduced", "auto n = 1;\n"],
  ["the value is needed as a constant", "extern const int n = 2;\nstatic int slots[n];\n"],
  ["the value is a bit-field's width", "extern const int n = 2;\nstruct S { int bits : n; };\n"],
  ["the length is needed", "int n[] = {1, 2};\nstatic int bytes = sizeof n;\n"],
  ["the statement defines more", "int n, a;\n", "int n, b;\n"],
])("it is withheld where %s", async ([, ours, theirs = ours]) => {
  const { findings } = await analyse({ "a.cpp": ours, "main.cpp": theirs + MAIN });
  expect(findings).toHaveLength(1);
  expect(findings[0].fixes.map(({ id }) => id)).not.toContain("make-extern");
});
