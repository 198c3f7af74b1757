/** Keeps compilers' answers between runs. A cache that is damaged or cannot be written costs only time. */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Toolchain } from "../description";
import { PROBE_VARIABLES, probeInput, type Probe } from "./probe";

function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

/** `stamp` changes with the compiler's file. */
export function cacheFileOf(cacheDir: string, probe: Probe, stamp: string): string {
  const variables = PROBE_VARIABLES.map((name) => process.env[name]);
  const key = JSON.stringify([probe.compiler, stamp, probe.language, probe.flags, variables]);
  return join(cacheDir, "compilers", hashOf(key + probeInput(probe.language)));
}

/** An entry is the hash of its JSON, a line break, and that JSON. */
export function readCachedToolchain(file: string): Toolchain | undefined {
  try {
    const [hash, json] = readFileSync(file, "utf8").split("\n");
    return hash === hashOf(json) ? (JSON.parse(json) as Toolchain) : undefined;
  } catch {
    return undefined;
  }
}

export function writeCachedToolchain(file: string, toolchain: Toolchain): void {
  const json = JSON.stringify(toolchain);
  const draft = `${file}.${process.pid}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, `${hashOf(json)}\n${json}`);
    renameSync(draft, file);
  } catch {
    // The next run asks the compiler again.
  }
}
