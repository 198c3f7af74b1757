/** Cache files: JSON under its own hash, written whole or not at all. Whatever goes wrong costs only time. */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { hashText } from "./observations";

/** Undefined if the file is missing, damaged or not of this kind. */
export function readSealed(file: string): unknown {
  try {
    const [hash, json] = readFileSync(file, "utf8").split("\n");
    return hash === hashText(json) ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}

export function writeSealed(file: string, value: unknown): void {
  const draft = `${file}.${process.pid}`;
  try {
    const json = JSON.stringify(value);
    mkdirSync(dirname(file), { recursive: true });
    try {
      writeFileSync(draft, `${hashText(json)}\n${json}`);
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // The next run works the value out again.
  }
}
