/** Sorts the arguments of `gcc` or `clang` into those that reach the linker and those that the driver keeps. */
import { Arguments, joined } from "./draft";
import type { Argument } from "./draft";

export interface DriverOptions {
  /** In their order. */
  forLinker: Argument[];
  /** An option and its value are joined by `=`. */
  own: string[];
}

const OWN_WITH_VALUE = new RegExp(
  "^-([oxIDUB]|M[FTQ]|i(nclude|macros|system|quote|dirafter|prefix|sysroot|framework)|arch|target|-?specs|" +
    "X(assembler|preprocessor|clang|compiler)|mllvm|-(sysroot|param|config|output))$",
);
const PASSED_WITH_VALUE = new RegExp(
  "^-([lLFTeuz]|T(text|data|bss)|(weak_)?framework|weak_library|force_load|rpath|undefined|install_name|bundle_loader|" +
    "(current|compatibility)_version|(un)?exported_symbols_list|filelist)$",
);
const PASSED =
  /^-([lLFT].|u(?!ndef$|nwindlib).|e(?!mit-|xport|nable-).|z.|weak-l|-entry=|(all_load|dead_strip|flat_namespace|bundle|r)$)/;

export function readDriverOptions(items: readonly Argument[]): DriverOptions {
  const args = new Arguments(items);
  const forLinker: Argument[] = [];
  const own: string[] = [];
  for (const argument of args) {
    const { text } = argument;
    if (text.startsWith("-Wl,")) {
      for (const part of text.slice(4).split(",")) if (part !== "") forLinker.push({ ...argument, text: part });
    } else if (text === "-Xlinker") forLinker.push(args.next());
    else if (OWN_WITH_VALUE.test(text)) own.push(`${text}=${args.next().text}`);
    else if (text === "-l" || text === "-L") {
      const value = args.next();
      forLinker.push(joined(argument, value, text + value.text));
    } else if (PASSED_WITH_VALUE.test(text)) forLinker.push(argument, args.next());
    else if (!text.startsWith("-") || PASSED.test(text)) forLinker.push(argument);
    else own.push(text.replace(/^--(?=(static|shared|coverage|stdlib|rtlib|specs|pie)\b)/, "-"));
  }
  return { forLinker, own };
}

/** The value of the last option that starts with one of these. */
export function valueOf({ own }: DriverOptions, ...prefixes: string[]): string | undefined {
  for (const option of own.toReversed()) {
    const prefix = prefixes.find((each) => option.startsWith(each));
    if (prefix !== undefined) return option.slice(prefix.length);
  }
  return undefined;
}
