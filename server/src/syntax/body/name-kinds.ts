/** What names mean at the point that a parse has reached: the code's own locals first, and then what lookup knows. */
import type { Name } from "../names";
import type { NameKind, NameOracle } from "./tree";

export class NameKinds {
  private readonly locals = new Map<string, NameKind | undefined>();
  /** Each local in scope, with what its name meant before it. */
  private readonly hidden: [string, NameKind | undefined][] = [];

  constructor(private readonly oracle: NameOracle) {}

  of(name: Name, afterAccess: boolean = false): NameKind {
    const local = name.global || afterAccess ? undefined : this.locals.get(name.parts[0].text);
    if (local && name.parts.length === 1) return local;
    // Only a type or a namespace can stand before `::`, so a local value hides nothing there.
    return local && local !== "value" ? "unknown" : this.oracle(name, afterAccess);
  }

  declare(name: string, kind: NameKind): void {
    this.hidden.push([name, this.locals.get(name)]);
    this.locals.set(name, kind);
  }

  /** Opens a scope. Returns what `leave` needs to close it. */
  enter(): number {
    return this.hidden.length;
  }

  leave(scope: number): void {
    for (let last; this.hidden.length > scope && (last = this.hidden.pop());) this.locals.set(last[0], last[1]);
  }
}

export function isType(kind: NameKind): boolean {
  return kind === "type" || kind === "type-template";
}
