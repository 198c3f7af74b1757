import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadGrammar } from "../syntax/grammar";

let loading: Promise<void> | undefined;

/** Loads tree-sitter from `grammars/`, which stands some way above both the bundle and this source file. */
export function grammarReady(): Promise<void> {
  if (loading) return loading;
  let folder = __dirname;
  while (!existsSync(join(folder, "grammars/tree-sitter-cpp.wasm"))) {
    if (dirname(folder) === folder) throw new Error("grammars/tree-sitter-cpp.wasm is missing. Run `npm run build`.");
    folder = dirname(folder);
  }
  const read = (name: string): Uint8Array => readFileSync(join(folder, "grammars", name));
  return (loading = loadGrammar({ runtime: read("web-tree-sitter.wasm"), cpp: read("tree-sitter-cpp.wasm") }));
}
