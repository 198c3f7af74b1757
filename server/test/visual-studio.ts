/** Visual Studio's files for tests, with the parts that every project has. */

/** `body` stands where property sheets, item definitions and items do. */
export function vcxproj(body: string, type: string = "Application", properties: string = ""): string {
  const configurations = ["Release|x64", "Debug|Win32", "Debug|x64"].map(
    (pair) => `    <ProjectConfiguration Include="${pair}" />\n`,
  );
  return `<?xml version="1.0" encoding="utf-8"?>
<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <ItemGroup Label="ProjectConfigurations">
${configurations.join("")}  </ItemGroup>
  <Import Project="$(VCTargetsPath)\\Microsoft.Cpp.Default.props" />
  <PropertyGroup>
    <ConfigurationType>${type}</ConfigurationType>${properties}
  </PropertyGroup>
  <Import Project="$(VCTargetsPath)\\Microsoft.Cpp.props" />
${body}
  <Import Project="$(VCTargetsPath)\\Microsoft.Cpp.targets" />
</Project>
`;
}

export function compiles(...paths: string[]): string {
  return `  <ItemGroup>\n${paths.map((path) => `    <ClCompile Include="${path}" />\n`).join("")}  </ItemGroup>`;
}

/** The defaults of a tool: `tool("Link", { SubSystem: "Console" })`. */
export function tool(name: string, settings: Record<string, string>): string {
  const lines = Object.entries(settings).map(([key, value]) => `      <${key}>${value}</${key}>\n`);
  return `  <ItemDefinitionGroup>\n    <${name}>\n${lines.join("")}    </${name}>\n  </ItemDefinitionGroup>\n`;
}

/** The projects have the ids `{0}`, `{1}` and so on. */
export function sln(projects: string[], sections: string = ""): string {
  const entries = projects.map((path, id) => `Project("{8BC9CEB8}") = "name", "${path}", "{${id}}"\nEndProject\n`);
  return `Microsoft Visual Studio Solution File, Format Version 12.00\n${entries.join("")}Global\n${sections}EndGlobal\n`;
}
