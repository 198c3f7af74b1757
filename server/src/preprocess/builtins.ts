/** The macros that exist before any file is read, and the text that stands for a unit's flags. */
import type { CompileFlags, Toolchain } from "../project/description";
import { Builtin, plainMacro } from "./macro";
import type { Macro } from "./macro";
import { intern } from "./spellings";

export const BUILT_IN_FILE = "<built-in>";
export const COMMAND_LINE_FILE = "<command line>";

const ALWAYS: Record<string, Builtin> = {
  __LINE__: Builtin.Line,
  __FILE__: Builtin.File,
  __FILE_NAME__: Builtin.File,
  __BASE_FILE__: Builtin.File,
  __COUNTER__: Builtin.Counter,
  __DATE__: Builtin.Constant,
  __TIME__: Builtin.Constant,
  __TIMESTAMP__: Builtin.Constant,
  __has_include: Builtin.HasInclude,
  __has_include_next: Builtin.HasInclude,
  _Pragma: Builtin.Pragma,
  __pragma: Builtin.Pragma,
};

export function builtinMacros(toolchain: Toolchain): Macro[] {
  const featureTests = Object.fromEntries(toolchain.featureTests.map((name) => [name, Builtin.HasFeature]));
  return Object.entries({ ...featureTests, ...ALWAYS }).map(([name, builtin]) => {
    const takesOperand = builtin >= Builtin.HasInclude;
    return {
      ...plainMacro(intern(name), [], BUILT_IN_FILE, 0),
      builtin,
      variadic: takesOperand,
      parameterCount: takesOperand ? 1 : -1,
    };
  });
}

export function commandLineText({ macros }: CompileFlags): string {
  const lines = macros.map(({ name, value }) => (value === undefined ? `#undef ${name}` : `#define ${name} ${value}`));
  // The comment keeps a final backslash in a value from splicing the next line.
  return lines.map((line) => `${line.replace(/[\r\n]/g, " ")} //\n`).join("");
}
