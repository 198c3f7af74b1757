import { readFileSync } from "node:fs";
import { loadGrammar } from "../syntax/grammar";
import { installedFile } from "./installed-files";

let loading: Promise<void> | undefined;

export function grammarReady(): Promise<void> {
  return (loading ??= loadGrammar({
    runtime: readGrammarFile("web-tree-sitter.wasm"),
    cpp: readGrammarFile("tree-sitter-cpp.wasm"),
  }));
}

function readGrammarFile(name: string): Uint8Array {
  const file = installedFile(`grammars/${name}`);
  if (file === undefined) throw new Error(`grammars/${name} is missing. Run \`npm run build\`.`);
  return readFileSync(file);
}
