/** Git is the oracle: a workspace lists what `git ls-files` shows as tracked, or as neither tracked nor ignored. */
import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { beforeEach, describe, expect, test } from "vitest";
import { analyseFolder } from "../../../test/analyse";
import { checkAsJson, odrlint } from "../../../test/command";
import { requireTools } from "../../../test/requirements";
import { temporaryFolder, writeFiles } from "../../../test/temporary-folder";
import { relativeTo } from "../paths";
import { Workspace } from "../workspace";

beforeEach((context) => requireTools(context, "git"));

/** With none of the settings of whoever runs the tests. */
function git(cwd: string, command: string): string {
  const settings = ["user.name=a", "user.email=a@example.com", "protocol.file.allow=always", "init.defaultBranch=main"];
  const args = [...settings.flatMap((setting) => ["-c", setting]), ...command.split(" ")];
  return execFileSync("git", args, { cwd, encoding: "utf8", env: { PATH: process.env.PATH }, stdio: "pipe" });
}

function repository(files: Record<string, string>, ...commands: string[]): string {
  const root = temporaryFolder(files);
  for (const command of ["init", ...commands]) git(root, command);
  return root;
}

const empty = (names: string): Record<string, string> => Object.fromEntries(names.split(" ").map((name) => [name, ""]));
const isSource = (path: string): boolean => path.endsWith(".c");
const open = (root: string): Workspace => new Workspace(root, { exclude: [] });
const sourcesOf = (workspace: Workspace): string[] =>
  workspace
    .list()
    .filter(isSource)
    .map((file) => relativeTo(workspace.root, file));
const listed = (root: string): string[] => sourcesOf(open(root));
const seenByGit = (root: string): string[] =>
  git(root, "ls-files -z --cached --others --exclude-standard").split("\0").filter(isSource).sort();

const OVERLAY = { ".gitignore": "debug/\n", ...empty("main.c debug/kept.c debug/junk.c debug/deep/junk.c") };

test("any ignore files and tracked files give what git gives, from the top and from a subfolder", () => {
  const folders = ["", "a/", "b/", "a/a/", "a/b/", "b/a/", "a/b/a/"];
  const sources = folders.flatMap((folder) => [`${folder}x.c`, `${folder}y.c`]);
  const globs = "a a/ b/ /a /b/ a/b b/a/ * */ /* *.c x.c /x.c a/* a/** **/b **/a/x.c a/**/y.c [xb]* ?.c".split(" ");
  const patterns = fc.array(fc.tuple(fc.constantFrom("", "!"), fc.constantFrom(...globs)), { maxLength: 3 });
  const ignoreFiles = [".git/info/exclude", ...["", "a/", "b/", "a/b/"].map((folder) => `${folder}.gitignore`)];
  const root = repository(empty(sources.join(" ")));
  fc.assert(
    fc.property(
      fc.tuple(...ignoreFiles.map(() => patterns)),
      fc.subarray(sources, { maxLength: 3 }),
      (lists, added) => {
        lists.forEach((list, i) =>
          writeFiles(root, { [ignoreFiles[i]]: list.map((line) => line.join("")).join("\n") }),
        );
        rmSync(`${root}/.git/index`, { force: true });
        if (added.length > 0) git(root, `add -f ${added.join(" ")}`);
        expect(listed(root)).toEqual(seenByGit(root));
        // An untracked file shows only where the folder is not ignored.
        if (git(`${root}/a`, "ls-files --others --exclude-standard") !== "")
          expect(listed(`${root}/a`)).toEqual(seenByGit(`${root}/a`));
      },
    ),
    { seed: Number(process.env.ODRLINT_TEST_SEED ?? 1), numRuns: Number(process.env.ODRLINT_TEST_RUNS ?? 120) },
  );
});

