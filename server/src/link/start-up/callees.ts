/** From a call to the code that it runs, in whichever unit that is. */
import { compareEntities } from "../../sema/entities";
import type { Entity, Unit } from "../../sema/model";
import { Semantics } from "../../sema/semantics";
import type { Code, Use } from "../../sema/uses/use";
import { has, Is } from "../../syntax/facts";
import { extended } from "../../workspace/collections";
import type { LinkedIndex } from "../linked-index";

/** A definition, and the unit that compiles it. */
export interface CodeInUnit {
  code: Code;
  unit: Unit;
}

export function codeOf(entity: Entity): CodeInUnit {
  return { code: { entity, bindings: [] }, unit: entity.placement.home };
}

export class Callees {
  private readonly semantics: Semantics;
  private readonly elsewhere = new Map<Entity, CodeInUnit[]>();

  constructor(private readonly index: LinkedIndex) {
    this.semantics = index.service(Semantics);
  }

  /** Of a function of the workspace, what a condition guards is left unread: no start-up question counts it. */
  usesOf({ code, unit }: CodeInUnit): readonly Use[] {
    const { uses, library } = this.semantics;
    return uses.of(library.declares(code.entity) ? code : extended(code, { unguardedOnly: true }), unit).uses;
  }

  /** There are several where programs define the function each in their own way, and none where it is not known. */
  definitionsOf(target: Code, unit: Unit): readonly CodeInUnit[] {
    const { semantics } = this;
    if (has(target.entity.declaration, Is.Weak)) return [];
    const code = semantics.definitions.find(target, unit);
    if (typeof code === "object")
      return [{ code, unit: semantics.unitFor(code.entity, code.bindings, unit, code.parameterTypes !== undefined) }];
    const declared = code === "absent" ? semantics.definitions.declarationOf(target, unit) : undefined;
    return declared?.bindings.length === 0 ? this.inOtherUnits(declared.entity) : [];
  }

  private inOtherUnits(declared: Entity): CodeInUnit[] {
    const { symbols } = this.index;
    let definitions = this.elsewhere.get(declared);
    if (definitions) return definitions;
    const isShared = (each: Entity): boolean => symbols.linkageOf(each) === "external";
    definitions = (isShared(declared) ? symbols.candidatesFor(declared) : [])
      .filter((each) => each.declaration.body && symbols.compare(declared, each) === "same" && isShared(each))
      .sort(compareEntities)
      .map(codeOf);
    this.elsewhere.set(declared, definitions);
    return definitions;
  }
}
