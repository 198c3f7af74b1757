/** Reads the options of GNU ld, which gold, lld and mold share. */
import { Arguments, joined } from "./draft";
import type { Argument, Draft } from "./draft";
import type { InputState, LinkFacts } from "./link-line";

function namesFor<Value>(entries: [names: string, value: Value][]): Map<string, Value> {
  return new Map(entries.flatMap(([names, value]) => names.split(" ").map((name) => [name, value] as const)));
}

/** Long options are listed without their one or two dashes, and keywords after `z:`. */
const STATES = namesFor<Partial<InputState>>([
  ["as-needed", { isAsNeeded: true }],
  ["no-as-needed", { isAsNeeded: false }],
  ["whole-archive", { isWholeArchive: true }],
  ["no-whole-archive", { isWholeArchive: false }],
  ["Bstatic static dn non_shared", { isStatic: true }],
  ["Bdynamic dy call_shared", { isStatic: false }],
  ["end-group )", { group: undefined }],
]);
const FACTS = namesFor<Partial<LinkFacts>>([
  ["shared Bshareable dll", { isShared: true }],
  ["no-undefined z:defs", { allowsUndefined: false }],
  ["z:undefs", { allowsUndefined: true }],
  ["allow-shlib-undefined", { allowsUndefinedInLibraries: true }],
  ["no-allow-shlib-undefined", { allowsUndefinedInLibraries: false }],
  ["unresolved-symbols:ignore-all", { allowsUndefined: true, allowsUndefinedInLibraries: true }],
  ["unresolved-symbols:report-all", { allowsUndefined: false, allowsUndefinedInLibraries: false }],
  ["unresolved-symbols:ignore-in-object-files", { allowsUndefined: true, allowsUndefinedInLibraries: false }],
  ["unresolved-symbols:ignore-in-shared-libs", { allowsUndefined: false, allowsUndefinedInLibraries: true }],
  ["copy-dt-needed-entries add-needed", { searchesNeeded: true }],
  ["gc-sections", { dropsUnusedCode: true }],
  ["no-gc-sections", { dropsUnusedCode: false }],
  ["allow-multiple-definition z:muldefs", { allowsDuplicates: true }],
  ["export-dynamic E export-all-symbols", { exportsAll: true }],
  ["no-export-dynamic", { exportsAll: false }],
  ["Bsymbolic", { symbolic: "all" }],
  ["Bsymbolic-functions Bsymbolic-non-weak-functions", { symbolic: "functions" }],
  ["Bno-symbolic", { symbolic: "none" }],
]);
/** Whatever else is said, the link does not fail for want of a symbol. */
const NEVER_FAILS = /^(r|i|Ur|relocatable|warn-unresolved-symbols|noinhibit-exec)$/;
const LETTERS_WITH_VALUE = "lLeuTzRohmyYfFGAbIOP";
const NAMES_WITH_VALUE = new Set(
  `library library-path entry undefined require-defined script default-script dT just-symbols defsym wrap exclude-libs
  exclude-symbols version-script dynamic-list export-dynamic-symbol export-dynamic-symbol-list unresolved-symbols
  ignore-unresolved-symbol rpath rpath-link sysroot subsystem format output soname Map out-implib output-def plugin
  plugin-opt dynamic-linker init fini Ttext Tdata Tbss Ttext-segment Trodata-segment Tldata-segment section-start
  image-base stack heap hash-style sort-section trace-symbol retain-symbols-file dependency-file oformat auxiliary filter
  major-image-version minor-image-version major-os-version minor-os-version major-subsystem-version
  minor-subsystem-version file-alignment section-alignment mllvm`.split(/\s+/),
);
/** Long options that are often written with one dash, and would else be read as a letter and its value. */
const ONE_DASH_FLAG = /^-(e(h-frame|nable-|mit-|rror-|xport-|xclude-)|un(ique|defined-)|fatal-|lto-)/;

