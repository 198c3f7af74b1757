import { execFile } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, it, type TestContext } from "vitest";
import { requireTools } from "../../server/test/requirements";
import { FUNCTION_IN_HEADER, HEADER_WITHOUT_SOURCE, TWICE } from "../../server/test/small-workspaces";
import { temporaryFolder } from "../../server/test/temporary-folder";

/** What a user does: waits for the diagnostic, picks a code action on it, waits for it to go, and saves. */
const USER = `
local function wait_for(count)
  local function reached() return #vim.diagnostic.get(0) == count end
  assert(vim.wait(60000, reached, 20), "expected " .. count .. ", and got " .. vim.inspect(vim.diagnostic.get(0)))
end

local ok, failure = pcall(function()
  wait_for(1)
  vim.lsp.buf_request_sync(0, "odrlint/whenIdle", vim.empty_dict(), 60000)
  local shown = vim.diagnostic.get(0)[1]
  io.stdout:write(vim.json.encode({ line = shown.lnum, column = shown.col, message = shown.message }))
  vim.api.nvim_win_set_cursor(0, { shown.lnum + 1, shown.col })
  vim.ui.select = function(items, options, choose)
    for _, item in ipairs(items) do
      if options.format_item(item):find(vim.env.WANTED, 1, true) then return choose(item) end
    end
  end
  vim.lsp.buf.code_action()
  wait_for(0)
  vim.cmd("silent wall")
end)
if not ok then io.stderr:write(tostring(failure)) end
vim.cmd(ok and "qall" or "cquit")
`;

async function fixInNeovim(context: TestContext, files: Record<string, string>, wanted: string) {
  requireTools(context, "nvim");
  const home = temporaryFolder({
    "init.lua": /```lua\n([^]*?)```/.exec(readFileSync("docs/editors.md", "utf8"))![1],
    "user.lua": USER,
    odrlint: `#!/bin/sh\nexec "$NODE" "$BUNDLE" "$@"\n`,
  });
  chmodSync(`${home}/odrlint`, 0o755);
  const root = temporaryFolder(files);
  const running = promisify(execFile)(
    "nvim",
    ["--headless", "-n", "-i", "NONE", "-u", `${home}/init.lua`, "twice.h", "-S", `${home}/user.lua`],
    {
      cwd: root,
      env: {
        HOME: home,
        PATH: home + delimiter + process.env.PATH,
        NODE: process.execPath,
        BUNDLE: resolve("dist/odrlint.js"),
        WANTED: wanted,
      },
    },
  );
  running.child.stdin!.end();
  return { shown: JSON.parse((await running).stdout), read: (name: string) => readFileSync(`${root}/${name}`, "utf8") };
}

it("shows a diagnostic and applies its fix, set up as the manual says", async (context) => {
  const { shown, read } = await fixInNeovim(context, FUNCTION_IN_HEADER, "Make inline");
  expect(shown).toEqual({ line: 3, column: 4, message: expect.stringContaining("multiple definition") });
  expect(read("twice.h")).toContain(`inline ${TWICE}`);
});

it("applies a fix that makes a file", async (context) => {
  const { read } = await fixInNeovim(context, HEADER_WITHOUT_SOURCE, "twice.cpp");
  expect(read("twice.h")).toContain("int twice(int n);");
  expect(read("twice.cpp")).toContain(TWICE);
});
