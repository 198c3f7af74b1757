/**
 * A header's typedef or constant may differ between units with no harm, since the linker never sees it. It does harm
 * once a class or an inline function is written in terms of it: the tokens then agree, and their meaning does not.
 */
import { compareEntities, fileOf, isDeclaredBefore, isField } from "../../sema/entities";
import type { Entity, Namespace, Unit } from "../../sema/model";
import { holdsWord, namesHolding, nameWordOf } from "../../sema/screens/words";
import { Constants } from "../../sema/types/constants";
import { compareTypes, spellType } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import { Cv, has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { isTypeDefinition } from "../../syntax/significant-tokens";
import { isSourceFile } from "../../workspace/file-kinds";
import type { LinkedIndex } from "../linked-index";
import { mapPair } from "./differences";
import type { Difference, Pair } from "./differences";

/** How many typedefs and constants are followed from one that differs. */
const MOST_LINKS = 32;

/** A typedef, or a constant with internal linkage, at namespace scope. */
export function isSetting(entity: Entity): boolean {
  const { declaration, parent } = entity;
  const { kind, type, body, fullNameAt, templates } = declaration;
  if (parent || fullNameAt >= 0 || templates.length > 0 || has(declaration, Is.Uncertain)) return false;
  if (kind !== "variable") return kind === "alias";
  const isConst = has(declaration, Is.Constexpr) || (type !== undefined && "cv" in type && type.cv === Cv.Const);
  return isConst && body !== undefined && !has(declaration, Is.Inline | Is.Extern);
}

/** What other units make of the same name in the same header, where that is certainly something else. */
export function otherSettings(setting: Entity, index: LinkedIndex): Entity[] {
  const { declaration, namespace, placement } = setting;
  const namesakes = namespace.members.get(declaration.name);
  if (!namesakes || namesakes.length < 2 || isSourceFile(fileOf(setting)) || placement.parsed.imbalance) return [];
  const isOther = (other: Entity): boolean =>
    other.declaration.kind === declaration.kind &&
    fileOf(other) === fileOf(setting) &&
    isSetting(other) &&
    !other.placement.home.visitOf.has(placement) &&
    (declaration.kind !== "alias" || compareTypes(index.types.of(setting), index.types.of(other)) === "different");
  return index.symbols.namesakeIndex.unseenBy(placement.home, namesakes).filter(isOther).sort(compareEntities);
}

/**
 * The settings of the same name that other files give another type or value, for a header that uses the name without
 * declaring it: `using real = float;` before `#include "vec.h"`.
 */
export function rivalSettings(setting: Entity, index: LinkedIndex): Entity[] {
  const { declaration, namespace, placement } = setting;
  const namesakes = namespace.members.get(declaration.name);
  if (!namesakes || namesakes.length < 2 || placement.tokens.language === "c" || !isSeenByLaterHeader(setting))
    return [];
  const isRival = (other: Entity): boolean =>
    other.declaration.kind === declaration.kind &&
    fileOf(other) !== fileOf(setting) &&
    isSetting(other) &&
    other.placement.tokens.language === "c++" &&
    !other.placement.home.visitOf.has(placement) &&
    certainlyDiffer(setting, other, index) &&
    isSeenByLaterHeader(other);
  return index.symbols.namesakeIndex.unseenBy(placement.home, namesakes).filter(isRival).sort(compareEntities);
}

/** A quick test that rules out nearly every setting of a source file: they stand after its includes. */
function isSeenByLaterHeader({ declaration, placement }: Entity): boolean {
  const { visits } = placement.home;
  if (visits[0].placement !== placement) return true;
  const last = visits.findLast(({ host }) => host === visits[0]);
  return last !== undefined && last.at > declaration.nameAt;
}

function certainlyDiffer(a: Entity, b: Entity, index: LinkedIndex): boolean {
  if (a.declaration.kind === "alias") return compareTypes(index.types.of(a), index.types.of(b)) === "different";
  const [ours, theirs] = [a, b].map((each) => index.service(Constants).valueOf(each));
  return ours !== undefined && theirs !== undefined && String(ours.value) !== String(theirs.value);
}

/** The definitions, in headers that both units include, whose meaning rests on a setting of the first. Classes first. */
export function restingOn(setting: Entity, units: Pair<Unit>, index: LinkedIndex): Entity[] {
  const theirs = new Set(units[1].files);
  const headers = [...units[0].visitOf.keys()].filter(({ file }) => !isSourceFile(file) && theirs.has(file));
  const links = new Set([setting]);
  const resting = new Set<Entity>();
  for (const link of links) {
    const word = nameWordOf(link);
    for (const { entities } of headers.filter((header) => holdsWord(header, word))) {
      for (const entity of entities) {
        const range = entity === link ? undefined : meaningOf(entity, link, index);
        if (!range || !names(entity, range, link, units[0], index)) continue;
        let outermost = entity;
        while (outermost.parent) outermost = outermost.parent;
        if (isSetting(entity) || entity.declaration.kind === "alias") {
          if (links.size < MOST_LINKS) links.add(entity);
        } else if (!outermost.namespace.internal) resting.add(outermost);
      }
    }
  }
  const isType = ({ declaration }: Entity): number => Number(isTypeDefinition(declaration));
  return [...resting].sort((a, b) => isType(b) - isType(a) || compareEntities(a, b));
}

/** The tokens in which a setting would change what a declaration is. A typedef in a signature makes another symbol. */
function meaningOf(entity: Entity, setting: Entity, { symbols }: LinkedIndex): TokenRange | undefined {
  const { declaration } = entity;
  if (isField(entity) || isSetting(entity) || declaration.kind === "alias") return declaration;
  const isInline = declaration.kind === "function" && declaration.body && symbols.linkageOf(entity) === "inline";
  return isInline && setting.declaration.kind === "variable" ? declaration.body : undefined;
}

function names(entity: Entity, range: TokenRange, setting: Entity, unit: Unit, { lookup }: LinkedIndex): boolean {
  for (const { at, name } of namesHolding(entity.placement, nameWordOf(setting), range)) {
    if (at === entity.declaration.nameAt) continue;
    const found = lookup.resolve(name, { entity, at, unit }, "any");
    if (found.kind === "entities" && found.entities.includes(setting)) return true;
    // Lookup gives no answer for an alias that the header's units disagree about.
    if (found.kind === "unknown" && name.start === at && isInScopeOf(setting, entity, at, unit)) return true;
  }
  return false;
}

function isInScopeOf(setting: Entity, user: Entity, at: number, unit: Unit): boolean {
  let scope: Namespace | undefined = user.namespace;
  while (scope && scope !== setting.namespace && !scope.members.has(setting.declaration.name)) scope = scope.parent;
  return scope === setting.namespace && isDeclaredBefore(setting, user.placement, at, unit);
}

/** Of two classes with the same tokens, the first field whose type or length each file's own names make different. */
export function differentFieldType(classes: Pair<Entity>, index: LinkedIndex): Difference | undefined {
  const [ours, theirs] = mapPair(classes, ({ members }) => members.filter(isField));
  for (const [i, field] of ours.slice(0, theirs.length).entries()) {
    const fields: Pair<Entity> = [field, theirs[i]];
    const types = mapPair(fields, (each) => withKnownBound(each, index));
    if (compareTypes(types[0], types[1]) !== "different") continue;
    const variants = mapPair(fields, ({ declaration: { nameAt, start }, placement }, side) => ({
      entity: classes[side],
      text: spellType(types[side], ` ${placement.tokens.spell(nameAt, nameAt + 1)}`),
      after: start,
      at: start,
    }));
    return { aspect: "layout", variants };
  }
  return undefined;
}

/** A field's type, with the length of an array filled in where it can be worked out. */
function withKnownBound(field: Entity, index: LinkedIndex): Type {
  const type = index.types.of(field);
  const syntax = field.declaration.type;
  if (type.kind !== "array" || syntax?.kind !== "array") return type;
  const length = index.service(Constants).evaluate(syntax.bound, field);
  return length ? { ...type, bound: { kind: "value", name: String(length.value), exact: true, cv: Cv.None } } : type;
}
