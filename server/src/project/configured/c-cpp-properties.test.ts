import { describe, expect, it } from "vitest";
import { buildOf } from "../../../test/build-description";
import { temporaryFolder } from "../../../test/temporary-folder";

const SETTINGS = {
  ".vscode/settings.json": `{ // mine
    "C_Cpp.default.defines": ["A"], "C_Cpp.default.includePath": ["\${workspaceFolder}/inc"], "C_Cpp.default.cppStandard": "c++20" }`,
};

describe("C_Cpp.default", () => {
  it("stands for ${default} and for a field that is left out, and not for one that is empty", () => {
    const properties = JSON.stringify({ configurations: [{ defines: ["${default}", "B"], includePath: [] }] });
    const { defaultFlags } = buildOf(temporaryFolder({ ...SETTINGS, ".vscode/c_cpp_properties.json": properties }));
    expect(defaultFlags["c++"]).toMatchObject({
      macros: [{ name: "A" }, { name: "B" }],
      includeDirs: [],
      standard: 2020,
    });
  });

  it("counts with no c_cpp_properties.json", () => {
    const root = temporaryFolder(SETTINGS);
    const { file, defaultFlags } = buildOf(root);
    expect(file).toBe(`${root}/.vscode/settings.json`);
    expect(defaultFlags["c++"]).toMatchObject({ macros: [{ name: "A" }], includeDirs: [`${root}/inc`] });
  });

  it("is not made up from other settings", () => {
    expect(buildOf(temporaryFolder({ ".vscode/settings.json": '{"C_Cpp.errorSquiggles": "disabled"}' })).origin).toBe(
      "none",
    );
  });
});
