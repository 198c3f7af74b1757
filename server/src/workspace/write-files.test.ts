import * as fs from "node:fs";
import { expect, test, vi } from "vitest";
import { ENCODED_FORMS } from "../../test/saved-forms";
import { temporaryFolder, writeFiles } from "../../test/temporary-folder";
import { encodeRewrites, whyUnwritable, writeTogether } from "./write-files";

vi.mock("node:fs", async (original) => {
  const real = await original<typeof import("node:fs")>();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});

const contentsOf = (root: string) =>
  Object.fromEntries(fs.readdirSync(root).map((name) => [name, fs.readFileSync(`${root}/${name}`, "utf8")]));

test("keeps modes and links, and makes folders", () => {
  const root = temporaryFolder({ "real.h": "old" });
  fs.chmodSync(`${root}/real.h`, 0o750);
  fs.symlinkSync("real.h", `${root}/link.h`);
  writeTogether(
    encodeRewrites([
      { file: `${root}/link.h`, before: "old", after: "new" },
      { file: `${root}/src/a.c`, before: undefined, after: "made" },
    ]),
  );
  expect(fs.readlinkSync(`${root}/link.h`)).toBe("real.h");
  expect(fs.statSync(`${root}/real.h`).mode & 0o777).toBe(0o750);
  expect([fs.readFileSync(`${root}/real.h`, "utf8"), contentsOf(`${root}/src`)]).toEqual(["new", { "a.c": "made" }]);
});

test("code that moves to a new or ASCII file keeps its encoding", () => {
  const { words, save } = ENCODED_FORMS["Shift-JIS"];
  const root = temporaryFolder({ "a.h": save(words), "a.cpp": "x" });
  const rewrites = encodeRewrites([
    { file: `${root}/a.cpp`, before: "x", after: words },
    { file: `${root}/b.cpp`, before: undefined, after: words },
    { file: `${root}/a.h`, before: words, after: "" },
  ]);
  expect(rewrites.map(({ after }) => after)).toEqual([save(words), save(words), save("")]);
});

test.for(["b.h", "c.c"])("writes nothing when %s changed meanwhile", (name) => {
  const root = temporaryFolder({ "a.h": "a", "b.h": "b" });
  const texts = Object.entries({ "a.h": "a", "b.h": "b", "c.c": undefined }).map(([file, before]) => ({
    file: `${root}/${file}`,
    before,
    after: "fixed",
  }));
  const rewrites = encodeRewrites(texts);
  writeFiles(root, { [name]: "theirs" });
  expect(() => encodeRewrites(texts)).toThrow("it changed on disk");
  expect(() => writeTogether(rewrites)).toThrow("it changed on disk");
  expect(contentsOf(root)).toEqual({ "a.h": "a", "b.h": "b", [name]: "theirs" });
});

test("puts the first files back when the last cannot be replaced", async () => {
  const root = temporaryFolder({ "a.h": "a", "b.h": "b" });
  const real = await vi.importActual<typeof fs>("node:fs");
  vi.mocked(fs.renameSync)
    .mockImplementationOnce(real.renameSync)
    .mockImplementationOnce(real.renameSync)
    .mockImplementationOnce(() => {
      throw Object.assign(new Error(), { code: "EBUSY" });
    });
  const rewrites = encodeRewrites([
    { file: `${root}/a.h`, before: "a", after: "A" },
    { file: `${root}/new.c`, before: undefined, after: "N" },
    { file: `${root}/b.h`, before: "b", after: "B" },
  ]);
  expect(() => writeTogether(rewrites)).toThrow("another program has it locked");
  expect(contentsOf(root)).toEqual({ "a.h": "a", "b.h": "b" });
});

test("says why a file may not be written", () => {
  const outside = temporaryFolder({ "o.h": "" });
  const root = temporaryFolder({ "a.h": "", "locked.h": "" });
  fs.chmodSync(`${root}/locked.h`, 0o444);
  fs.mkdirSync(`${root}/shut`, 0o555);
  fs.symlinkSync(outside, `${root}/link`);
  fs.symlinkSync(`${outside}/none.c`, `${root}/dead.c`);
  const why = (name: string) => whyUnwritable(`${root}/${name}`, root);
  expect([why("a.h"), why("new/deep/a.c")]).toEqual([undefined, undefined]);
  expect([why("locked.h"), why("shut/a.c")]).toEqual(["it is read-only", "its folder is read-only"]);
  for (const name of ["link/o.h", "link/new.c"]) expect(why(name)).toBe("it is outside the workspace");
  expect(why("dead.c")).toBe("a symbolic link on its path leads nowhere");
});
