/** Qt's package and commands. Its own scripts are too large to evaluate on every edit, so pkg-config's files stand in. */
import { stemOf } from "../../../../workspace/paths";
import { addTarget, linkLibraries, withTarget } from "../commands/targets";
import type { Command } from "../parser";
import { buildsForThisMachine } from "../platform";
import type { Handler, Handlers, Run } from "../run";
import { runUnknownCommand } from "../unknown-command";
import { byKeyword, listOf } from "../values";
import type { Argument, Item } from "../values";
import { importPackage } from "./pkg-config";

/** Returns whether all of the modules are installed. */
export function findQt(run: Run, major: string, modules: readonly string[], command: Command): boolean {
  const { packages } = run.context.machine;
  const seen = new Set(["Core", ...modules]);
  let isWhole = buildsForThisMachine(run);
  for (const module of isWhole ? seen : []) {
    const name = `Qt${major}${module}`;
    const [found, flags] = [packages.find(name), packages.flagsOf(name)];
    // A module of tools, such as LinguistTools, has no library.
    const isFound =
      flags !== undefined ||
      run.context.machine
        .under(run.context.machine.libraryFolders)
        .some((folder) => run.context.isFolder(`${folder}/cmake/${name}`));
    run.set(`${name}_FOUND`, isFound ? "1" : "0");
    isWhole &&= isFound;
    if (!found || !flags) continue;
    for (const required of found.requires) if (required.name.startsWith(`Qt${major}`)) seen.add(required.name.slice(3));
    const cflags = [...flags.cflags, ...(major === "5" ? ["-fPIC"] : [])];
    for (const space of [`Qt${major}`, "Qt"]) importPackage(run, `${space}::${module}`, { ...flags, cflags }, command);
    run.set(`${name}_LIBRARIES`, `Qt${major}::${module}`);
    run.set(
      `${name}_INCLUDE_DIRS`,
      run.findTarget(`Qt${major}::${module}`)?.properties.get("INTERFACE_INCLUDE_DIRECTORIES"),
    );
    run.set(`${name}_DEFINITIONS`, flags.cflags.filter((flag) => flag.startsWith("-D")).join(";"));
    for (const each of [name, `Qt${major}`]) run.set(`${each}_VERSION`, found.version);
    run.set(`${name}_VERSION_STRING`, found.version);
  }
  return isWhole;
}

const KEYWORDS = "OPTIONS TARGET DEPENDS PREFIX LANG BASE BIG_RESOURCES OUTPUT_TARGETS FILES";

function generatedFile(run: Run, input: Item, name: string): Item {
  const path = run.resolve(name, run.directory.binary);
  run.generated.add(path);
  return { ...input, text: path };
}

/** Appends a generated file for each input to a variable, or in Qt 6 to a target. */
function wraps(nameFor: (stem: string) => string, isMoc: boolean = false): Handler {
  return (run, [destination, ...args]) => {
    if (!destination) return;
    const groups = byKeyword(run.holes.spread(listOf(args)), KEYWORDS);
    const inputs = [...(groups.get("") ?? []), ...(groups.get("TARGET")?.slice(1) ?? [])];
    const outputs = inputs.map((input) => {
      const output = generatedFile(run, input, nameFor(stemOf(input.text)));
      if (isMoc) run.mocInputs.set(output.text, run.resolve(input.text));
      return output;
    });
    const target = groups.has("FILES") || isMoc ? run.findTarget(destination.text) : undefined;
    if (target) target.properties.append("SOURCES", outputs);
    else run.set(destination.text, [...(run.get(destination.text) ?? []), ...outputs]);
  };
}

function addsTarget(isExecutable: boolean): Handler {
  return (run, args, command) => {
    const target = addTarget(
      run,
      args.filter(({ text }) => text !== "MANUAL_FINALIZATION"),
      command,
      isExecutable,
    );
    const core = [run.item("Qt6::Core")];
    target?.properties.append("LINK_LIBRARIES", core);
  };
}

const setsUnknownFiles: Handler = (run, [variable]) => {
  if (variable && !run.findTarget(variable.text))
    run.set(variable.text, `${run.directory.binary}/${run.unknownValue("a translation")[0].text}.qm`);
};

const COMMANDS: Handlers = {
  wrap_cpp: wraps((stem) => `moc_${stem}.cpp`, true),
  wrap_ui: wraps((stem) => `ui_${stem}.h`),
  add_resources: wraps((stem) => `qrc_${stem}.cpp`),
  add_big_resources: wraps((stem) => `qrc_${stem}.cpp`),
  add_executable: addsTarget(true),
  add_library: addsTarget(false),
  add_translation: setsUnknownFiles,
  create_translation: setsUnknownFiles,
  add_translations: () => undefined,
  finalize_executable: () => undefined,
  finalize_target: () => undefined,
  import_qml_plugins: () => undefined,
  policy: () => undefined,
  generate_deploy_app_script: () => undefined,
  generate_moc(run, [input, output]) {
    if (output) run.mocInputs.set(generatedFile(run, input, output.text).text, run.resolve(input.text));
  },
  standard_project_setup(run) {
    for (const name of ["CMAKE_AUTOMOC", "CMAKE_AUTOUIC"]) if (!run.get(name)) run.set(name, "ON");
  },
  use_modules(run, [target, ...modules], command) {
    const names = modules.map(({ text }) => text).filter((text) => !text.startsWith("LINK_"));
    findQt(run, "5", names, command);
    linkLibraries(run, [target, ...names.map((name) => run.item(`Qt5::${name}`))], command);
  },
  add_qml_module(run, args, command) {
    const keywords =
      "URI VERSION QML_FILES RESOURCES SOURCES RESOURCE_PREFIX IMPORTS DEPENDENCIES OUTPUT_DIRECTORY NO_PLUGIN";
    const sources: Argument[] = byKeyword(args, keywords).get("SOURCES") ?? [];
    withTarget(run, args[0], [], ({ properties }) => properties.append("SOURCES", listOf(sources)));
    // It also generates sources that register the types.
    runUnknownCommand(run, args.slice(0, 1), command);
  },
};

export const QT_COMMANDS: Handlers = Object.fromEntries(
  ["qt", "qt4", "qt5", "qt6"].flatMap((prefix) =>
    Object.entries(COMMANDS).map(([name, handler]) => [`${prefix}_${name}`, handler]),
  ),
);
