import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import manifest from "../../../package.json";
import { environment } from "../../test/command";
import { requireTools } from "../../test/requirements";
import { FUNCTION_IN_HEADER } from "../../test/small-workspaces";
import { temporaryFolder } from "../../test/temporary-folder";

test("the tarball, installed outside the checkout, checks a workspace", (context) => {
  requireTools(context, "npm");
  // Packing runs `prepare`, which would rewrite dist/ under the other tests; so a copy without it is packed.
  const copy = temporaryFolder();
  for (const name of readdirSync(".")) {
    if (!["node_modules", ".git", ".cache"].includes(name)) cpSync(name, `${copy}/${name}`, { recursive: true });
  }
  writeFileSync(`${copy}/package.json`, JSON.stringify({ ...manifest, scripts: {} }));
  const project = temporaryFolder({ "package.json": "{}" });
  const npm = (cwd: string, ...args: string[]) => execFileSync("npm", [...args, "--silent"], { cwd, encoding: "utf8" });
  npm(project, "install", "--offline", "--no-audit", `${copy}/${npm(copy, "pack").trim()}`);

  const { status, stdout } = spawnSync(`${project}/node_modules/.bin/odrlint`, ["check"], {
    cwd: temporaryFolder(FUNCTION_IN_HEADER),
    env: environment(),
    encoding: "utf8",
  });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^twice\.h:4:5: error: /)]);

  const installed = `${project}/node_modules/odrlint`;
  expect(existsSync(`${installed}/schemas/odrlint.schema.json`)).toBe(true);
  expect(existsSync(`${installed}/server`)).toBe(false);
  const notices = readFileSync(`${installed}/dist/THIRD-PARTY-NOTICES.txt`, "utf8");
  for (const name of ["commander", "ignore", "vscode-languageserver", "web-tree-sitter", "tree-sitter-cpp"]) {
    expect(notices).toMatch(new RegExp(`^${name} \\d.*\\n\\n[^=]*Copyright`, "m"));
  }
});
