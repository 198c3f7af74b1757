/** Tests that need an outside tool are skipped, with the reason, where it is absent. In CI its absence is a failure. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import type { TestContext } from "vitest";

export function findTool(name: string): string | undefined {
  const places = isAbsolute(name) ? [name] : (process.env.PATH ?? "").split(delimiter).map((dir) => join(dir, name));
  return places.find((place) => existsSync(place));
}

/** Call first in a test, with commands on the PATH or absolute paths. */
export function requireTools(context: TestContext, ...names: string[]): void {
  const missing = names.filter((name) => !findTool(name));
  skipWithout(context, missing);
}

/** Call first in a test, with the names of Debian packages. A machine without dpkg has none of them. */
export function requirePackages(context: TestContext, ...names: string[]): void {
  const missing = names.filter((name) => !isInstalled(name));
  skipWithout(context, missing);
}

function isInstalled(name: string): boolean {
  // dpkg also knows a package that was removed and left its settings behind.
  const { stdout } = spawnSync("dpkg-query", ["--show", "--showformat=${db:Status-Status}\n", name], {
    encoding: "utf8",
  });
  return /^installed$/m.test(stdout ?? "");
}

function skipWithout(context: TestContext, missing: readonly string[]): void {
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(" and ")}, which this machine does not have`;
  if (process.env.CI) throw new Error(`This test ${reason}, and CI may skip nothing.`);
  console.warn(`Skipped "${context.task.name}": it ${reason}.`);
  context.skip(reason);
}
