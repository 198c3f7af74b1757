/** A shared library's symbols, found through its own hash table as the loader finds them: no other name is decoded. */
import { fromBytes, stringAt, toBytes } from "../names/bytes";
import type { PrebuiltSymbol, SymbolTable } from "../prebuilt";
import type { ElfLayout } from "./elf-layout";
import { canBeLinkedTo } from "./listed-symbols";

/** `DT_GNU_HASH` without its Bloom filter. A bucket holds a symbol's index, and `chains` a hash for each from `first` on. */
export interface GnuHash {
  first: number;
  buckets: Buffer;
  chains: Buffer;
}

/** The reader has checked that the tables are long enough for `count` symbols. */
export interface DynamicTables {
  count: number;
  symbols: Buffer;
  strings: string;
  versionIndexes: Buffer | undefined;
  versionNames: ReadonlyMap<number, string>;
  hash: GnuHash | undefined;
}

const VERSYM_HIDDEN = 0x8000;

export class DynamicSymbols implements SymbolTable {
  private needed: PrebuiltSymbol[] | undefined;
  private byName: Map<string, PrebuiltSymbol> | undefined;

  constructor(
    private readonly elf: ElfLayout,
    private readonly tables: DynamicTables,
  ) {}

  defines(name: string): boolean {
    return this.find(name) !== undefined;
  }

  find(name: string): PrebuiltSymbol | undefined {
    const { elf } = this;
    const { hash, count } = this.tables;
    if (!hash) {
      this.byName ??= new Map(this.all().flatMap((symbol) => (isOffered(symbol) ? [[symbol.name, symbol]] : [])));
      return this.byName.get(name);
    }
    const wanted = gnuHashOf(toBytes(name));
    const start = elf.word(hash.buckets, (wanted % (hash.buckets.length / 4)) * 4);
    for (let i = start; i > 0 && i >= hash.first && i < count; i++) {
      const stored = elf.word(hash.chains, (i - hash.first) * 4);
      const symbol = stored >>> 1 === wanted >>> 1 && !elf.isLocal(this.tables.symbols, i) && this.symbolAt(i);
      if (symbol && symbol.name === name && isOffered(symbol)) return symbol;
      // The lowest bit ends a chain.
      if (stored & 1) break;
    }
    return undefined;
  }

  mangledNamesWith(text: string): string[] {
    const { strings } = this.tables;
    const wanted = toBytes(text);
    const names: string[] = [];
    for (let at = strings.indexOf(wanted); at >= 0 && at < strings.length;) {
      const end = strings.indexOf("\0", at) + 1 || strings.length + 1;
      const whole = strings.slice(strings.lastIndexOf("\0", at) + 1, end - 1);
      // A name that ends another is stored once, as `_Z1fv` is in `__wrap__Z1fv`.
      for (let start = whole.indexOf("_Z"); start >= 0; start = whole.indexOf("_Z", start + 2))
        if (whole.includes(wanted, start)) names.push(fromBytes(whole.slice(start)));
      at = strings.indexOf(wanted, end);
    }
    return names;
  }

  needs(): readonly PrebuiltSymbol[] {
    return (this.needed ??= this.decode((index) => !this.elf.isDefined(this.tables.symbols, index)));
  }

  all(): PrebuiltSymbol[] {
    return this.decode(() => true);
  }

  private decode(isWanted: (index: number) => boolean): PrebuiltSymbol[] {
    const found: PrebuiltSymbol[] = [];
    for (let i = 1; i < this.tables.count; i++)
      if (isWanted(i) && !this.elf.isLocal(this.tables.symbols, i)) found.push(this.symbolAt(i));
    return found;
  }

  private symbolAt(index: number): PrebuiltSymbol {
    const { symbols, strings, versionIndexes, versionNames } = this.tables;
    const symbol = this.elf.symbolAt(symbols, index, stringAt(strings, this.elf.nameOffsetOf(symbols, index)));
    const version = versionIndexes ? this.elf.half(versionIndexes, index * 2) : 0;
    const name = versionNames.get(version & ~VERSYM_HIDDEN);
    if (name !== undefined) symbol.version = { name, isDefault: symbol.isDefined && !(version & VERSYM_HIDDEN) };
    return symbol;
  }
}

function isOffered(symbol: PrebuiltSymbol): boolean {
  return canBeLinkedTo(symbol) && symbol.visibility !== "hidden";
}

function gnuHashOf(bytes: string): number {
  let hash = 5381;
  for (let i = 0; i < bytes.length; i++) hash = (Math.imul(hash, 33) + bytes.charCodeAt(i)) | 0;
  return hash >>> 0;
}
