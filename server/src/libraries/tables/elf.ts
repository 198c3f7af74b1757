/** Reads ELF objects and shared libraries. */
import { stringAt } from "../names/bytes";
import type { ObjectFile, PrebuiltSymbol, SharedLibrary } from "../prebuilt";
import { DynamicSymbols } from "./elf-dynamic-symbols";
import type { GnuHash } from "./elf-dynamic-symbols";
import { ElfLayout } from "./elf-layout";
import { NotReadable } from "./file-range";
import type { FileRange } from "./file-range";
import { ListedSymbols } from "./listed-symbols";

const ET_REL = 1;
const ET_DYN = 3;
const SHT_SYMTAB = 2;
const SHT_DYNSYM = 11;
const PT_LOAD = 1;
const PT_DYNAMIC = 2;

/** The `DT_` values. */
const enum Tag {
  End = 0,
  Needed = 1,
  Hash = 4,
  Strings = 5,
  Symbols = 6,
  StringsSize = 10,
  Soname = 14,
  Rpath = 15,
  RunPath = 29,
  GnuHash = 0x6ffffef5,
  VersionIndexes = 0x6ffffff0,
  VersionsDefined = 0x6ffffffc,
  VersionsNeeded = 0x6ffffffe,
}

/** GCC's mark on an object that holds only its intermediate code. */
export const SLIM_LTO = "__gnu_lto_slim";
export const ONLY_FOR_LTO = "it holds only code for link-time optimisation";
/** The version records do not state their size. Each takes under 40 bytes, and a library has some dozens. */
const VERSIONS_SIZE = 1 << 16;
const SMALLEST_VERSION_RECORD = 16;

export function readElf(file: FileRange, header: Buffer): ObjectFile | SharedLibrary {
  const elf = new ElfLayout(header);
  if (elf.type === ET_REL) return readObject(file, elf);
  if (elf.type === ET_DYN) return readShared(file, elf);
  throw new NotReadable("it is neither an object nor a library");
}

function readObject(file: FileRange, elf: ElfLayout): ObjectFile {
  const sections = elf.sections(file);
  if (sections.length === 0) throw new NotReadable("it is damaged");
  const table = sections.find(({ type }) => type === SHT_SYMTAB);
  const list: PrebuiltSymbol[] = [];
  if (table) {
    const names = sections.at(table.link);
    if (!names) throw new NotReadable("it is damaged");
    const symbols = file.read(table.offset, table.size);
    const strings = file.readText(names.offset, names.size);
    for (let i = 1; i < table.size / elf.symbolSize; i++) {
      if (elf.isLocal(symbols, i)) continue;
      list.push(withVersion(elf.symbolAt(symbols, i, stringAt(strings, elf.nameOffsetOf(symbols, i)))));
    }
  }
  if (list.some(({ name }) => name === SLIM_LTO)) throw new NotReadable(ONLY_FOR_LTO);
  const symbols = new ListedSymbols(list);
  return { kind: "object", format: "elf", processor: elf.processor, symbols, defaultLibraries: [], isImport: false };
}

/** `.symver` writes the version into the name: `f@V1`, or `f@@V2` for the default. */
function withVersion(symbol: PrebuiltSymbol): PrebuiltSymbol {
  const match = /^([^@]+)(@@?)(.+)/.exec(symbol.name);
  return match ? { ...symbol, name: match[1], version: { name: match[3], isDefault: match[2] === "@@" } } : symbol;
}

