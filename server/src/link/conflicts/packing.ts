/** Whether `#pragma pack` gives two definitions of a class different layouts. */
import { hasPackPragma, packingOf } from "../../sema/attributes";
import { isField } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import type { Type } from "../../sema/types/type";
import { has, Is } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";
import { mapPair } from "./differences";
import type { Pair } from "./differences";

/** A pointer's, and what is assumed of a type that cannot be seen into. */
const USUAL_ALIGNMENT = 8;
const DEEPEST = 16;

/** The class, or the first class nested in it, that the two pack differently. Their tokens must agree. */
export function differentlyPacked(classes: Pair<Entity>, index: LinkedIndex): Pair<Entity> | undefined {
  const [a, b] = classes;
  if (a.declaration.kind !== "class" || !classes.some(({ placement }) => hasPackPragma(placement))) return undefined;
  const limits = mapPair(classes, (entity) => packingOf(entity) || Infinity);
  // A limit that no member reaches changes nothing.
  if (limits[0] !== limits[1] && alignmentOfClass(a, index, 0) > Math.min(...limits)) return classes;
  const [innerA, innerB] = mapPair([a, b], ({ members }) =>
    members.filter(({ declaration }) => declaration.kind === "class" && declaration.body),
  );
  for (const [i, inner] of innerA.entries()) {
    const found = innerB[i] && differentlyPacked([inner, innerB[i]], index);
    if (found) return found;
  }
  return undefined;
}

function alignmentOfClass(entity: Entity, index: LinkedIndex, depth: number): number {
  if (depth > DEEPEST) return 1;
  const parts = entity.members.map((member) => {
    const { declaration } = member;
    if (has(declaration, Is.Virtual)) return USUAL_ALIGNMENT;
    if (declaration.kind === "class" && declaration.name === "") return alignmentOfClass(member, index, depth + 1);
    return isField(member) ? alignmentOf(index.types.of(member), index, depth) : 1;
  });
  const bases = entity.declaration.bases.map((base) => alignmentOf(index.types.resolve(base, entity), index, depth));
  return [...parts, ...bases].reduce((most, each) => Math.max(most, each), 1);
}

function alignmentOf(type: Type, index: LinkedIndex, depth: number): number {
  if (type.kind === "array") return alignmentOf(type.of, index, depth);
  if (type.kind === "builtin") {
    if (/^((un)?signed )?char$|bool|char8_t/i.test(type.name)) return 1;
    if (/short|char16_t/.test(type.name)) return 2;
    if (/long double|128/.test(type.name)) return 16;
    return /long|double/.test(type.name) ? 8 : 4;
  }
  if (type.kind !== "class") return USUAL_ALIGNMENT;
  const { declaration } = type.entity;
  if (declaration.kind === "enum") return declaration.type ? alignmentOf(index.types.of(type.entity), index, depth) : 4;
  if (!declaration.body) return USUAL_ALIGNMENT;
  return Math.min(alignmentOfClass(type.entity, index, depth + 1), packingOf(type.entity) || Infinity);
}
