/** Runs the bundled command as a user would. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { temporaryFolder } from "./temporary-folder";

export const COMMAND = resolve("dist/odrlint.js");

/** Without the colour settings of whoever runs the tests, and with a cache that is thrown away. */
export function environment(more: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  return { PATH: process.env.PATH, ODRLINT_CACHE_DIR: temporaryFolder(), ...more };
}

export function odrlint(cwd: string, args: string[], env?: NodeJS.ProcessEnv) {
  const options = { cwd, env: environment(env), encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], options);
  return { status, stdout, stderr };
}

export function checkAsJson(root: string, ...args: string[]) {
  const { stdout, stderr } = odrlint(root, ["check", root, "--format", "json", ...args]);
  if (stdout === "") throw new Error(stderr);
  const { findings, notes } = JSON.parse(stdout);
  const places: string[] = findings.map((it) => `${it.file}:${it.line}:${it.column} ${it.severity} ${it.rule}`);
  return { findings, notes, places };
}

/** Every file under a folder, with its bytes as Latin-1. */
export function snapshotOf(root: string): Record<string, string> {
  const names = readdirSync(root, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => statSync(`${root}/${name}`).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(`${root}/${name}`, "latin1")]));
}
