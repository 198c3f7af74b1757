import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { requireTools } from "../../server/test/requirements";
import { temporaryFolder } from "../../server/test/temporary-folder";
import { countsOf, pairTargets } from "./compare";
import type { EvaluatedTarget } from "./evaluated-targets";
import { realTargets, scriptedProject } from "./real-targets";
import type { RealTarget } from "./tool";

const listed = (root: string): string[] =>
  realTargets(scriptedProject(root)).map(({ name, kind, sources }) => `${kind} ${name}: ${sources.join(" ")}`);

test("Make's targets are those of its default goal, without generated sources, and the project is left alone", (context) => {
  requireTools(context, "make");
  const root = temporaryFolder({
    Makefile:
      "app: main.o made.o lib\n\t@echo 'cc -o no main.c'; cc -o $@ main.o \\\n made.o lib/libu.a `echo -lm`\n" +
      ".PHONY: lib\nlib:\n\t$(MAKE) -C lib\nmade.c:\n\ttouch $@\nother: main.c\n\tcc -o $@ $<\nX := $(shell touch ran)\n",
    "main.c": "",
    "lib/Makefile": "libu.a:\n\t(cd 'a b' && cc -c u.c) && cc -c -o v.o v.c\n\tar rcs $@ 'a b/u.o' v.o\n",
    "lib/a b/u.c": "",
    "lib/v.c": "",
  });
  expect(listed(root)).toEqual(["static-library lib/libu.a: lib/a b/u.c lib/v.c", "executable app: main.c"]);
  expect(readdirSync(root).sort()).toEqual(["Makefile", "lib", "main.c"]);
});

test("a Visual Studio project's sources are its items, in the disk's spelling", () => {
  const root = temporaryFolder({
    "all.sln": 'Project("{1}") = "App", "vc\\App.vcxproj", "{2}"',
    "vc/App.vcxproj":
      '<ClCompile><Optimization/></ClCompile><ClCompile Include="..\\SRC\\a.c" /><!-- <ClCompile Include="b.c" /> -->' +
      '<ClCompile Include="b.c"><ExcludedFromBuild>true</ExcludedFromBuild></ClCompile>',
    "src/A.c": "",
    "vc/b.c": "",
  });
  expect(listed(root)).toEqual(["executable App: src/A.c"]);
});

test("a wrong target counts against odrlint's certainty only where it had no doubt", () => {
  const ten = [..."abcdefghij"];
  const real = (name: string, sources: string[]): RealTarget => ({ name, kind: "executable", sources });
  const evaluated = (name: string, sources: string[], ...doubts: string[]): EvaluatedTarget => ({
    ...real(name, sources),
    isCertain: true,
    doubts,
  });
  const reals = [real("bin/right", ten), real("doubted", ten), real("lacking", ten), real("wrong", ["a"])];
  const ours = [
    evaluated("right", ten),
    evaluated("doubted", ["a"], "a command"),
    evaluated("wrong", ["a", "b"]),
    evaluated("unreal", ["z"]),
  ];
  const counts = { targets: 4, exact: 1, large: 3, largeExact: 1, largeComplete: 1, completeButWrong: 1 };
  expect(countsOf(pairTargets(reals, ours, false))).toEqual({ ...counts, certainButAbsent: 1 });
  expect(countsOf(pairTargets(reals, ours, true))).toEqual({ ...counts, certainButAbsent: 0 });
});
