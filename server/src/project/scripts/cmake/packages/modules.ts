/** CMake's standard modules. The commands of those that are known here are always there. */
import { folderOf, stemOf } from "../../../../workspace/paths";
import type { Truth } from "../../truth";
import { option } from "../commands/variables";
import { conditionHolds } from "../conditions";
import { expandArguments } from "../expand";
import { call, runFile } from "../interpreter";
import { parseScript } from "../parser";
import type { Handler, Handlers, Run } from "../run";
import { and, listOf } from "../values";

const KNOWN_MODULES = new RegExp(
  `^(Check(C|CXX|OBJC|OBJCXX|Fortran|)(CompilerFlag|SourceCompiles|SourceRuns|SymbolExists)|${[
    "CheckFunctionExists CheckIncludeFile CheckIncludeFiles CheckIncludeFileCXX CheckIPOSupported CheckLanguage",
    "CheckLibraryExists CheckLinkerFlag CheckPIESupported CheckPrototypeDefinition CheckStructHasMember CheckTypeSize",
    "CheckVariableExists TestBigEndian TestCXXAcceptsFlag CMakeDependentOption CMakeFindDependencyMacro",
    "CMakePackageConfigHelpers CMakeParseArguments CMakePrintHelpers CMakePushCheckState CPack CPackComponent CPackIFW",
    "CTest Dart CTestUseLaunchers ExternalProject FeatureSummary FetchContent FindPackageHandleStandardArgs",
    "FindPackageMessage GenerateExportHeader GNUInstallDirs GoogleTest InstallRequiredSystemLibraries ProcessorCount",
    "SelectLibraryConfigurations WriteBasicConfigVersionFile BundleUtilities",
  ]
    .join(" ")
    .replaceAll(" ", "|")})$`,
);

const INSTALL_FOLDERS = {
  BINDIR: "bin",
  SBINDIR: "sbin",
  LIBEXECDIR: "libexec",
  SYSCONFDIR: "etc",
  SHAREDSTATEDIR: "com",
  LOCALSTATEDIR: "var",
  RUNSTATEDIR: "var/run",
  LIBDIR: "lib",
  INCLUDEDIR: "include",
  DATAROOTDIR: "share",
  DATADIR: "share",
  INFODIR: "share/info",
  LOCALEDIR: "share/locale",
  MANDIR: "share/man",
  DOCDIR: "share/doc",
};

function setInstallFolders(run: Run): void {
  for (const [key, usual] of Object.entries(INSTALL_FOLDERS)) {
    const folder =
      run.text(`CMAKE_INSTALL_${key}`) || (key === "DOCDIR" ? `${usual}/${run.text("PROJECT_NAME")}` : usual);
    run.set(`CMAKE_INSTALL_${key}`, folder, run.cache);
    run.set(`CMAKE_INSTALL_FULL_${key}`, folder[0] === "/" ? folder : `${run.text("CMAKE_INSTALL_PREFIX")}/${folder}`);
  }
}

/** `written` is a module's name, or its path as one of CMake's own modules writes it. Returns whether it is one. */
export function includeStandardModule(run: Run, written: string): boolean {
  const folder = `${run.text("CMAKE_ROOT")}/Modules`;
  const name = folderOf(written) === folder ? stemOf(written) : written;
  if (name === "GNUInstallDirs") setInstallFolders(run);
  else if (name === "CTest" || name === "Dart")
    option(
      run,
      ["BUILD_TESTING", "", "ON"].map((text) => run.item(text)),
    );
  if (KNOWN_MODULES.test(name)) return true;
  if (/^Find(PkgConfig|Threads|Git|OpenMP|Doxygen|Perl|Python\w*)$/.test(name)) {
    call(run, "find_package", [run.item(name.slice("Find".length))], { name, at: run.site, args: [] });
    return true;
  }
  return /^\w+$/.test(name) && run.text("CMAKE_ROOT") !== "" && runFile(run, `${folder}/${name}.cmake`);
}

const dependentOption: Handler = (run, [variable, help, initial, conditions, otherwise]) => {
  if (!otherwise) return;
  const isAvailable = listOf([conditions]).reduce<Truth>((truth, { text }) => {
    const [command] = parseScript("", `holds(${text})`).commands;
    return and(
      truth,
      command ? conditionHolds(run, expandArguments(run, command)) : run.unknown(`the condition \`${text}\``),
    );
  }, true);
  const offer = (): void => option(run, [variable, help, initial]);
  const force = (): void => run.set(variable.text, listOf([otherwise]));
  if (typeof isAvailable !== "boolean") run.branches.either(isAvailable, offer, force);
  else (isAvailable ? offer : force)();
};

/** `bison_target(Name input output)` and the same for flex. */
function addsGenerator(tool: string): Handler {
  return (run, [name, , output]) => {
    if (!output) return;
    const file = run.resolve(output.text, run.directory.binary);
    const header = file.replace(/\.c(\w*)$/, ".h$1");
    run.generated.add(file).add(header);
    run.set(`${tool}_${name.text}_OUTPUTS`, [{ ...output, text: file }]);
    run.set(`${tool}_${name.text}_OUTPUT_SOURCE`, [{ ...output, text: file }]);
    run.set(`${tool}_${name.text}_OUTPUT_HEADER`, header);
  };
}

/** These install, test, document or print, and change nothing that is compiled. */
const IDLE_COMMANDS = [
  "install install_files install_programs install_targets export mark_as_advanced source_group add_dependencies",
  "enable_testing add_test set_tests_properties define_property variable_watch include_regular_expression",
  "make_directory gtest_discover_tests gtest_add_tests catch_discover_tests doctest_discover_tests",
  "configure_package_config_file write_basic_package_version_file write_basic_config_version_file",
  "feature_summary add_feature_info set_package_properties set_package_info cmake_print_variables cmake_print_properties",
  "cpack_add_component cpack_add_component_group cpack_add_install_type cpack_configure_downloads check_pie_supported",
  "find_package_message doxygen_add_docs add_flex_bison_dependency externalproject_add_step externalproject_add_stepdependencies",
].flatMap((line) => line.split(" "));

export const MODULE_COMMANDS: Handlers = {
  ...Object.fromEntries(IDLE_COMMANDS.map((name) => [name, () => undefined])),
  cmake_dependent_option: dependentOption,
  bison_target: addsGenerator("BISON"),
  flex_target: addsGenerator("FLEX"),
  processorcount(run, [variable]) {
    if (variable) run.set(variable.text, run.unknownValue("the number of processors"));
  },
  externalproject_add: (run, args, command) => void call(run, "add_custom_target", args.slice(0, 1), command),
  externalproject_get_property(run, [project, ...names]) {
    for (const { text } of names)
      run.set(text, run.unknownValue(`a folder of the external project \`${project.text}\``));
  },
};
