import { existsSync, readFileSync } from "node:fs";

/** One that has ended does not count, though in a container nothing may have collected it. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return !existsSync("/proc") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