describe("the index", () => {
  const LONG = `debug/${"long".repeat(50)}.c`;
  const FILES = { ...OVERLAY, ...empty(`${LONG} debug/größe.c debug/grün.c debug/later.c`) };
  const ADD = `add -f main.c debug/kept.c ${LONG} debug/größe.c debug/grün.c`;

  test.for([
    [2, []],
    [3, ["add -f --intent-to-add debug/later.c"]],
    [4, ["add -f --intent-to-add debug/later.c", "update-index --index-version 4"]],
  ] as const)("is read in version %i", ([version, commands]) => {
    const root = repository(FILES, ADD, "commit -m first", ...commands);
    expect(readFileSync(`${root}/.git/index`).readUInt32BE(4)).toBe(version);
    expect(listed(root)).toEqual(seenByGit(root));
    expect(listed(root)).toContain("debug/grün.c");
  });

  test("is read with SHA-256 names", () => {
    const root = temporaryFolder(OVERLAY);
    for (const command of ["init --object-format=sha256", "add -f debug/kept.c"]) git(root, command);
    expect(listed(root)).toEqual(["debug/kept.c", "main.c"]);
  });

  test("is read when it is split, less what was removed since", () => {
    const many = Array.from({ length: 300 }, (_, i) => `debug/${i < 200 ? "gone" : "stays"}/${i}.c`);
    const split = [
      "config splitIndex.maxPercentChange 100",
      "add -f debug/gone debug/stays",
      "update-index --split-index",
    ];
    const since = [
      "rm -rf --cached debug/gone debug/stays/250.c",
      "add -f debug/kept.c",
      "add -f --chmod=+x debug/stays/299.c",
    ];
    const root = repository({ ...OVERLAY, ...empty(many.join(" ")) }, ...split, ...since);
    expect(readFileSync(`${root}/.git/index`, "latin1")).not.toContain("stays");
    expect(listed(root)).toEqual(seenByGit(root));
    expect(listed(root)).toHaveLength(101);
  });

  test("gets a note when it is damaged, wherever that is, and the patterns alone decide", () => {
    const root = repository(OVERLAY, "add -f debug/kept.c");
    const whole = readFileSync(`${root}/.git/index`);
    const flipped = (at: number): Uint8Array => whole.map((byte, i) => (i === at ? byte ^ 0x41 : byte));
    for (let at = 0; at < whole.length; at++) {
      for (const damaged of [whole.subarray(0, at), flipped(at)]) {
        writeFileSync(`${root}/.git/index`, damaged);
        const workspace = open(root);
        expect(sourcesOf(workspace)).toEqual(["main.c"]);
        expect(workspace.notes.map(({ message }) => message)).toEqual([
          expect.stringMatching(/^Git's index was not read: it (is damaged|has version \d+)/),
        ]);
      }
    }
  });

  test("needs no checksum, and then is not believed about how long it is", () => {
    const root = repository(OVERLAY, "add -f debug/kept.c");
    const index = readFileSync(`${root}/.git/index`);
    writeFileSync(`${root}/.git/index`, index.fill(0, index.length - 20));
    expect(listed(root)).toEqual(["debug/kept.c", "main.c"]);
    writeFileSync(`${root}/.git/index`, index.fill(0xff, 8, 12));
    expect(open(root).notes[0].message).toContain("it is damaged");
  });

  test("gets no note before the first file is added", () => {
    expect(open(repository(OVERLAY)).notes).toEqual([]);
  });
});

describe("where the repository is", () => {
  test("a linked work tree has its own index, and the repository's exclude file", () => {
    const main = repository(OVERLAY, "add -f .gitignore main.c debug/kept.c", "commit -m first");
    const linked = `${temporaryFolder()}/linked`;
    git(main, `worktree add ${linked}`);
    writeFiles(main, { ".git/info/exclude": "scratch.c" });
    writeFiles(linked, empty("scratch.c debug/junk.c debug/new.c"));
    git(linked, "add -f debug/new.c");
    expect(listed(linked)).toEqual(["debug/kept.c", "debug/new.c", "main.c"]);
  });

  test("a submodule follows its own rules, even in an ignored folder, where a mere clone is left out", () => {
    const library = repository(OVERLAY, "add -f .gitignore main.c debug/kept.c", "commit -m first");
    const root = repository(
      { ".gitignore": "deps/\nnew.c\n" },
      `submodule add -f ${library} deps/lib`,
      `clone ${library} deps/clone`,
    );
    writeFiles(root, empty("new.c deps/lib/new.c deps/lib/debug/junk.c"));
    expect(listed(root)).toEqual(["deps/lib/debug/kept.c", "deps/lib/main.c", "deps/lib/new.c"]);
  });

  test("a `.git` file that leads nowhere gets a note", () => {
    const workspace = open(temporaryFolder({ ...OVERLAY, ".git": "gitdir: ../gone\n" }));
    expect(sourcesOf(workspace)).toEqual(["main.c"]);
    expect(workspace.notes[0].message).toContain("Git's index was not read: it does not exist.");
  });

  test("a root that is a link belongs to the repository that it leads into", () => {
    const root = repository({ ".gitignore": "*.c", ...empty("src/kept.c src/junk.c") }, "add -f src/kept.c");
    const link = `${temporaryFolder()}/link`;
    symlinkSync(`${root}/src`, link);
    expect(listed(link)).toEqual(["kept.c"]);
  });

  test("letter case counts as the repository says", () => {
    const root = repository({ ...OVERLAY, ".gitignore": "Debug/" }, "add debug/kept.c");
    expect(listed(root)).toHaveLength(4);
    git(root, "config core.ignoreCase true");
    expect(listed(root)).toEqual(["debug/kept.c", "main.c"]);
  });
});

describe("findings", () => {
  const PROGRAM = JSON.stringify({ programs: { app: ["**/*.c"] } });
  const TWICE = {
    ".odrlint.json": PROGRAM,
    "src/.odrlint.json": PROGRAM,
    ".gitignore": "log/\n",
    "src/main.c": "int n = 1;\nint main(void) { return n; }\n",
    "src/log/n.c": "int n = 2;\n",
  };

  test.for(["", "/src"])(
    "follow `git add` and `git rm` in the workspace '%s', in Restricted Mode",
    async (subfolder) => {
      const root = repository(TWICE);
      const { analysis, findings } = await analyseFolder(root + subfolder, { trusted: false });
      const rulesAfter = async (command: string): Promise<string[]> => {
        git(root, command);
        analysis.pathsChanged([`${root}/.git/index`]);
        return (await analysis.refresh()).findings.map(({ rule }) => rule);
      };
      expect(findings).toEqual([]);
      expect(analysis.watchedOutside().includes(`${root}/.git/index`)).toBe(subfolder !== "");
      expect(await rulesAfter("add -f src/log/n.c")).toEqual(["duplicate-definition"]);
      expect(await rulesAfter("rm -f --cached src/log/n.c")).toEqual([]);
      git(root, "add src/main.c");
      expect(analysis.pathsChanged([`${root}/.git/index`])).toBe(false);
    },
  );

  test("the note on a damaged index goes when the index is made anew", async () => {
    const root = repository(TWICE);
    writeFiles(root, { ".git/index": "?" });
    const { analysis, notes } = await analyseFolder(root);
    expect(notes.map(({ file }) => file)).toEqual([`${root}/.git/index`]);
    rmSync(`${root}/.git/index`);
    analysis.pathsChanged([`${root}/.git/index`]);
    expect((await analysis.refresh()).notes).toEqual([]);
  });

  test("are not taken from the cache after `git add`", () => {
    const root = repository(TWICE);
    const cache = { ODRLINT_CACHE_DIR: temporaryFolder() };
    expect(odrlint(root, ["check"], cache).status).toBe(0);
    git(root, "add -f src/log/n.c");
    expect(odrlint(root, ["check"], cache).status).toBe(1);
  });

  test("are found without running what the repository's config names", () => {
    const root = repository(TWICE, "add -f .");
    writeFileSync(`${root}/.git/monitor`, `#!/bin/sh\ntouch ${root}/ran\n`, { mode: 0o755 });
    git(root, `config core.fsmonitor ${root}/.git/monitor`);
    expect(checkAsJson(root).findings).toHaveLength(1);
    expect(existsSync(`${root}/ran`)).toBe(false);
    git(root, "ls-files");
    expect(existsSync(`${root}/ran`)).toBe(true);
  });
});