/** By the dynamic segment, as the loader does, since section headers may have been stripped. */
function readShared(file: FileRange, elf: ElfLayout): SharedLibrary {
  const segments = elf.segments(file);
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  const bytes = file.read(dynamic?.offset ?? 0, dynamic?.size ?? 0);
  const entries: [tag: Tag, value: number][] = [];
  for (let at = 0; at < bytes.length && elf.address(bytes, at) !== Tag.End; at += 2 * elf.width)
    entries.push([elf.address(bytes, at), elf.address(bytes, at + elf.width)]);
  const values = new Map(entries);
  const tableOf = (tag: Tag): FileRange | undefined => {
    const address = values.get(tag);
    if (address === undefined) return undefined;
    const segment = segments.find(
      (each) => each.type === PT_LOAD && address >= each.address && address < each.address + each.size,
    );
    if (!segment) throw new NotReadable("it is damaged");
    return file.part(segment.offset + address - segment.address, segment.address + segment.size - address);
  };

  const [symbolTable, stringTable, hashTable] = [Tag.Symbols, Tag.Strings, Tag.GnuHash].map(tableOf);
  if (!symbolTable || !stringTable) throw new NotReadable("it has no table of dynamic symbols");
  const strings = stringTable.readText(0, values.get(Tag.StringsSize) ?? -1);
  const count = countSymbols(file, elf, tableOf(Tag.Hash), hashTable);
  const symbols = new DynamicSymbols(elf, {
    count,
    symbols: symbolTable.read(0, count * elf.symbolSize),
    strings,
    versionIndexes: tableOf(Tag.VersionIndexes)?.read(0, count * 2),
    versionNames: readVersions(elf, strings, tableOf(Tag.VersionsDefined), tableOf(Tag.VersionsNeeded)),
    hash: hashTable && readGnuHash(elf, hashTable, count),
  });
  const textsOf = (wanted: Tag): string[] =>
    entries.flatMap(([tag, value]) => (tag === wanted ? stringAt(strings, value) : []));
  return {
    kind: "shared",
    format: "elf",
    processor: elf.processor,
    symbols,
    loadName: textsOf(Tag.Soname).at(0),
    needed: textsOf(Tag.Needed),
    reexported: [],
    runPaths: textsOf(values.has(Tag.RunPath) ? Tag.RunPath : Tag.Rpath).flatMap((paths) => paths.split(":")),
  };
}

function countSymbols(file: FileRange, elf: ElfLayout, hash?: FileRange, gnuHash?: FileRange): number {
  const section = elf.sections(file).find(({ type }) => type === SHT_DYNSYM);
  if (section) return Math.floor(section.size / elf.symbolSize);
  if (hash) return elf.word(hash.read(0, 8), 4);
  if (!gnuHash) throw new NotReadable("it has no table of dynamic symbols");
  // The last symbol ends the chain that starts last.
  const { first, buckets, chainsAt } = readBuckets(elf, gnuHash);
  let last = 0;
  for (let at = 0; at < buckets.length; at += 4) last = Math.max(last, elf.word(buckets, at));
  if (last < first) return first;
  const chain = gnuHash.readUpTo(chainsAt + (last - first) * 4, 1 << 16);
  let length = 1;
  while (!(elf.word(chain, (length - 1) * 4) & 1)) length++;
  return last + length;
}

function readBuckets(elf: ElfLayout, table: FileRange): { first: number; buckets: Buffer; chainsAt: number } {
  const header = table.read(0, 16);
  const bucketsAt = 16 + elf.word(header, 8) * elf.width;
  const buckets = table.read(bucketsAt, elf.word(header, 0) * 4);
  return { first: elf.word(header, 4), buckets, chainsAt: bucketsAt + buckets.length };
}

/** Undefined for the table of a library that exports nothing, which may have no chains. */
function readGnuHash(elf: ElfLayout, table: FileRange, count: number): GnuHash | undefined {
  const { first, buckets, chainsAt } = readBuckets(elf, table);
  if (buckets.every((byte) => byte === 0)) return undefined;
  return { first, buckets, chains: table.read(chainsAt, (count - first) * 4) };
}

/** The names of versions by index, from the `Verdef` and `Verneed` lists. */
function readVersions(elf: ElfLayout, strings: string, defined?: FileRange, needed?: FileRange): Map<number, string> {
  const names = new Map<number, string>();
  // A record gives the distance to the next, or 0.
  const recordsOf = (bytes: Buffer, start: number, nextField: number): number[] => {
    const records = [start];
    for (let at = start, step; (step = elf.word(bytes, at + nextField)) !== 0;) {
      if (step < SMALLEST_VERSION_RECORD) throw new NotReadable("it is damaged");
      records.push((at += step));
    }
    return records;
  };
  if (defined) {
    const bytes = defined.readUpTo(0, VERSIONS_SIZE);
    for (const at of recordsOf(bytes, 0, 16))
      names.set(elf.half(bytes, at + 4), stringAt(strings, elf.word(bytes, at + elf.word(bytes, at + 12))));
  }
  if (needed) {
    const bytes = needed.readUpTo(0, VERSIONS_SIZE);
    for (const library of recordsOf(bytes, 0, 12))
      for (const at of recordsOf(bytes, library + elf.word(bytes, library + 8), 12))
        names.set(elf.half(bytes, at + 6), stringAt(strings, elf.word(bytes, at + 8)));
  }
  // These two mean "local" and "global": the second is named after the library itself.
  names.delete(0);
  names.delete(1);
  return names;
}
