/** Reads the options of Apple's linker. */
import { nameOfSpelling } from "../tables/listed-symbols";
import { Arguments, joined } from "./draft";
import type { Argument, Draft } from "./draft";

/** Options that mean nothing for symbols, by how many values follow. */
const IDLE: [RegExp, number][] = [
  [/^-(platform_version|sectcreate|sectalign|segprot)$/, 3],
  [/^-(segaddr|rename_segment)$/, 2],
  [/^-(o|arch|(dylib_)?(install_name|current_version|compatibility_version)|\w+_version_min|map|order_file)$/, 1],
  [/^-(headerpad|pagezero_size|image_base|stack_size|object_path_lto|lto_library|cache_path_lto|mllvm|init)$/, 1],
  [/^-(umbrella|client_name|allowable_client|multiply_defined|dependency_info|final_output|dylib_file)$/, 1],
];

export function readLd64Options(items: readonly Argument[], draft: Draft): void {
  const args = new Arguments(items);
  const { facts } = draft;
  const nextName = (): string => nameOfSpelling(args.next().text, { format: "mach-o" });
  draft.state.isWholeArchive = items.some(({ text }) => text === "-all_load");
  for (const argument of args) {
    const { text } = argument;
    const addNext = (kind: "file" | "framework", isWholeArchive: boolean = draft.state.isWholeArchive): void => {
      const value = args.next();
      draft.add(kind, value.text, joined(argument, value, `${text} ${value.text}`), { isWholeArchive });
    };
    const idle = IDLE.find(([pattern]) => pattern.test(text));
    const library = /^-(?:(?:weak|needed|reexport|upward|hidden|lazy)-)?l(.*)/.exec(text);
    if (idle) for (let i = 0; i < idle[1]; i++) args.next();
    else if (!text.startsWith("-")) draft.add("file", text, argument);
    else if (/^-((weak|needed|reexport|upward|lazy)_)?framework$/.test(text)) addNext("framework");
    else if (/^-((weak|needed|reexport|upward|lazy)_library|load_hidden|bundle_loader)$/.test(text)) addNext("file");
    else if (text === "-force_load") addNext("file", true);
    else if (/^-ld_(classic|new)$/.test(text)) continue;
    else if (library) draft.add("library", library[1] || args.next().text, argument);
    else if (text.startsWith("-L")) draft.folders.push(draft.pathOf(text.slice(2) || args.next().text));
    else if (text.startsWith("-F")) draft.frameworkFolders.push(draft.pathOf(text.slice(2) || args.next().text));
    else if (text === "-rpath") draft.runPaths.push(draft.pathOf(args.next().text));
    else if (text === "-syslibroot") draft.sysroot = draft.pathOf(args.next().text);
    else if (text === "-Z") draft.hasDefaultFolders = false;
    else if (text === "-dylib" || text === "-bundle") facts.isShared = true;
    else if (text === "-undefined") facts.allowsUndefined = args.next().text !== "error";
    else if (text === "-r") facts.allowsUndefined = true;
    else if (text === "-dead_strip") facts.dropsUnusedCode = true;
    else if (text === "-export_dynamic") facts.exportsAll = true;
    else if (text === "-flat_namespace") facts.searchesNeeded = true;
    else if (text === "-e") facts.entry = nextName();
    else if (text === "-u") facts.forced.push(nextName());
    else if (text === "-U") facts.optional.push(nextName());
    else if (text === "-alias") {
      facts.forced.push(nextName());
      facts.defined.push(nextName());
    } else if (text === "-filelist" || text === "-alias_list") {
      draft.add("unknown", "odrlint does not read this list", { ...argument, text: `${text} ${args.next().text}` });
    } else if (text === "-exported_symbol") {
      draft.exportRules.push({ pattern: nextName(), effect: "exported" }, { pattern: "*", effect: "hidden" });
    } else if (text === "-unexported_symbol") draft.exportRules.push({ pattern: nextName(), effect: "hidden" });
    else if (/^-(un)?exported_symbols_list$/.test(text)) {
      const form = text.startsWith("-un") ? "unexported-list" : "exported-list";
      draft.exportSources.push({ form, file: draft.pathOf(args.next().text) });
    }
  }
  // Each use is bound to the library that defines it, unless the namespace is flat.
  if (!facts.searchesNeeded) facts.symbolic = "all";
}
