/** What Visual Studio's own `.props` files give every project. They are not read, so it need not be installed. */
import { folderOf, isInside, nameOf, stemOf } from "../../../workspace/paths";

/** Stands for wherever Visual Studio, the Windows SDK and their extensions are installed. No real path has a `<`. */
const TOOLSET = "c:/<Visual Studio>";

export function isInToolset(path: string): boolean {
  return isInside(path, TOOLSET);
}

const FOLDER_PROPERTY =
  /^(vctargetspath\d*|(vc|vctools|vs)install(dir|root)|devenvdir|userrootdir|qtmsbuild|msbuild(tools|bin|extensions)path\d*|(windowssdk|universalcrtsdk|frameworksdk|netfxkits)dir|(vc|windowssdk|universalcrt)_\w*path\w*|(externalinclude|include|library)path)$/;
const VERSION_PROPERTY =
  /^(vctools|msbuild(tools|assembly)?|windowssdk|(windows)?targetplatform|platformtoolset)version$/;

/** Names are in lower case. */
export function toolsetFolder(property: string): string | undefined {
  // Deep enough for a `..\..` to stay inside.
  return FOLDER_PROPERTY.test(property) ? `${TOOLSET}/2022/edition/tools/${property}/` : undefined;
}

export function isToolsetVersion(property: string): boolean {
  return VERSION_PROPERTY.test(property);
}

const CORE_LIBRARIES = "kernel32 user32 gdi32 winspool comdlg32 advapi32 shell32 ole32 oleaut32 uuid odbc32 odbccp32";

/** Set by `Microsoft.Cpp.Default.props` unless they have a value. The version is that of odrlint's built-in macros. */
export const EARLY_DEFAULTS: Readonly<Record<string, string>> = {
  configurationtype: "Application",
  solutiondir: "$(ProjectDir)",
  projectname: "$(MSBuildProjectName)",
  platformname: "$(Platform)",
  configurationname: "$(Configuration)",
  defaultplatformtoolset: "v143",
  corelibrarydependencies: CORE_LIBRARIES.replace(/\w+ ?/g, (name) => `${name.trim()}.lib;`),
};

/** Set by `Microsoft.Cpp.props` unless they have a value. */
export function lateDefaults(platform: string, configurationType: string): Record<string, string> {
  const folder = /^win32$/i.test(platform) ? "$(Configuration)\\" : "$(Platform)\\$(Configuration)\\";
  const suffix = /^static/i.test(configurationType) ? ".lib" : /^dynamic/i.test(configurationType) ? ".dll" : ".exe";
  const target = /^win32$/i.test(platform) ? "x86" : platform.toLowerCase();
  return {
    platformtoolset: "$(DefaultPlatformToolset)",
    platformtarget: target,
    platformshortname: target,
    platformarchitecture: /64/.test(platform) ? "64" : "32",
    outdir: `$(SolutionDir)${folder}`,
    intdir: folder,
    targetname: "$(ProjectName)",
    targetext: suffix,
  };
}

/** `MSBuildProjectName`, `SolutionDir` and their kin. */
export function pathProperties(project: string, solution: string | undefined): Record<string, string> {
  return {
    os: "Windows_NT",
    visualstudioversion: "17.0",
    msbuildprojectfullpath: project,
    msbuildprojectdirectory: folderOf(project),
    msbuildprojectfile: nameOf(project),
    msbuildprojectname: stemOf(project),
    msbuildprojectextension: ".vcxproj",
    projectdir: `${folderOf(project)}/`,
    projectpath: project,
    projectfilename: nameOf(project),
    ...(solution !== undefined && {
      solutiondir: `${folderOf(solution)}/`,
      solutionpath: solution,
      solutionname: stemOf(solution),
      solutionfilename: nameOf(solution),
    }),
  };
}

/** `MSBuildThisFileDirectory` and its kin, which depend on the file that they are written in. */
export function thisFileProperty(property: string, file: string): string | undefined {
  if (!property.startsWith("msbuildthisfile")) return undefined;
  const values = new Map([
    ["", nameOf(file)],
    ["directory", `${folderOf(file)}/`],
    ["fullpath", file],
    ["name", stemOf(file)],
    ["extension", nameOf(file).slice(stemOf(file).length)],
  ]);
  return values.get(property.slice("msbuildthisfile".length));
}
