import { describe, expect, it } from "vitest";
import { evaluateScript } from "../../../../test/scripts";
import type { FileContents } from "../../../../test/temporary-folder";
import { compiles, sln, tool, vcxproj } from "../../../../test/visual-studio";
import type { WantedLibrary } from "../evaluation";
import { VISUAL_STUDIO } from "./system";

const SOURCES = { "a.cpp": "", "src/m.cpp": "", "src/z.cpp": "" };

function afterAdding(file: string, files: FileContents) {
  const { editor, targets, root, edited } = evaluateScript(VISUAL_STUDIO, { ...files, ...SOURCES });
  const [way] = editor.addSource(targets[0], `${root}/${file}`);
  return edited(way);
}

describe("adding a source", () => {
  it("lists it beside its neighbours, in the project and its filters, and keeps the line ends", () => {
    const entry = (path: string, filter: string) =>
      `\t\t<ClCompile Include="${path}">\n\t\t\t<Filter>${filter}</Filter>\n\t\t</ClCompile>\n`;
    const files = (...paths: string[]) => ({
      "App.vcxproj": vcxproj(compiles(...paths)).replaceAll("\n", "\r\n"),
      "App.vcxproj.filters": `<Project>\n\t<ItemGroup>\n${paths.map((path) => entry(path, path[0])).join("")}\t</ItemGroup>\n</Project>`,
    });
    expect(afterAdding("src/n.cpp", files("a.cpp", "src\\m.cpp", "src\\z.cpp"))).toEqual(
      files("a.cpp", "src\\m.cpp", "src\\n.cpp", "src\\z.cpp"),
    );
  });

  it("escapes what XML and MSBuild would take for syntax", () => {
    const name = "r&d; $(x).cpp";
    const after = afterAdding(name, { "App.vcxproj": vcxproj(compiles("a.cpp")) });
    expect(evaluateScript(VISUAL_STUDIO, after).sourcesOf("App")).toEqual(["a.cpp", name]);
  });

  it("writes in a shared list as that list does", () => {
    const shared = (...names: string[]) =>
      `<Project>\n${compiles(...names.map((name) => `$(MSBuildThisFileDirectory)${name}`))}\n</Project>`;
    const files = { "App.vcxproj": vcxproj('<Import Project="src\\s.vcxitems" />'), "src/s.vcxitems": shared("m.cpp") };
    expect(afterAdding("src/sub/n.cpp", files)).toEqual({ "src/s.vcxitems": shared("m.cpp", "sub\\n.cpp") });
  });

  it("needs no edit for a wildcard, a new group for an empty project, and lifts an exclusion", () => {
    expect(afterAdding("n.cpp", { "App.vcxproj": vcxproj(compiles("*.cpp")) })).toEqual({});
    expect(afterAdding("a.cpp", { "App.vcxproj": vcxproj("  <ItemGroup />") })).toEqual({
      "App.vcxproj": vcxproj(`  <ItemGroup />\n${compiles("a.cpp")}`),
    });
    const item = (lines: string) => vcxproj(`<ItemGroup><ClCompile Include="a.cpp">\n${lines}</ClCompile></ItemGroup>`);
    expect(afterAdding("a.cpp", { "App.vcxproj": item("  <ExcludedFromBuild>true</ExcludedFromBuild>\n") })).toEqual({
      "App.vcxproj": item(""),
    });
  });

  it("turns the precompiled header off for a source that does not include it", () => {
    const project = vcxproj(
      tool("ClCompile", { PrecompiledHeader: "Use", PrecompiledHeaderFile: "pch.h" }) + compiles("a.cpp"),
    );
    const isOff = (text: string) =>
      afterAdding("n.cpp", { "App.vcxproj": project, "n.cpp": text })["App.vcxproj"].includes("NotUsing");
    expect([isOff('#include "n.h"'), isOff('// n\n#include "pch.h"')]).toEqual([true, false]);
  });
});

describe("linking a library", () => {
  function afterLinking(body: string, library: (root: string) => WantedLibrary) {
    const { editor, target, root, edited } = evaluateScript(VISUAL_STUDIO, {
      "s.sln": sln(["App.vcxproj", "core\\Core.vcxproj"]),
      "App.vcxproj": vcxproj(body),
      "core/Core.vcxproj": vcxproj("", "StaticLibrary", "<ProjectGuid>{AB}</ProjectGuid>"),
    });
    const [way] = editor.linkLibrary(target("App"), library(root));
    return edited(way)["App.vcxproj"];
  }
  const glyph = (root: string): WantedLibrary => ({
    kind: "prebuilt",
    name: "glyph",
    file: `${root}/x/lib/glyph.lib`,
    folder: `${root}/x/lib`,
  });

  it("names it, and its folder if that is not searched", () => {
    const folder = { AdditionalLibraryDirectories: "x\\lib" };
    expect(afterLinking(tool("Link", folder), glyph)).toBe(
      vcxproj(tool("Link", { ...folder, AdditionalDependencies: "glyph.lib;%(AdditionalDependencies)" })),
    );
    expect(afterLinking(tool("Link", { AdditionalDependencies: "z.lib" }), glyph)).toBe(
      vcxproj(
        tool("Link", {
          AdditionalDependencies: "glyph.lib;z.lib",
          AdditionalLibraryDirectories: "x\\lib;%(AdditionalLibraryDirectories)",
        }),
      ),
    );
    expect(afterLinking("<ItemDefinitionGroup><Link /></ItemDefinitionGroup>", glyph)).toMatch(
      /<Link>\n.*\n.*glyph\.lib;.*\n<\/Link>/,
    );
  });

  it("refers to a project", () => {
    const reference =
      '    <ProjectReference Include="core\\Core.vcxproj">\n      <Project>{ab}</Project>\n    </ProjectReference>';
    expect(afterLinking(compiles("a.cpp"), () => ({ kind: "target", name: "Core" }))).toBe(
      vcxproj(`${compiles("a.cpp")}\n  <ItemGroup>\n${reference}\n  </ItemGroup>`),
    );
  });
});
