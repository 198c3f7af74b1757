/** Narrows a name with hundreds of overloads down to the few that one declaration could match. */
import { has, Is } from "../syntax/facts";
import { FEW_NAMESAKES } from "./crowds";
import { compareEntities } from "./entities";
import type { Entity } from "./model";
import { isStandardClass } from "./types/standard-types";
import type { SymbolTable } from "./symbol-table";
import type { Type } from "./types/type";
import type { Types } from "./types/types";

interface Sorted {
  byKey: Map<string, Entity[]>;
  /** For the keys that were asked for: those of that key, and the keyless. */
  merged: Map<string, Entity[]>;
  /** Those whose parameters are too uncertain for a key. */
  keyless: Entity[];
}

export class Overloads {
  private readonly sorted = new Map<string, Sorted>();
  private readonly unmangled = new Map<string, boolean>();

  constructor(
    private readonly table: SymbolTable,
    private readonly types: Types,
  ) {}

  /** The entity's namesakes, itself among them, less some whose parameters certainly differ. */
  near(entity: Entity): readonly Entity[] {
    const namesakes = this.table.named(entity.qualifiedName);
    const key = namesakes.length > FEW_NAMESAKES ? this.keyOf(entity) : undefined;
    if (key === undefined) return namesakes;
    const { byKey, merged, keyless } = this.sort(entity.qualifiedName);
    let near = merged.get(key);
    if (!near) merged.set(key, (near = [...(byKey.get(key) ?? []), ...keyless].sort(compareEntities)));
    return near;
  }

  /** Whether any namesake has C linkage or an `asm` label, which this one might inherit. */
  mayBeUnmangled({ qualifiedName }: Entity): boolean {
    const namesakes = this.table.named(qualifiedName);
    const known = namesakes.length > FEW_NAMESAKES ? this.unmangled.get(qualifiedName) : undefined;
    const answer = known ?? namesakes.some((other) => other.inExternC || other.declaration.asmLabel !== undefined);
    if (namesakes.length > FEW_NAMESAKES) this.unmangled.set(qualifiedName, answer);
    return answer;
  }

  private sort(qualifiedName: string): Sorted {
    let sorted = this.sorted.get(qualifiedName);
    if (sorted) return sorted;
    this.sorted.set(qualifiedName, (sorted = { byKey: new Map(), merged: new Map(), keyless: [] }));
    for (const entity of this.table.named(qualifiedName)) {
      const key = this.keyOf(entity);
      if (key === undefined) sorted.keyless.push(entity);
      else if (!sorted.byKey.get(key)?.push(entity)) sorted.byKey.set(key, [entity]);
    }
    return sorted;
  }

  private keyOf(entity: Entity): string | undefined {
    const type =
      entity.declaration.kind === "function" && !has(entity.declaration, Is.PerhapsObject) && this.types.of(entity);
    if (!type || type.kind !== "function") return undefined;
    const keys = type.parameters.map(keyOfType);
    return keys.includes(undefined) ? undefined : keys.join();
  }
}

/** Equal for any two types that might be the same. */
function keyOfType(type: Type): string | undefined {
  if (type.kind === "pointer" || type.kind === "reference") return keyOfType(type.to);
  if (type.kind === "class" || (type.kind === "outside" && isStandardClass(type.name))) return type.name;
  if (type.kind === "builtin") return type.name === "auto" ? undefined : type.name;
  return type.kind === "outside" || type.kind === "unknown" ? undefined : type.kind;
}
