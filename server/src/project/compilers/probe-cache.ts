/** Keeps compilers' answers between runs. A cache that is damaged or cannot be written costs only time. */
import { join } from "node:path";
import { hashText } from "../../workspace/observations";
import { readSealed } from "../../workspace/sealed-file";
import type { Toolchain } from "../description";
import { PROBE_VARIABLES, probeInput, type Probe } from "./probe";

/** `stamp` changes with the compiler's file. */
export function cacheFileOf(cacheDir: string, probe: Probe, stamp: string): string {
  const variables = PROBE_VARIABLES.map((name) => process.env[name]);
  const key = JSON.stringify([probe.compiler, stamp, probe.language, probe.flags, variables]);
  return join(cacheDir, "compilers", hashText(key + probeInput(probe.language)));
}

export function readCachedToolchain(file: string): Toolchain | undefined {
  return readSealed(file) as Toolchain | undefined;
}
