/** The time from an edit to its squiggle, and the memory over many edits. */
import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { statOf } from "../../server/src/workspace/listing";
import { median, ODRLINT, printTable, scratchFolder } from "./processes";
import { pathOf, writeSyntheticWorkspace } from "./synthetic";
import { Typist } from "./typist";

export interface EditOptions {
  buildDir?: string;
  edits: number;
  clangd?: string;
  /** The `odrlint.js` of another build. */
  against?: string;
}

const WARM_UP_EDITS = 5;
const KEYSTROKE_MS = 80;

async function odrlintOn(folder: string, file: string, buildDir?: string, odrlint: string = ODRLINT): Promise<Typist> {
  const typist = new Typist([process.execPath, odrlint, "lsp", "--stdio"], folder, file, scratchFolder());
  await typist.open({ settings: { buildDir } });
  await typist.idle();
  return typist;
}

/** One row of the table. Edits come at a typist's pace, so each meets the work that the last one started. */
async function timeEdits(label: string, typist: Typist, edits: number, canIdle: boolean): Promise<string[]> {
  const waits: number[] = [];
  for (let edit = -WARM_UP_EDITS; edit < edits; edit++) {
    const wait = await typist.edit();
    if (edit >= 0) waits.push(wait);
    await pause(KEYSTROKE_MS);
  }
  let settled = "";
  if (canIdle) {
    await typist.idle();
    settled = ((await typist.edit()) + (await typist.idle())).toFixed(0);
  }
  typist.close();
  return [label, median(waits).toFixed(1), Math.max(...waits).toFixed(1), settled];
}

export async function compareEdits(
  folder: string,
  files: string[],
  { buildDir, edits, clangd, against }: EditOptions,
): Promise<void> {
  const rows = [["edit to squiggle, ms", "median", "slowest", "whole workspace"]];
  for (const file of files) {
    const name = relative(folder, file);
    rows.push(await timeEdits(`${name}: odrlint`, await odrlintOn(folder, file, buildDir), edits, true));
    if (against)
      rows.push(
        await timeEdits(`${name}: the other odrlint`, await odrlintOn(folder, file, buildDir, against), edits, true),
      );
    const small = tenFilesAround(folder, file);
    rows.push(
      await timeEdits(
        `${name}: odrlint, with nine other files`,
        await odrlintOn(small, join(small, name)),
        edits,
        true,
      ),
    );
    if (!clangd) continue;
    const typist = new Typist(
      [clangd, "--background-index=false", `--compile-commands-dir=${buildDir ?? folder}`],
      folder,
      file,
      scratchFolder(),
    );
    await typist.open(undefined);
    rows.push(await timeEdits(`${name}: clangd`, typist, edits, false));
  }
  const synthetic = scratchFolder();
  writeSyntheticWorkspace(synthetic, 4);
  rows.push(
    await timeEdits(
      "a synthetic workspace of ten files: odrlint",
      await odrlintOn(synthetic, join(synthetic, `${pathOf(3)}.cpp`)),
      edits,
      true,
    ),
  );
  printTable(rows);
}

/** A copy of the file with the first nine files that it reaches by quoted includes. */
function tenFilesAround(folder: string, file: string): string {
  const small = scratchFolder();
  const chosen = new Set([file]);
  for (const each of chosen) {
    mkdirSync(dirname(join(small, relative(folder, each))), { recursive: true });
    copyFileSync(each, join(small, relative(folder, each)));
    for (const [, name] of readFileSync(each, "utf8").matchAll(/^#include "(.+)"/gm)) {
      const found = [dirname(each), dirname(dirname(each)), folder, join(folder, "include")]
        .map((dir) => join(dir, name))
        .find((path) => statOf(path)?.isFile());
      if (found && chosen.size < 10) chosen.add(found);
    }
  }
  return small;
}

export async function watchMemory(folder: string, file: string, { buildDir, edits }: EditOptions): Promise<void> {
  const typist = await odrlintOn(folder, file, buildDir);
  const rows = [["after edits", "resident MB"]];
  for (let edit = 0; edit <= edits; edit++) {
    if (edit % Math.ceil(edits / 8) === 0) rows.push([String(edit), typist.residentMegabytes().toFixed(0)]);
    await typist.edit();
    if (edit % 50 === 0) await typist.idle();
  }
  typist.close();
  printTable(rows);
}
