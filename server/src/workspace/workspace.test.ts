import { mkdirSync, readdirSync, openSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { analyse } from "../../test/analyse";
import { FUNCTION_IN_HEADER } from "../../test/small-workspaces";
import { temporaryFolder, writeFiles } from "../../test/temporary-folder";
import { Workspace } from "./workspace";
import { WorkspaceError } from "./workspace-error";

// The superuser can read anything, so a refusal has to be staged.
vi.mock("node:fs", async (original) => {
  const real = await original<typeof import("node:fs")>();
  return { ...real, readdirSync: vi.fn(real.readdirSync), openSync: vi.fn(real.openSync) };
});

const open = (root: string, exclude: string[] = []) => new Workspace(root, { exclude });
const short = ({ root }: Workspace, paths: readonly string[]) => paths.map((path) => path.replace(`${root}/`, ""));
const listed = (workspace: Workspace) => short(workspace, workspace.list()).filter((it) => !it.endsWith(".gitignore"));
const empty = (names: string) => Object.fromEntries(names.split(" ").map((name) => [name, ""]));

function rescan(workspace: Workspace, ...names: string[]) {
  const { changed, listingChanged } = workspace.rescan(names.map((name) => `${workspace.root}/${name}`));
  return [short(workspace, changed), listingChanged];
}

describe("listing", () => {
  test("a root that cannot be read is a clear error", () => {
    const root = temporaryFolder({ "a.c": "" });
    expect(() => open(`${root}/none`)).toThrow(WorkspaceError);
    expect(() => open(`${root}/none`)).toThrow(`Cannot read the folder ${root}/none: it does not exist.`);
    expect(() => open(`${root}/a.c`)).toThrow("it is not a folder");
  });

  test("leaves out hidden, package and build folders, but not an in-source build", () => {
    const files = "a.c CMakeCache.txt CMakeFiles/id.c .git/x.c node_modules/x.c out/CMakeCache.txt out/gen/g.h";
    const workspace = open(temporaryFolder(empty(`${files} m/meson-info/i.json m/c.h build/tool.c bazel-out/x.h`)));
    expect(listed(workspace)).toEqual(["CMakeCache.txt", "a.c", "build/tool.c"]);
    expect(workspace.isExcluded(`${workspace.root}/out/gen/g.h`)).toBe(true);
    expect(workspace.isExcluded(`${workspace.root}/new/file.h`)).toBe(false);
    expect(workspace.read(`${workspace.root}/out/gen/g.h`)).toBe("");
  });

  test("follows nested .gitignore files", () => {
    const root = temporaryFolder({
      ".gitignore": "\ufeff*.gen.h\r\n/top.c\r\ntmp/\r\n",
      "lib/.gitignore": "!keep.gen.h\nlocal.c\n",
      ...empty("top.c TOP2.GEN.H local.c a.gen.h lib/top.c lib/keep.gen.h lib/b.gen.h lib/local.c lib/tmp/t.c"),
    });
    expect(listed(open(root))).toEqual(["TOP2.GEN.H", "lib/keep.gen.h", "lib/top.c", "local.c"]);
  });

  test("a repository's rules hold in its subfolder, unless they ignore that folder", () => {
    const repository = temporaryFolder({
      ".gitignore": "*.gen.h\n/vendor/\n",
      ...empty(".git/HEAD src/a.c src/a.gen.h vendor/v.c"),
    });
    expect(listed(open(`${repository}/src`))).toEqual(["a.c"]);
    expect(listed(open(`${repository}/vendor`))).toEqual(["v.c"]);
  });

  test("excludes files and folders by glob", () => {
    const root = temporaryFolder(empty("a.c third/t.c ext/e.c deps/x/d.c src/m.pb.cc src/third/s.c"));
    expect(listed(open(root, ["third", "./ext/", "deps/**", "**/*.pb.cc"]))).toEqual(["a.c", "src/third/s.c"]);
  });

  test("a glob matches an accented letter however either side composes it", () => {
    const root = temporaryFolder(empty("a.c gro\u0308b/x.c caf\u00e9/y.c"));
    expect(listed(open(root, ["gr\u00f6b", "cafe\u0301/*.c"]))).toEqual(["a.c"]);
  });

  test("lists each real file once, whatever the links", () => {
    const outside = temporaryFolder({ "lib/l.h": "l" });
    const root = temporaryFolder({ "src/a.h": "a" });
    const links = { alias: "src", "b.h": "src/a.h", "src/loop": "..", self: "self", up: "..", dead: "none" };
    for (const [name, target] of Object.entries({ ...links, x: `${outside}/lib`, y: `${outside}/lib` })) {
      symlinkSync(target, `${root}/${name}`);
    }
    symlinkSync(outside, `${outside}/lib/back`);
    const workspace = open(root);
    expect(listed(workspace)).toEqual(["src/a.h", "x/l.h"]);
    const aliases = [`${root}/b.h`, `${root}/src/loop/alias/a.h`, `${root}/y/l.h`, `${outside}/lib/l.h`];
    const names = aliases.map((path) => workspace.canonical(path));
    expect(short(workspace, names)).toEqual(["src/a.h", "src/a.h", "x/l.h", "x/l.h"]);
    expect(workspace.isFile(`${root}/self`)).toBe(false);
  });

  test("a linked root keeps the user's spelling", () => {
    const base = temporaryFolder(empty("real/a.h real/.hidden/b.h"));
    symlinkSync("real", `${base}/link`);
    const workspace = open(`${base}/link`);
    expect(workspace.list()).toEqual([`${base}/link/a.h`]);
    expect(workspace.canonical(`${base}/real/.hidden/b.h`)).toBe(`${base}/link/.hidden/b.h`);
    expect(workspace.canonical(`${base}/real/new/c.h`)).toBe(`${base}/link/new/c.h`);
    rmSync(`${base}/real/a.h`);
    expect(workspace.rescan([`${base}/real/a.h`]).changed).toContain(`${base}/link/a.h`);
  });

  test("an unreadable folder is a note, and the rest is listed", async () => {
    const root = temporaryFolder(empty("a/a.c b/b.c"));
    const real = await vi.importActual<typeof import("node:fs")>("node:fs");
    vi.mocked(readdirSync)
      .mockImplementationOnce(real.readdirSync)
      .mockImplementationOnce(() => {
        throw Object.assign(new Error(), { code: "EACCES" });
      });
    const workspace = open(root);
    expect(listed(workspace)).toEqual(["b/b.c"]);
    expect(workspace.notes).toEqual([
      { file: `${root}/a`, message: "This folder was not checked: permission is denied." },
    ]);
  });

  test("an unreadable file is a note, and the rest is checked", async () => {
    const real = await vi.importActual<typeof import("node:fs")>("node:fs");
    onTestFinished(() => void vi.mocked(openSync).mockReset());
    vi.mocked(openSync).mockImplementation((path, flags) => {
      if (String(path).includes("locked.")) throw Object.assign(new Error(), { code: "EACCES" });
      return real.openSync(path, flags);
    });
    const { root, findings, notes } = await analyse({ ...FUNCTION_IN_HEADER, ...empty("locked.cpp locked.h") });
    expect(findings).toMatchObject([{ rule: "function-in-header" }]);
    expect(notes).toMatchObject(
      ["locked.cpp", "locked.h"].map((name) => ({
        file: `${root}/${name}`,
        message: expect.stringContaining("permission is denied"),
      })),
    );
  });

  test("a lone file is listed alone, even where it is ignored", () => {
    const root = temporaryFolder({ ".gitignore": "*.c", ...empty("a.c b.c a.h") });
    const workspace = new Workspace(root, { exclude: [], onlyFile: `${root}/a.c` });
    workspace.setBuffer(`${root}/a.h`, "open");
    expect(listed(workspace)).toEqual(["a.c"]);
    expect([workspace.isExcluded(`${root}/a.c`), workspace.read(`${root}/a.h`)]).toEqual([false, "open"]);
  });

  test("finds a file by the wrong letter case", () => {
    const root = temporaryFolder(empty("Inc/Geo.h inc/other.h"));
    expect(open(root).findIgnoringCase(`${root}/inc/GEO.H`)).toBe(`${root}/Inc/Geo.h`);
    expect(open(root).findIgnoringCase(`${root}/inc/none.h`)).toBeUndefined();
  });

  test("a file that vanishes after the listing says so", () => {
    const workspace = open(temporaryFolder({ "a.c": "" }));
    rmSync(workspace.list()[0]);
    expect(workspace.read(workspace.list()[0])).toBeUndefined();
    expect(workspace.whyUnreadable(workspace.list()[0])).toBe("it does not exist");
  });
});

describe("buffers", () => {
  test("hide the disk under every name, and say whether anything changed", () => {
    const root = temporaryFolder({ "a.h": "disk" });
    symlinkSync("a.h", `${root}/b.h`);
    const workspace = open(root);
    const list = workspace.list();
    expect(workspace.setBuffer(`${root}/a.h`, "disk")).toBe(false);
    expect(workspace.setBuffer(`${root}/b.h`, "typed")).toBe(true);
    expect([workspace.read(`${root}/a.h`), workspace.read(`${root}/b.h`)]).toEqual(["typed", "typed"]);
    expect(workspace.setBuffer(`${root}/a.h`, undefined)).toBe(true);
    expect(workspace.read(`${root}/b.h`)).toBe("disk");
    expect(workspace.list()).toBe(list);
  });

  test("make a file that is not on disk exist", () => {
    const workspace = open(temporaryFolder());
    const file = `${workspace.root}/new/a.c`;
    expect(workspace.isFile(file)).toBe(false);
    expect(workspace.setBuffer(file, "")).toBe(true);
    expect([workspace.isFile(file), workspace.list()]).toEqual([true, [file]]);
    expect(workspace.setBuffer(file, undefined)).toBe(true);
    expect([workspace.isFile(file), workspace.list()]).toEqual([false, []]);
  });

  test("closing one that was saved changes nothing", () => {
    const workspace = open(temporaryFolder({ "a.h": "old" }));
    workspace.setBuffer(`${workspace.root}/a.h`, "new");
    writeFiles(workspace.root, { "a.h": "new" });
    expect(workspace.setBuffer(`${workspace.root}/a.h`, undefined)).toBe(false);
  });
});

describe("rescan", () => {
  test("reports a saved file once, and only if its text differs", () => {
    const workspace = open(temporaryFolder({ "a.h": "1", "b.h": "1", "open.h": "1" }));
    for (const file of workspace.list()) workspace.read(file);
    workspace.setBuffer(`${workspace.root}/open.h`, "typed");
    writeFiles(workspace.root, { "a.h": "2", "b.h": "1", "open.h": "2" });
    expect(rescan(workspace, "a.h", "b.h", "open.h")).toEqual([["a.h"], false]);
    expect(rescan(workspace, "a.h")).toEqual([[], false]);
  });

  test("follows a folder that is renamed, then removed", () => {
    const workspace = open(temporaryFolder({ "old/deep/a.h": "a", "b.h": "" }));
    const { root } = workspace;
    workspace.read(`${root}/old/deep/a.h`);
    renameSync(`${root}/old`, `${root}/new`);
    expect(rescan(workspace, "old", "new")).toEqual([["new/deep/a.h", "old/deep/a.h"], true]);
    expect([workspace.read(`${root}/old/deep/a.h`), workspace.read(`${root}/new/deep/a.h`)]).toEqual([undefined, "a"]);
    rmSync(`${root}/new`, { recursive: true });
    expect(rescan(workspace, "new")).toEqual([["new/deep/a.h"], true]);
  });

  test("reports unlisted files that were probed or read, and no others", () => {
    const outside = temporaryFolder({ "o.h": "1" });
    const workspace = open(temporaryFolder(empty("out/CMakeCache.txt")));
    workspace.isFile(`${workspace.root}/out/gen/config.h`);
    workspace.read(`${outside}/o.h`);
    writeFiles(workspace.root, empty("out/gen/config.h out/gen/a.o"));
    writeFiles(outside, { "o.h": "2" });
    expect(rescan(workspace, "out/gen")).toEqual([["out/gen/config.h"], false]);
    expect(workspace.isFile(`${workspace.root}/out/gen/config.h`)).toBe(true);
    expect(workspace.rescan([outside]).changed).toEqual([`${outside}/o.h`]);
  });

  test("lists anew when a .gitignore or a build folder comes or goes", () => {
    const workspace = open(temporaryFolder({ ".gitignore": "", ...empty("a.c out/b.c") }));
    writeFiles(workspace.root, { ".gitignore": "a.c", "out/CMakeCache.txt": "" });
    expect(rescan(workspace, ".gitignore")[1]).toBe(true);
    expect(listed(workspace)).toEqual([]);
    rmSync(`${workspace.root}/out/CMakeCache.txt`);
    expect(rescan(workspace, "out/CMakeCache.txt")).toEqual([["out/b.c"], true]);
  });

  test("follows links, and a link that is pointed elsewhere", () => {
    const root = temporaryFolder({ "x86/arch.h": "x86", "arm/arch.h": "arm" });
    symlinkSync("x86", `${root}/arch`);
    const workspace = open(root);
    workspace.read(`${root}/arch/arch.h`);
    writeFiles(root, { "x86/arch.h": "x64" });
    expect(rescan(workspace, "x86/arch.h")).toEqual([["arch/arch.h", "x86/arch.h"], false]);
    rmSync(`${root}/arch`);
    symlinkSync("arm", `${root}/arch`);
    expect(rescan(workspace, "arch")[0]).toContain("arch/arch.h");
    expect(workspace.read(`${root}/arch/arch.h`)).toBe("arm");
  });

  test("an open file stays listed when it is removed from disk", () => {
    const workspace = open(temporaryFolder({ "a.h": "" }));
    workspace.setBuffer(`${workspace.root}/a.h`, "typed");
    rmSync(`${workspace.root}/a.h`);
    mkdirSync(`${workspace.root}/folder`);
    expect(rescan(workspace, "a.h", "folder")).toEqual([[], false]);
    workspace.setBuffer(`${workspace.root}/a.h`, undefined);
    expect(workspace.list()).toEqual([]);
  });
});
