/** The floor for any tool that gives tree-sitter whole files: read and parse each once, on one thread, and visit nothing. */
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { Language, Parser } from "web-tree-sitter";
import { hasHeaderSuffix, isSourceFile } from "../../server/src/workspace/file-kinds";
import { Workspace } from "../../server/src/workspace/workspace";

export async function bareParse(folder: string): Promise<void> {
  await Parser.init();
  const parser = new Parser().setLanguage(await Language.load(resolve(__dirname, "../grammars/tree-sitter-cpp.wasm")));
  for (const file of new Workspace(folder, { exclude: [] }).list()) {
    if (isSourceFile(file) || hasHeaderSuffix(file)) parser.parse(readFileSync(file, "utf8"))?.delete();
  }
}
