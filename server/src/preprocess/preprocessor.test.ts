import { expect, test } from "vitest";
import { preprocessorFor, tokensOf } from "../../test/preprocess";
import { temporaryFolder } from "../../test/temporary-folder";
import { spellWords } from "./macro";
import { Source } from "./token-buffer";

const SIZED = "#ifndef SIZE\n#define SIZE 1\n#endif\nint cells[SIZE];\n";

test("units that read a header alike share one view, and another meaning gets another", () => {
  const { read } = preprocessorFor(
    temporaryFolder({
      "sized.h": SIZED,
      "plain.cpp": '#define UNRELATED\n#include "sized.h"\n',
      "same.cpp": '#define SIZE 1\n#include "sized.h"\n',
      "wide.cpp": '#define SIZE 2\n#include "sized.h"\n',
    }),
  );
  const [plain, same, wide] = ["plain.cpp", "same.cpp", "wide.cpp"].map((name) => read(name).root.children[0].view);
  expect(same).toBe(plain);
  expect(wide).not.toBe(plain);
});

test("a replayed header has its effects again", () => {
  const unit = '#define GONE\n#include "a.h"\nSIZE GONE';
  const { read } = preprocessorFor(
    temporaryFolder({ "a.h": `${SIZED}#undef GONE\n`, "one.cpp": unit, "two.cpp": unit }),
  );
  for (const name of ["one.cpp", "two.cpp"])
    expect(tokensOf(read(name).root).join(" ")).toBe("int cells [ 1 ] ; 1 GONE");
});

test("every token leads back to where it was written", () => {
  const text = "#define WRAP(x) [x]\nlo\\\nng WRAP( y ) __LINE__";
  const { origins } = preprocessorFor(temporaryFolder({ "a.cpp": text })).read("a.cpp").root.view;
  expect(Array.from(origins, (origin) => [origin >> Source.Shift, origin & Source.Mask])).toEqual([
    [text.indexOf("lo\\"), Source.Written],
    [text.indexOf("WRAP( y"), Source.Macro],
    [text.indexOf("y )"), Source.Argument],
    [text.indexOf("WRAP( y"), Source.Macro],
    [text.indexOf("__LINE__"), Source.Incidental],
  ]);
});

test("a header outside the workspace gives its macros and no tokens", () => {
  const outside = temporaryFolder({ "lib.h": 'auto s = R"(\n#define NO\n)"; /*\n#define NOR */\n#define YES 1\n' });
  const root = temporaryFolder({ "a.cpp": "#include <lib.h>\nYES NO NOR" });
  expect(tokensOf(preprocessorFor(root, { includeDirs: [outside] }).read("a.cpp").root)).toEqual(["1", "NO", "NOR"]);
});

test("flags define, undefine and include, and #include_next goes on along the path", () => {
  const root = temporaryFolder({
    "first/x.h": "first\n#include_next <x.h>\n",
    "second/x.h": "second\n",
    "quoted/x.h": "quoted\n",
    "forced.h": "forced\n",
    "a.cpp": '#include <x.h>\n#include "x.h"\nA B TWICE(c)',
  });
  const { read } = preprocessorFor(root, {
    includeDirs: [`${root}/first`, `${root}/second`],
    quoteDirs: [`${root}/quoted`],
    forcedIncludes: ["forced.h"],
    macros: [
      { name: "A", value: "1" },
      { name: "B", value: "2" },
      { name: "B", value: undefined },
      { name: "TWICE(x)", value: "x x" },
    ],
  });
  expect(tokensOf(read("a.cpp").root).join(" ")).toBe("forced first second quoted 1 B c c");
});

test("with no build, an include is found by its nearest ending, whatever its slashes and letter case", () => {
  const { read } = preprocessorFor(
    temporaryFolder({
      "app/include/config.h": "near\n",
      "lib/include/config.h": "far\n",
      "lib/include/Net/Socket.h": "socket\n",
      "lib/include/time.h": "not_the_standard_one\n",
      "app/src/a.cpp": '#include "config.h"\n#include "net\\socket.h"\n#include <time.h>\n',
    }),
  );
  expect(tokensOf(read("app/src/a.cpp").root)).toEqual(["near", "socket"]);
});

test("packing is kept with the tokens that it governs", () => {
  const text = "a\n#pragma pack(push, wire, 1)\nb\n#pragma pack(push, 4)\nc\n#pragma pack(pop, wire)\nd";
  expect(preprocessorFor(temporaryFolder({ "a.cpp": text })).read("a.cpp").root.view.packing).toEqual([
    { at: 1, value: 1 },
    { at: 2, value: 4 },
    { at: 3, value: 0 },
  ]);
});

test("a trace says which definition a file used, and where that stands", () => {
  const root = temporaryFolder({ "sized.h": SIZED, "a.cpp": '\n#define SIZE 2 + 2\n#include "sized.h"\n' });
  const { preprocessor, requestFor, read } = preprocessorFor(root);
  read("a.cpp");
  const { macro, offset } = preprocessor
    .trace(requestFor("a.cpp"), `${root}/sized.h`)
    .findLast(({ name }) => name === "SIZE")!;
  expect([offset, macro!.file, spellWords(macro!.body)]).toEqual([SIZED.lastIndexOf("SIZE"), `${root}/a.cpp`, "2 + 2"]);
});