export function readGnuOptions(items: readonly Argument[], draft: Draft): void {
  const args = new Arguments(items);
  const saved: InputState[] = [];
  const stated: Partial<LinkFacts> = {};
  let neverFails = false;
  let isRawData = false;
  for (const argument of args) {
    const { text } = argument;
    if (!text.startsWith("-")) {
      if (isRawData) draft.add("unknown", "it is linked as raw data, under names that the linker makes", argument);
      else if (/\.def$/i.test(text)) draft.exportSources.push({ form: "def", file: draft.pathOf(text) });
      else draft.add("file", text, argument);
      continue;
    }
    const [name, attached] = splitOption(text);
    const takesValue = NAMES_WITH_VALUE.has(name) || (name.length === 1 && LETTERS_WITH_VALUE.includes(name));
    const value = !takesValue ? undefined : attached === undefined ? args.next() : { ...argument, text: attached };
    Object.assign(stated, FACTS.get(value ? `${name}:${value.text}` : name));
    neverFails ||= NEVER_FAILS.test(name);
    if (STATES.has(name)) draft.state = { ...draft.state, ...STATES.get(name) };
    else if (name === "start-group" || name === "(") draft.state = { ...draft.state, group: draft.newGroup() };
    else if (name === "push-state") saved.push(draft.state);
    else if (name === "pop-state") draft.state = { ...(saved.pop() ?? draft.state), group: draft.state.group };
    else if (name === "nostdlib") draft.hasDefaultFolders = false;
    else if (name === "b" || name === "format") isRawData = value?.text === "binary";
    else if (value)
      readValue(name, value.text, joined(argument, value, attached ? text : `${text} ${value.text}`), draft);
  }

  const { facts } = draft;
  const isElf = draft.platform.system !== "windows";
  facts.isShared ||= stated.isShared ?? false;
  facts.allowsUndefined = facts.isShared && isElf;
  facts.allowsUndefinedInLibraries = facts.isShared || !isElf;
  Object.assign(facts, stated, neverFails ? FACTS.get("unresolved-symbols:ignore-all") : {});
}

function splitOption(text: string): [name: string, value: string | undefined] {
  const [, name = "", value] = /^--?([^=]*)(?:=([^]*))?/.exec(text) ?? [];
  const isLong =
    text[1] === "-" || NAMES_WITH_VALUE.has(name) || STATES.has(name) || FACTS.has(name) || ONE_DASH_FLAG.test(text);
  return isLong || text.length <= 2 || !LETTERS_WITH_VALUE.includes(text[1]) ? [name, value] : [text[1], text.slice(2)];
}

function readValue(name: string, value: string, argument: Argument, draft: Draft): unknown {
  const { facts } = draft;
  switch (name) {
    case "l":
    case "library":
      return draft.add("library", value, { ...argument, text: `-l${value}` });
    case "L":
    case "library-path":
      return draft.folders.push(draft.pathOf(value));
    case "sysroot":
      return (draft.sysroot = draft.pathOf(value).replace(/\/$/, ""));
    case "rpath":
    case "rpath-link":
      return draft.runPaths.push(...value.split(/(?<!^[A-Za-z]):/).map((folder) => draft.pathOf(folder)));
    case "T":
    case "dT":
    case "script":
    case "default-script":
      return draft.add("unknown", "it is a linker script that may define symbols", argument);
    case "R":
    case "just-symbols":
      // With anything but a file, `-R` means `-rpath`.
      if (name === "R" && !draft.disk.isFile(draft.pathOf(value))) return readValue("rpath", value, argument, draft);
      return draft.add("unknown", "it takes symbols from another program", argument);
    case "e":
    case "entry":
      return (facts.entry = value);
    case "subsystem":
      return (facts.subsystem = value.split(":")[0].toLowerCase());
    case "u":
    case "undefined":
    case "require-defined":
      return facts.forced.push(value);
    case "defsym":
      return facts.defined.push(value.split("=")[0].trim());
    case "wrap":
      return facts.wrapped.push(value);
    case "ignore-unresolved-symbol":
      return facts.optional.push(value);
    case "exclude-libs":
      return facts.excludedLibraries.push(...value.split(/[,:]/));
    case "exclude-symbols":
      return draft.exportRules.push(...value.split(/[,:]/).map((pattern) => ({ pattern, effect: "hidden" as const })));
    case "export-dynamic-symbol":
      return draft.exportRules.push({ pattern: value, effect: "dynamic" });
    case "version-script":
      return draft.exportSources.push({ form: "version-script", file: draft.pathOf(value) });
    case "dynamic-list":
    case "export-dynamic-symbol-list":
      return draft.exportSources.push({ form: "dynamic-list", file: draft.pathOf(value) });
    default:
      return undefined;
  }
}
