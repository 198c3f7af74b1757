import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";
import { compiles, vcxproj } from "../../test/visual-studio";

const VISUAL_STUDIO = { "app.vcxproj": vcxproj(compiles("main.c", "quarter.c")) };
const MAKE = { Makefile: "app: main.c quarter.c\n\tgcc -std=c11 -o app main.c quarter.c\n" };

async function rulesFor(specifiers: string, build: Record<string, string>) {
  const { findings } = await analyse({
    ...build,
    "half.h": `#pragma once\n${specifiers} int half(int n) { return n / 2; }\nint quarter(int n);\n`,
    "main.c": '#include "half.h"\nint main(void) { return half(1) + quarter(1); }\n',
    "quarter.c": '#include "half.h"\nint quarter(int n) { return half(half(n)); }\n',
  });
  return findings.map(({ rule }) => rule);
}

test.each([
  ["extern inline", "function-in-header"],
  ["inline", "undefined-symbol"],
])("MSVC merges a C function that is `%s` in a header, where GCC's link gives %s", async (specifiers, rule) => {
  expect(await rulesFor(specifiers, VISUAL_STUDIO)).toEqual([]);
  expect(await rulesFor(specifiers, MAKE)).toEqual([rule]);
});
