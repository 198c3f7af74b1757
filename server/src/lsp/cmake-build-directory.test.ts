import { utimesSync } from "node:fs";
import { homedir } from "node:os";
import { expect, it, onTestFinished, vi } from "vitest";
import { temporaryFolder } from "../../test/temporary-folder";
import { buildFoldersOf } from "./cmake-build-directory";

it.each([
  ["${workspaceFolder}/build", ["/work/app/build"]],
  ["out", ["/work/app/out"]],
  ["${workspaceRoot}/../${workspaceFolderBasename}-build", ["/work/app-build"]],
  ["${userHome}/builds", [`${homedir()}/builds`]],
  ["${env:BUILDS}/app", ["/fast/app"]],
  ["", []],
  [null, []],
])("expands %s", (setting, folders) => {
  vi.stubEnv("BUILDS", "/fast");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(buildFoldersOf(setting, "/work/app")).toEqual(folders);
});

it("finds the folders that an unknown variable can mean, the newest first", () => {
  const root = temporaryFolder({ "b/gcc.Debug/x": "", "b/gcc.Release/x": "", "b/other/x": "", "b/log.txt": "" });
  utimesSync(`${root}/b/gcc.Debug`, 1, 1);
  expect(buildFoldersOf("b/${buildKit}.${buildType}", root)).toEqual([`${root}/b/gcc.Release`, `${root}/b/gcc.Debug`]);
});
