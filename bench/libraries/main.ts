/** `npm run libraries`: compares the reader of libraries with `nm` and `llvm-nm`, and the demangler with `c++filt`. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { compareWithCxxfilt } from "./against-cxxfilt";
import { compareWithNm } from "./against-nm";
import { makeSamples } from "./samples";
import type { Sample } from "./samples";
import { positive } from "../arguments";

const LIBRARY = /\.(so(\.\d[\w.]*)?|a|o)$/;
const NAMES_AT_ONCE = 20_000;

interface Options {
  elf: string[];
  coff: string[];
  shown: number;
}

/** Links are left out, as they lead to files that are listed anyway. */
function librariesIn(folders: readonly string[], format: Sample["format"]): Sample[] {
  return (
    folders
      .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
      .filter((entry) => entry.isFile() && LIBRARY.test(entry.name))
      .map((entry) => join(entry.parentPath, entry.name))
      // The plug-ins of MinGW's own tools, which lie among its libraries, are ELF files.
      .map((path) => ({ path, format: /plugin/.test(path) ? "elf" : format }))
  );
}

function compareFiles(title: string, files: readonly Sample[], names: Set<string>, shown: number): void {
  let [scripts, differing, symbols] = [0, 0, 0];
  for (const { path, format, processor } of files) {
    const result = compareWithNm(path, format, processor);
    if (!result) scripts++;
    symbols += result?.symbols ?? 0;
    // A copy, since a slice would keep its whole table in memory.
    for (const name of result?.mangled ?? []) if (name[0] === "_") names.add(Buffer.from(name).toString());
    if (!result?.differences.length || ++differing > shown) continue;
    console.log(
      `${path}: ${result.differences.length} differences, such as\n  ${result.differences.slice(0, 3).join("\n  ")}`,
    );
  }
  console.log(
    `${title}: ${files.length} files (${scripts} linker scripts), ${symbols} symbols; ${differing} files differ`,
  );
  if (differing > 0) process.exitCode = 1;
}

function compareNames(names: readonly string[], shown: number): void {
  const total = compareWithCxxfilt([]);
  for (let at = 0; at < names.length; at += NAMES_AT_ONCE) {
    const part = compareWithCxxfilt(names.slice(at, at + NAMES_AT_ONCE));
    for (const count of ["same", "abridged", "unchecked"] as const) total[count] += part[count];
    for (const list of ["unread", "different"] as const) total[list].push(...part[list]);
  }
  for (const list of [total.unread, total.different])
    for (const line of list.sort((a, b) => a.length - b.length).slice(0, shown)) console.log(line);
  console.log(
    `${names.length} mangled names: ${total.same} as c++filt reads them, ${total.abridged} abridged, ` +
      `${total.different.length} different, ${total.unread.length} not read, ${total.unchecked} that c++filt cannot read`,
  );
}

function compareAll({ elf, coff, shown }: Options): void {
  const names = new Set<string>();
  const folder = mkdtempSync(join(tmpdir(), "odrlint-"));
  try {
    compareFiles("Made by Clang", makeSamples(folder), names, shown);
  } finally {
    rmSync(folder, { recursive: true });
  }
  compareFiles("COFF", librariesIn(coff, "coff"), names, shown);
  compareFiles("ELF", librariesIn(elf, "elf"), names, shown);
  compareNames([...names], shown);
}

new Command("npm run libraries --")
  .description("Compare the reader of libraries with nm and llvm-nm, and the demangler with c++filt.")
  .option("--elf <folders...>", "where the ELF files are", [
    "/usr/lib/x86_64-linux-gnu",
    "/usr/lib/gcc/x86_64-linux-gnu",
  ])
  .option("--coff <folders...>", "where the COFF files are", [
    "/usr/x86_64-w64-mingw32/lib",
    "/usr/lib/gcc/x86_64-w64-mingw32",
  ])
  .option("--shown <count>", "how many differences of each kind to print", positive, 10)
  .action(compareAll)
  .parse();
