/** Reads a linker script that only names other files. One that lays out memory or assigns symbols is not read. */
import type { LinkerScript, ScriptInput } from "../prebuilt";
import { NotReadable } from "./file-range";

const TOKEN = /\/\*[^]*?(?:\*\/|$)|"[^"]*"|[(),;]|(?:(?!\/\*)[^\s(),;"])+|"/g;
const IDLE_COMMANDS = new Set(["OUTPUT_FORMAT", "OUTPUT_ARCH", "TARGET"]);
const LAYOUT_COMMAND = /^(SECTIONS|MEMORY|PROVIDE|PHDRS|VERSION|ENTRY|EXTERN|INCLUDE|STARTUP)\b|^=$/;

/** Undefined for a text that is no linker script. */
export function readLinkerScript(text: string): LinkerScript | undefined {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !/^(\/\*|[,;]$)/.test(token));
  const inputs: ScriptInput[] = [];
  const searchFolders: string[] = [];
  if (tokens.length === 0 && !text.includes("*/")) return undefined;
  for (let at = 0; at < tokens.length;) {
    const start = at;
    const command = tokens[at++];
    const namesFiles = command === "GROUP" || command === "INPUT";
    if (!(namesFiles || command === "SEARCH_DIR" || IDLE_COMMANDS.has(command)) || tokens[at++] !== "(") {
      if (!tokens.some((token) => LAYOUT_COMMAND.test(token))) return undefined;
      throw new NotReadable("it is a linker script that may define symbols");
    }
    for (let depth = 1; depth > 0; at++) {
      if (at >= tokens.length) throw new NotReadable("it is cut short");
      const name = tokens[at].replace(/^"|"$/g, "");
      if (tokens[at] === ")") depth--;
      else if (tokens[at] === "(") depth++;
      else if (command === "SEARCH_DIR") searchFolders.push(name);
      else if (namesFiles && tokens[at] !== "AS_NEEDED")
        inputs.push({ name, isAsNeeded: depth > 1, group: command === "GROUP" ? start : undefined });
    }
  }
  return { kind: "script", inputs, searchFolders };
}
