/** After any sequence of changes, an analysis that followed them says exactly what a fresh one does. */
import fc from "fast-check";
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { Analysis } from "../src/analysis/analysis";
import "./analyse";
import { selfContainedCases } from "./case-file";
import { temporaryFolder, writeFiles } from "./temporary-folder";

const RUNS = Number(process.env.ODRLINT_TEST_RUNS ?? 120);
const SEED = Number(process.env.ODRLINT_TEST_SEED ?? 1);

// Between them the cases give every rule something to say.
const cases = selfContainedCases().filter(({ files }) => Object.keys(files).length > 1);

type Files = Record<string, string>;
/** Gives a file's new text, or undefined to delete it. `pick` chooses among things by the step's random numbers. */
type Edit = (files: Files, file: string, pick: <T>(among: T[]) => T) => [string, string | undefined];

const isCode = (name: string) => /\.(c|cpp|cppm|h|hpp|inl|inc)$/.test(name);
const linesOf = (text: string) => text.split("\n");
const replaceOne = (text: string, pattern: RegExp, by: string, pick: <T>(among: T[]) => T) => {
  const match = pick([...text.matchAll(pattern)]);
  return match
    ? text.slice(0, match.index) + match[0].replace(pattern, by) + text.slice(match.index + match[0].length)
    : text;
};

const EDITS: Record<string, Edit> = {
  deleteLine: (files, file, pick) => [file, replaceOne(files[file], /^.+\n/gm, "", pick)],
  copyLineIn: (files, file, pick) => [
    file,
    `${files[file]}${pick(linesOf(files[pick(Object.keys(files).filter(isCode))]))}\n`,
  ],
  shiftDown: (files, file) => [file, `\n${files[file]}`],
  cutOff: (files, file, pick) => [file, files[file].slice(0, pick([...files[file]].map((_, at) => at)))],
  changeNumber: (files, file, pick) => [file, replaceOne(files[file], /\b\d+\b/g, "77", pick)],
  changeType: (files, file, pick) => [file, replaceOne(files[file], /\bint\b/g, "long", pick)],
  emptyBody: (files, file, pick) => [file, replaceOne(files[file], /\) \{[^{}]*\}/g, ") { }", pick)],
  mentionInBody: (files, file, pick) => {
    const name = pick(
      Object.values(files)
        .join()
        .match(/\w+(?=\(| =)/g) ?? [],
    );
    return [file, replaceOne(files[file], /\) \{/g, `) { ${name}${pick(["()", "(1)", " = 1"])};`, pick)];
  },
  addSpecifier: (files, file, pick) => [
    file,
    replaceOne(files[file], /^(int|void|bool) /gm, `${pick(["inline", "static", "extern"])} $1 `, pick),
  ],
  include: (files, file, pick) => [file, `#include "${pick(Object.keys(files).filter(isCode))}"\n${files[file]}`],
  define: (files, file, pick) => [
    file,
    `#define ${pick(
      Object.values(files)
        .join()
        .match(/\b[A-Z_]{3,}\b/g) ?? ["int"],
    )} 5\n${files[file]}`,
  ],
  copyFile: (files, file, pick) => [`${pick(["", "sub/", "a_", "z_"])}${file.replace(/.*\//, "")}`, files[file]],
  deleteFile: (_, file) => [file, undefined],
  changeFlags: (files, _, pick) => {
    const sources = Object.keys(files).filter((name) => name.endsWith(".cpp"));
    const commandFor = (file: string) =>
      `g++ ${pick(["-std=c++14", "-std=c++20", "-DNDEBUG", "-Iinclude"])} -c ${file}`;
    return [
      "compile_commands.json",
      JSON.stringify(sources.map((file) => ({ directory: "$ROOT", file, command: commandFor(file) }))),
    ];
  },
  changeSettings: (_, __, pick) => [".odrlint.json", JSON.stringify({ defines: [pick(["NDEBUG", "inline="])] })],
};

const step = fc.record({
  edit: fc.constantFrom(...Object.keys(EDITS)),
  numbers: fc.array(fc.nat(9999), { minLength: 4, maxLength: 4 }),
  unsaved: fc.boolean(),
  then: fc.constantFrom("nothing", "quick answer", "interrupted refresh", "compare", "compare"),
});

test.for([false, true])(
  "findings follow edits, creations, deletions and flag changes (cache: %s)",
  { timeout: 600_000 },
  async (withCache) => {
    const cacheDir = withCache ? temporaryFolder() : undefined;
    const property = fc.asyncProperty(
      fc.nat(cases.length - 1),
      fc.array(step, { minLength: 1, maxLength: 7 }),
      async (which, steps) => {
        const files = { ...cases[which].files };
        const root = temporaryFolder(files);
        const open = (cache?: string) => Analysis.open({ root, trusted: false, cacheDir: cache });
        const followed = await open();
        await followed.refresh();

        const compare = async () => {
          const fresh = await (await open()).refresh();
          expect(await followed.refresh(), cases[which].name).toEqual(fresh);
          if (!withCache) return;
          const cached = await open(cacheDir);
          expect(cached.savedResults() ?? (await cached.refresh())).toEqual(fresh);
          cached.saveResults();
          expect((await open(cacheDir)).savedResults()).toEqual(fresh);
        };

        for (const { edit, numbers, unsaved, then } of steps) {
          let turn = 0;
          const pick = <T>(among: T[]) => among[numbers[turn++ % numbers.length] % among.length];
          const target = pick(Object.keys(files).filter(isCode));
          if (target === undefined) break;
          const [name, text] = EDITS[edit](files, target, pick);
          const path = `${root}/${name}`;
          const asBuffer = unsaved && text !== undefined && isCode(name);
          followed.setBuffer(path, asBuffer ? text : undefined);
          // The disk gets every change, for the fresh runs; the followed analysis hears of a saved one as an editor would say it.
          if (text === undefined) rmSync(path);
          else writeFiles(root, { [name]: text });
          if (text === undefined) Reflect.deleteProperty(files, name);
          else files[name] = text;
          followed.pathsChanged([path]);

          if (then === "quick answer") followed.checkFile(path);
          if (then === "interrupted refresh") {
            const work = followed["analyse"]();
            for (let turns = numbers[3] % 8; turns > 0; turns--) work.next();
          }
          if (then === "compare") await compare();
        }
        await compare();
      },
    );
    await fc.assert(property, { seed: SEED + Number(withCache), numRuns: withCache ? RUNS / 3 : RUNS });
  },
);
