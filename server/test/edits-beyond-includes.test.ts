/** An edit can bear on a file that shares no header and no declaration with the edited one. */
import { expect, test } from "vitest";
import { Analysis } from "../src/analysis/analysis";
import "./analyse";
import { temporaryFolder } from "./temporary-folder";

/** The symbols that are reported at first, and after each edit. */
async function symbolsAfter(files: Record<string, string>, edits: [string, string][]): Promise<string[][]> {
  const root = temporaryFolder(files);
  const analysis = await Analysis.open({ root, trusted: false });
  const symbols = async () => (await analysis.refresh())!.findings.map(({ symbol }) => symbol);
  const seen = [await symbols()];
  for (const [name, text] of edits) {
    analysis.setBuffer(`${root}/${name}`, text);
    analysis.pathsChanged([`${root}/${name}`]);
    seen.push(await symbols());
  }
  return seen;
}

test("a use in an importer counts as it comes and goes, and as the export does", async () => {
  const main = (body: string): [string, string] => ["main.cpp", `import maths;\nint main() { return ${body}; }\n`];
  const maths = (line: string): [string, string] => [
    "maths.cppm",
    `export module maths;\nexport int one() { return 1; }\n${line}\n`,
  ];
  const files = Object.fromEntries([main("one()"), maths("export int two();")]);
  const edits = [main("two()"), maths("int two();"), maths("export int two();"), main("one()")];
  expect(await symbolsAfter(files, edits)).toEqual([[], ["two()"], [], ["two()"], []]);
});

test("an undeclared call in C fails once its definition goes", async () => {
  const files = { "main.c": "int main(void) { return grow(); }\n", "list.c": "int grow(void) { return 0; }\n" };
  const edits: [string, string][] = [
    ["list.c", "int shrink(void) { return 0; }\n"],
    ["list.c", files["list.c"]],
  ];
  expect(await symbolsAfter(files, edits)).toEqual([[], ["grow"], []]);
});
