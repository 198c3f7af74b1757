import { describe, expect, it } from "vitest";
import { evaluateScript } from "../../../../test/scripts";
import { compiles, vcxproj } from "../../../../test/visual-studio";
import { VISUAL_STUDIO } from "./system";

describe("a project", () => {
  it("finds its sources whatever their slashes and letter case, and adds one", () => {
    const result = evaluateScript(VISUAL_STUDIO, {
      "App.vcxproj": vcxproj(compiles("SRC\\Main.cpp")),
      "src/main.cpp": "",
    });
    const app = result.target("App");
    expect(result.sourcesOf("App")).toEqual(["src/main.cpp"]);
    expect(app.unknowns).toEqual({ sources: [], flags: [], link: [] });
    expect(result.textAt(app.at)).toBe("Application");
    const [edits] = result.editor.addSource(app, `${result.root}/src/new.cpp`);
    expect(result.edited(edits)).toEqual({ "App.vcxproj": vcxproj(compiles("SRC\\Main.cpp", "src\\new.cpp")) });
  });
});
