/**
 * The file that Node runs. It loads the bundle of `main.ts` with the bytecode that the build made for it, which spares
 * every run the parsing of two megabytes. V8 turns down bytecode from another version, and then parses as usual.
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

type Bundle = (load: NodeJS.Require, file: string, folder: string) => void;

const bundle = join(__dirname, "main.js");
const bytecode = join(__dirname, `main.${process.platform}-${process.arch}.bytecode`);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
// The build keeps the bundle to ASCII, which is the quickest to read.
const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
(script.runInThisContext() as Bundle)(require, bundle, __dirname);
