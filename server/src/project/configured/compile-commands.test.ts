import { expect, test } from "vitest";
import { temporaryFolder } from "../../../test/temporary-folder";
import { DEFAULT_SETTINGS } from "../../workspace/settings";
import { Workspace } from "../../workspace/workspace";
import { readCompileCommands } from "./compile-commands";
import { ReadingContext } from "./reading";

test("Windows paths get one spelling, whatever their slashes and the case of the drive letter", () => {
  const entries = [
    { directory: "C:\\my app\\out", file: "..\\a.cpp", command: "cl.exe /I..\\inc /c ..\\a.cpp" },
    { directory: "c:/my app/out", file: "C:/my app/b.cpp", command: 'g++ "-IC:\\my app\\inc" -c "c:\\my app\\b.cpp"' },
    { directory: "D:\\out", file: "C:\\my app\\c.cpp", arguments: ["cl", "/IC:/my app/inc", "C:\\my app\\c.cpp"] },
  ];
  const root = temporaryFolder({ "compile_commands.json": JSON.stringify(entries) });
  const context = new ReadingContext(new Workspace(root, { exclude: [] }), DEFAULT_SETTINGS);
  expect(readCompileCommands(`${root}/compile_commands.json`, context).compilations).toMatchObject(
    ["a", "b", "c"].map((name) => ({ file: `c:/my app/${name}.cpp`, flags: { includeDirs: ["c:/my app/inc"] } })),
  );
});
