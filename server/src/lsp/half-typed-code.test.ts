import { describe, expect, it } from "vitest";
import { startEditor } from "../../test/scripted-editor";
import { SHARED_HEADER, TWICE } from "../../test/small-workspaces";

const FILES = {
  ...SHARED_HEADER,
  "twice.h": `#pragma once

int half(int n);
inline int third(int n) { return n / 3; }
struct Point {
  int x;
  int size() const { return x; }
  static int zero() { return 0; }
};
template <class T> T same(T value) { return value; }
`,
};

const CODE = [
  "inline int twice(int n) {\n  int sum = n + n;\n  return sum;\n}\n",
  "class Counter {\npublic:\n  int next() { return ++count; }\nprivate:\n  int count = 0;\n};\n",
  "template <class T>\ntypename T::value_type first(const T& all) {\n  return *all.begin();\n}\n",
];

const CLOSERS: Record<string, string> = { "(": ")", "{": "}" };

/** Until the new code has a name, these words run into `half` below them, and it may get one finding for that. */
const JOINS_NEXT_DECLARATION = /^(inline( int)?|template( <class T>(\n(typename )?[\w:]*)?)?)\s*$/;

interface Keystroke {
  typed: string;
  /** The rules that were shown anywhere because of it, even for a moment. */
  rules: string[];
}

/** Types each piece of code, key by key, on the empty line above `half`, and then takes it out again. */
async function type(name: keyof typeof FILES, pieces: string[], closesBrackets: boolean): Promise<Keystroke[]> {
  const editor = await startEditor(FILES);
  const start = FILES[name].indexOf("\nint half");
  const keystrokes: Keystroke[] = [];
  let seen = 0;
  editor.open(name);
  for (const code of pieces) {
    for (const [index, key] of [...code].entries()) {
      if (closesBrackets && Object.values(CLOSERS).includes(key)) continue;
      editor.splice(name, start + index, start + index, key + (closesBrackets ? (CLOSERS[key] ?? "") : ""));
      const standing = await editor.problems();
      const passing = editor.published.slice(seen).flatMap(({ diagnostics }) => diagnostics.map((each) => each.code));
      seen = editor.published.length;
      expect(standing.length).toBeLessThanOrEqual(1);
      const rules = new Set([...standing.map((problem) => problem.split(" ")[1]), ...passing.map(String)]);
      keystrokes.push({ typed: code.slice(0, index + 1), rules: [...rules] });
    }
    editor.replace(name, code, "");
    expect(editor.text(name)).toBe(FILES[name]);
  }
  return keystrokes.filter(({ rules }) => rules.length > 0);
}

describe.each([false, true])("where brackets close themselves: %s", (closesBrackets) => {
  it.each(["twice.h", "twice.cpp"] as const)(
    "typing a function, a class and a template into %s gives no burst of findings",
    async (name) => {
      const keystrokes = await type(name, CODE, closesBrackets);
      expect(keystrokes.filter(({ typed }) => !JOINS_NEXT_DECLARATION.test(typed))).toEqual([]);
    },
  );
});

it("typing a plain function into a header gives its one true finding and no other", async () => {
  const keystrokes = await type("twice.h", [TWICE], false);
  expect(keystrokes.at(-1)!.typed).toBe(TWICE);
  for (const keystroke of keystrokes) {
    expect(keystroke).toEqual({ typed: expect.stringContaining("{"), rules: ["function-in-header"] });
  }
});
