import type { LinkedIndex } from "../link/linked-index";
import { Binding } from "../link/processes/binding";
import type { Barrier } from "../link/processes/binding";
import { DoubledState } from "../link/processes/doubled-state";
import type { Doubled } from "../link/processes/doubled-state";
import { fileOf } from "../sema/entities";
import { isSourceFile } from "../workspace/file-kinds";
import { doubledStateCause } from "./causes";
import { shortName } from "./phrases";
import type { Fault, Rule } from "./rule";

const SOURCES = {
  "ids.c": "static int last;\nint next_id(void) { return ++last; }\n",
  "plugin.c": "int next_id(void);\nint plugin_id(void) { return next_id(); }\n",
  "main.c": "int next_id(void);\nint plugin_id(void);\nint main(void) { return next_id() == plugin_id(); }\n",
};
const script = (kind: string): string =>
  "project(ids C)\nset(CMAKE_POSITION_INDEPENDENT_CODE ON)\n" +
  `add_library(ids ${kind} ids.c)\nadd_library(plugin SHARED plugin.c)\ntarget_link_libraries(plugin PRIVATE ids)\n` +
  "target_link_options(plugin PRIVATE -Wl,--exclude-libs,ALL)\n" +
  "add_executable(app main.c)\ntarget_link_libraries(app plugin ids)\n";

export const stateDuplicated: Rule = {
  info: {
    id: "state-duplicated",
    summary: "An executable and a shared library, or two shared libraries, each use their own copy of one variable.",
    severity: "warning",
    explanation:
      "A static library, a source file or an inline definition that is linked into two modules of one process is in memory " +
      "twice. The loader makes both use the first copy only if both export it. With hidden visibility, a version script, " +
      "`--exclude-libs` or `-Bsymbolic`, and in any DLL, each module keeps its own: a counter counts twice, a singleton is " +
      "made twice, and a mutex guards nothing.\n\n" +
      "Make the library that holds the state a shared one, or define the state in one module and export it from there.",
    silentOn:
      "Constants and variables that nothing changes; copies that the loader merges, or whose functions it replaces with " +
      "another module's; state that one of the two modules is not seen to use; the state of templates; and plug-ins that " +
      "are loaded at run time.",
    bad: { "CMakeLists.txt": script("STATIC"), ...SOURCES },
    good: { "CMakeLists.txt": script("SHARED"), ...SOURCES },
    fixes: [],
  },

  *check(placement, index) {
    for (const doubled of yield* index.service(DoubledState).definedIn(placement)) yield report(doubled, index);
  },

  watchesOtherCode: (placement, index) => index.service(DoubledState).hasSuspects(placement),
};

const BARRIERS: Record<Barrier, (module: string) => string> = {
  visibility: (module) => `${module} has it with hidden visibility`,
  "export-list": (module) => `the export list of ${module} hides it`,
  "exclude-libs": (module) => `${module} is linked with \`--exclude-libs\``,
  symbolic: (module) => `${module} is linked with \`-Bsymbolic\``,
  dll: () => "a DLL shares nothing that it does not import",
};

function report({ variable, holder, uses, barrier, programs }: Doubled, index: LinkedIndex): Fault {
  const file = fileOf(holder);
  const [first, second] = uses.map(({ module }) => module);
  const [ofFirst, ofSecond] = [first, second].map(
    (module) => index.service(Binding).copyIn(module, holder)?.units[0].target,
  );
  const isInSource = isSourceFile(file);
  const library = isInSource && ofFirst === ofSecond ? ofFirst : undefined;
  const name = shortName(variable, index) + (variable === holder ? "" : ` in ${shortName(holder, index)}`);
  const source = library ?? index.fileLabel(file);
  const remedy = library
    ? `Make ${library} a shared library, or link it into only one of them.`
    : isInSource
      ? "Compile the file into only one of them, and export what the other needs."
      : "Define it in a source file of one shared library, and export it from there.";
  return {
    rule: "state-duplicated",
    severity: "warning",
    symbol: index.identity.spell(holder) + (variable === holder ? "" : `::${variable.declaration.name}`),
    message:
      `${first.name} and ${second.name} each use their own ${name}, so neither sees what the other does to it: both ` +
      `${isInSource ? "link" : "include"} ${source}, and ${BARRIERS[barrier.kind](barrier.module.name)}. ${remedy}`,
    cause: doubledStateCause(library, file, index),
    at: index.nameSpan(variable),
    related: uses.map(({ module, user, at }) => ({
      ...index.tokenSpan(user.placement.tokens, at),
      message: `${module.name} reaches its copy from here`,
    })),
    programs,
  };
}
