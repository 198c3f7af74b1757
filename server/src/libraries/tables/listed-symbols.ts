/** A symbol table that is small, or has no hash table of its own, and so is decoded whole. */
import type { Architecture, PrebuiltSymbol, SymbolTable } from "../prebuilt";

export const IMPORT_PREFIX = "__imp_";

/** See `PrebuiltSymbol.name`. */
export function nameOfSpelling(spelling: string, { format, processor }: Partial<Architecture>): string {
  if (format === "mach-o") return spelling[0] === "_" ? spelling.slice(1) : spelling;
  if (format !== "coff") return spelling.includes("@@") ? spelling.slice(0, spelling.indexOf("@@")) : spelling;
  if (processor !== "ia32") return spelling;
  const prefix = spelling.startsWith(IMPORT_PREFIX) ? IMPORT_PREFIX : "";
  const rest = spelling.slice(prefix.length);
  return rest[0] === "?" ? spelling : prefix + rest.replace(/^[_@]|@@?\d+$/g, "");
}

/** A strong definition of default visibility, unless `facts` says otherwise. */
export function symbolOf(spelling: string, architecture: Architecture, facts: Partial<PrebuiltSymbol>): PrebuiltSymbol {
  const name = nameOfSpelling(spelling, architecture);
  return { name, spelling, isDefined: true, kind: "unknown", binding: "strong", visibility: "default", ...facts };
}

/** Whatever prefix it has. */
export function mayBeMangled(spelling: string): boolean {
  return spelling.includes("_Z") || spelling.includes("?");
}

export function canBeLinkedTo({ isDefined, version }: PrebuiltSymbol): boolean {
  return isDefined && version?.isDefault !== false;
}

export class ListedSymbols implements SymbolTable {
  private mangled: string[] | undefined;
  private byName: Map<string, PrebuiltSymbol> | undefined;

  constructor(private readonly symbols: readonly PrebuiltSymbol[]) {}

  defines(name: string): boolean {
    return this.definitions.has(name);
  }

  find(name: string): PrebuiltSymbol | undefined {
    return this.definitions.get(name);
  }

  mangledNamesWith(text: string): string[] {
    this.mangled ??= [...this.definitions.keys()].filter(mayBeMangled);
    return this.mangled.filter((name) => name.includes(text));
  }

  needs(): PrebuiltSymbol[] {
    return this.symbols.filter((symbol) => !symbol.isDefined);
  }

  all(): readonly PrebuiltSymbol[] {
    return this.symbols;
  }

  private get definitions(): Map<string, PrebuiltSymbol> {
    return (this.byName ??= new Map(this.symbols.filter(canBeLinkedTo).map((symbol) => [symbol.name, symbol])));
  }
}
