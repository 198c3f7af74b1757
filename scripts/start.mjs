// `npm start` checks the demo workspace; `npm start -- DIR [flags]` checks the user's own.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./root.mjs";
import "./set-up.mjs";

const given = process.argv.slice(2);
// The demo's faults are its purpose, so they are no reason for npm to report a failure.
const call = given.length > 0 ? given : [join(ROOT, "test-fixtures/demo"), "--fail-on", "never"];
const { status } = spawnSync(process.execPath, [join(ROOT, "dist/odrlint.js"), "check", ...call], {
  cwd: process.env.INIT_CWD,
  stdio: "inherit",
});
process.exitCode = status ?? 2;
