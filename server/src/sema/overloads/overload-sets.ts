/** Narrows a name with hundreds of overloads down to the few that one declaration could match. */
import { has, Is } from "../../syntax/facts";
import { addTo } from "../../workspace/collections";
import { compareEntities, isTemplated } from "../entities";
import type { Identity } from "../identity";
import type { Entity } from "../model";
import { FEW_NAMESAKES } from "../namesakes";
import type { SymbolTable } from "../symbol-table";
import { isStandardClass } from "../types/standard-types";
import type { Type } from "../types/type";
import type { Types } from "../types/types";

interface Sorted {
  byKey: Map<string, Entity[]>;
  /** For the keys that were asked for: those of that key, and the keyless. */
  merged: Map<string, Entity[]>;
  /** Those that are too uncertain for a key. */
  keyless: Entity[];
}

/** One way to tell namesakes apart. Two that might be one symbol have the same key, unless one has none. */
class Partition {
  private readonly sorted = new Map<readonly Entity[], Sorted>();

  constructor(private readonly keyOf: (entity: Entity) => string | undefined) {}

  narrow(namesakes: readonly Entity[], entity: Entity): readonly Entity[] {
    const key = namesakes.length > FEW_NAMESAKES ? this.keyOf(entity) : undefined;
    if (key === undefined) return namesakes;
    const { byKey, merged, keyless } = this.sorted.get(namesakes) ?? this.sort(namesakes);
    let near = merged.get(key);
    if (!near) merged.set(key, (near = [...(byKey.get(key) ?? []), ...keyless].sort(compareEntities)));
    return near;
  }

  private sort(namesakes: readonly Entity[]): Sorted {
    const sorted: Sorted = { byKey: new Map(), merged: new Map(), keyless: [] };
    this.sorted.set(namesakes, sorted);
    for (const entity of namesakes) {
      const key = this.keyOf(entity);
      if (key === undefined) sorted.keyless.push(entity);
      else addTo(sorted.byKey, key, entity);
    }
    return sorted;
  }
}

export class Overloads {
  /** Each works on what the one before has left, as the finer ones leave more entities without a key. */
  private readonly partitions = [
    new Partition((entity) => keyOfList(this.parametersOf(entity), keyOfType)),
    new Partition((entity) => keyOfList(this.parametersOf(entity), keyWithArgument)),
    new Partition((entity) => {
      const [first] = isTemplated(entity) ? [] : this.identity.templateArgumentsOf(entity);
      return first && keyWithArgument(first);
    }),
  ];
  private readonly unmangled = new Map<string, boolean>();

  constructor(
    private readonly table: SymbolTable,
    private readonly types: Types,
    private readonly identity: Identity,
  ) {}

  /** The entity's namesakes, itself among them, less some whose parameters or template arguments certainly differ. */
  near(entity: Entity): readonly Entity[] {
    let namesakes = this.table.named(entity.qualifiedName);
    if (namesakes.length > FEW_NAMESAKES)
      for (const partition of this.partitions) namesakes = partition.narrow(namesakes, entity);
    return namesakes;
  }

  /** Whether any namesake has C linkage or an `asm` label, which this one might inherit. */
  mayBeUnmangled({ qualifiedName }: Entity): boolean {
    const namesakes = this.table.named(qualifiedName);
    const known = namesakes.length > FEW_NAMESAKES ? this.unmangled.get(qualifiedName) : undefined;
    const answer = known ?? namesakes.some((other) => other.inExternC || other.declaration.asmLabel !== undefined);
    if (namesakes.length > FEW_NAMESAKES) this.unmangled.set(qualifiedName, answer);
    return answer;
  }

  private parametersOf(entity: Entity): readonly Type[] | undefined {
    const type =
      entity.declaration.kind === "function" && !has(entity.declaration, Is.PerhapsObject) && this.types.of(entity);
    return type && type.kind === "function" ? type.parameters : undefined;
  }
}

function keyOfList(types: readonly Type[] | undefined, keyOf: (type: Type) => string | undefined): string | undefined {
  const keys = types?.map(keyOf);
  return keys?.includes(undefined) ? undefined : keys?.join();
}

/** Tells `Box<A>` from `Box<B>`. Later arguments may be left to their defaults, so only the first counts. */
function keyWithArgument(type: Type): string | undefined {
  if (type.kind === "pointer" || type.kind === "reference") return keyWithArgument(type.to);
  if (type.kind === "value") return type.exact ? type.name : undefined;
  const key = keyOfType(type);
  if (key === undefined || (type.kind !== "class" && type.kind !== "outside")) return key;
  const [first] = type.templateArguments;
  if (!first) return type.kind === "class" && !isTemplated(type.entity) ? key : undefined;
  const inner = keyWithArgument(first);
  return inner && `${key}<${inner}`;
}

/** Equal for any two types that might be the same. */
function keyOfType(type: Type): string | undefined {
  if (type.kind === "pointer" || type.kind === "reference") return keyOfType(type.to);
  if (type.kind === "class" || (type.kind === "outside" && isStandardClass(type.name))) return type.name;
  if (type.kind === "builtin") return type.name === "auto" ? undefined : type.name;
  return type.kind === "outside" || type.kind === "unknown" ? undefined : type.kind;
}
