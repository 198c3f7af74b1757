/** Reads the exports of a DLL, which MinGW's linker takes in place of an import library. */
import { stringAt } from "../names/bytes";
import type { Architecture, PrebuiltSymbol, SharedLibrary } from "../prebuilt";
import { COFF_PROCESSORS, readSections } from "./coff";
import { NotReadable } from "./file-range";
import type { FileRange } from "./file-range";
import { IMPORT_PREFIX, ListedSymbols, symbolOf } from "./listed-symbols";

const PE32_PLUS = 0x20b;

export function isDll(head: Buffer): boolean {
  return head.toString("latin1", 0, 2) === "MZ";
}

export function readDll(file: FileRange, head: Buffer): SharedLibrary {
  const start = head.readUInt32LE(60);
  const header = file.read(start, 144);
  if (header.toString("latin1", 0, 4) !== "PE\0\0") throw new NotReadable("it is neither an object nor a library");
  const architecture: Architecture = { format: "coff", processor: COFF_PROCESSORS[header.readUInt16LE(4)] ?? "other" };
  const sections = readSections(file, start + 24 + header.readUInt16LE(20), header.readUInt16LE(6));
  const sectionOf = (address: number): (typeof sections)[number] | undefined =>
    sections.find((section) => address >= section.address && address < section.address + section.size);

  const directory = header.readUInt16LE(24) === PE32_PLUS ? 136 : 120;
  const base = header.readUInt32LE(directory);
  const home = sectionOf(base);
  if (!home) throw new NotReadable("it has no table of exports");
  const table = file.read(home.offset + base - home.address, header.readUInt32LE(directory + 4));
  const strings = table.toString("latin1");
  const [addresses, names, ordinals] = [28, 32, 36].map((field) => table.readUInt32LE(field) - base);
  const list: PrebuiltSymbol[] = [];
  for (let i = 0; i < table.readUInt32LE(24); i++) {
    const name = stringAt(strings, table.readUInt32LE(names + i * 4) - base);
    const address = table.readUInt32LE(addresses + table.readUInt16LE(ordinals + i * 2) * 4);
    // An address within the table names another DLL's export.
    const isForwarded = address >= base && address < base + table.length;
    const kind = isForwarded ? "unknown" : sectionOf(address)?.isCode ? "function" : "variable";
    const spelling = architecture.processor === "ia32" && !/^[?@]/.test(name) ? `_${name}` : name;
    list.push(symbolOf(IMPORT_PREFIX + spelling, architecture, { kind }));
    if (kind !== "variable") list.push(symbolOf(spelling, architecture, { kind }));
  }
  const loadName = stringAt(strings, table.readUInt32LE(12) - base);
  const symbols = new ListedSymbols(list);
  return { kind: "shared", ...architecture, symbols, loadName, needed: [], reexported: [], runPaths: [] };
}
