/** Decides what, if anything, is wrong between two definitions of one thing, and gathers conflicts with one cause. */

import { compareEntities, fileOf, isReadWhole, isSameText } from "../../sema/entities";
import type { Entity, Placement } from "../../sema/model";
import { isTypeDefinition } from "../../syntax/significant-tokens";
import { isSourceFile } from "../../workspace/file-kinds";
import type { LinkedIndex } from "../linked-index";
import { isAboutLanguage, isInInterface, mayBeRespelled } from "./c-interfaces";
import { firstDifference, mapPair } from "./differences";
import type { Difference, Pair } from "./differences";
import {
  isDoubtfulCause,
  mayBeInHiddenNamespace,
  mayBeSwitchedOff,
  mayBeWrongCopy,
  mayNameOtherTypes,
  mayReadOtherwise,
} from "./doubts";
import { differentFieldType, isSetting, otherSettings, restingOn, rivalSettings } from "./header-settings";
import { isLibraryShortcut, MacroCauses } from "./macro-causes";
import type { MacroCause } from "./macro-causes";
import { differentlyPacked } from "./packing";
import { meetingsOf, rivalsOf } from "./rivals";
import type { Meeting } from "./rivals";

/** `duplicate`: the linker allows one. `inline` and `type`: two texts. `macro`: one text, read in two ways. */
export type ConflictKind = "duplicate" | "inline" | "type" | "macro";

export interface Conflict {
  kind: ConflictKind;
  /** The one to change comes first. */
  entities: Pair<Entity>;
  /** Never empty. The first is the one that the evidence is taken from. */
  meetings: Meeting[];
  /** Undefined if their tokens agree, and for duplicates. */
  difference?: Difference;
  /** The classes whose `#pragma pack` differs, if nothing else does. */
  packed?: Pair<Entity>;
  /** The side that is inline, if the other is not. */
  inlineSide?: 0 | 1;
  cause?: MacroCause;
  /** Where the two are a typedef or a constant: the classes and inline functions that it changes. */
  resting?: Entity[];
}

const NONE: readonly never[] = [];

export class Conflicts {
  private readonly byPlacement = new Map<Placement, Conflict[]>();
  private readonly byEntity = new Map<Entity, readonly Conflict[]>();
  private readonly byPair = new Map<Entity, Map<Entity, Conflict | undefined>>();
  private readonly groups = new Map<Conflict, readonly Conflict[]>();
  private readonly ranks = new Map<Entity, number>();
  private ownFiles: ReadonlySet<string> | undefined;

  constructor(private readonly index: LinkedIndex) {}

  /** Those that the placement's definitions take part in. */
  in(placement: Placement, kind: ConflictKind): Conflict[] {
    let conflicts = this.byPlacement.get(placement);
    if (!conflicts) {
      conflicts = [];
      const isLinked = placement.home.role === "source";
      if (isLinked) for (const entity of placement.entities) if (!entity.parent) conflicts.push(...this.of(entity));
      this.byPlacement.set(placement, conflicts);
    }
    return conflicts.filter((conflict) => conflict.kind === kind);
  }

  /**
   * Sorts conflicts into groups: each holds all of its kind that are connected through some definition.
   * Every placement in a group gets the same list, as a hundred files may each define `main`.
   */
  groupsIn(placement: Placement, kind: ConflictKind): Set<readonly Conflict[]> {
    return new Set(this.in(placement, kind).map((conflict) => this.groups.get(conflict) ?? this.gather(conflict)));
  }

  private gather({ entities, kind }: Conflict): readonly Conflict[] {
    const found = new Set<Conflict>();
    const members = new Set(entities);
    for (const member of members) {
      for (const conflict of this.of(member).filter((each) => each.kind === kind)) {
        found.add(conflict);
        for (const entity of conflict.entities) members.add(entity);
      }
    }
    const group = [...found].sort((a, b) => this.compareConflicts(a, b));
    for (const conflict of group) this.groups.set(conflict, group);
    return group;
  }

  compareConflicts({ entities: a }: Conflict, { entities: b }: Conflict): number {
    return this.compareSides(a[0], b[0]) || this.compareSides(a[1], b[1]);
  }

  private of(entity: Entity): readonly Conflict[] {
    const known = this.byEntity.get(entity);
    if (known) return known;
    const rivals = isSetting(entity) ? this.rivalsOfSetting(entity) : rivalsOf(entity, this.index);
    if (rivals.length === 0) return NONE;
    const conflicts = rivals.flatMap((rival) => this.between(entity, rival) ?? []);
    this.byEntity.set(entity, conflicts);
    return conflicts;
  }

  /** A constant is external after all if an earlier declaration says `extern`. */
  private rivalsOfSetting(entity: Entity): readonly Entity[] {
    const rivals = rivalsOf(entity, this.index);
    return rivals.length > 0 ? rivals : [...otherSettings(entity, this.index), ...rivalSettings(entity, this.index)];
  }

  private between(one: Entity, other: Entity): Conflict | undefined {
    const [a, b] = this.compareSides(one, other) <= 0 ? [one, other] : [other, one];
    let known = this.byPair.get(a);
    if (!known) this.byPair.set(a, (known = new Map()));
    if (!known.has(b)) known.set(b, this.judge([a, b]));
    return known.get(b);
  }

  private compareSides(a: Entity, b: Entity): number {
    return a === b ? 0 : this.rankOf(a) - this.rankOf(b) || compareEntities(a, b);
  }

  /**
   * A source's private definition is the one to change; then a library's or one that a header declares; then a header's;
   * and last one in a source that is not the user's own, such as one in the build folder.
   */
  private rankOf(entity: Entity): number {
    if (!isSourceFile(fileOf(entity))) return 2;
    this.ownFiles ??= new Set(this.index.files.list());
    if (!this.ownFiles.has(fileOf(entity))) return 3;
    let rank = this.ranks.get(entity);
    if (rank !== undefined) return rank;
    const { home } = entity.placement;
    const isInHeader = (other: Entity): boolean => home.visitOf.has(other.placement) && !isSourceFile(fileOf(other));
    const isInLibrary = home.programs.some((program) => program.units.get(home) !== undefined);
    this.ranks.set(
      entity,
      (rank = Number(isInLibrary || this.index.table.named(entity.qualifiedName).some(isInHeader))),
    );
    return rank;
  }

  private judge(entities: Pair<Entity>): Conflict | undefined {
    const { index } = this;
    const [a, b] = entities;
    const isType = isTypeDefinition(a.declaration);
    const [isStrongA, isStrongB] = mapPair(
      entities,
      (entity) => !isType && a.declaration.kind !== "alias" && index.symbols.isStrongDefinition(entity),
    );
    if (!isStrongA && !isStrongB && entities.every(isSetting)) return this.judgeSettings(entities);
    if (isStrongA && isStrongB) return this.judgeDuplicates(entities);
    const inlineSide = isStrongA === isStrongB ? undefined : isStrongA ? 1 : 0;
    const areOwnTypes =
      isType && entities.every((entity) => isSourceFile(fileOf(entity)) && isReadWhole(entity.placement.home));
    const difference =
      firstDifference(entities, index) ?? (areOwnTypes ? differentFieldType(entities, index) : undefined);
    const packed = isType && !difference ? differentlyPacked(entities, index) : undefined;
    if (!difference && !packed && inlineSide === undefined) return undefined;
    const meetings = meetingsOf(a.placement.units, b.placement.units, index);
    if (meetings.length === 0) return undefined;
    const kind = isType ? "type" : "inline";
    const conflict: Conflict = { kind, entities, meetings, difference, packed, inlineSide };
    return this.followsFromItsClass(entities) ? undefined : this.explain(conflict);
  }

  private judgeDuplicates(entities: Pair<Entity>): Conflict | undefined {
    const [a, b] = entities;
    // One text that is compiled twice is for the rules about headers and included sources.
    if (isSameText(a, b)) return undefined;
    // `add_library(examples a.cpp b.cpp)`, which nothing links, can be a way to compile many small programs at once,
    // each with its `main`.
    const meetings = meetingsOf(a.placement.units, b.placement.units, this.index).filter(
      ({ program }) => program.kind !== "library" || a.qualifiedName !== "main",
    );
    const conflict: Conflict = { kind: "duplicate", entities, meetings };
    return meetings.length === 0 || this.mayNeverMeet(conflict) ? undefined : conflict;
  }

  /** Adds the macro behind a mismatch if there is one, and drops a mismatch that is in doubt or is allowed. */
  private explain(conflict: Conflict): Conflict | undefined {
    const { index } = this;
    const { entities, difference, packed, kind } = conflict;
    const { units } = conflict.meetings[0];
    const causes = index.service(MacroCauses);
    const isOneFile = fileOf(entities[0]) === fileOf(entities[1]);
    const places = difference?.variants ?? mapPair(entities, (entity) => ({ entity, at: entity.declaration.nameAt }));
    const cause = packed ? causes.ofPacking(packed, units) : causes.ofDifference(places, entities, units);
    if (cause ? isDoubtfulCause(cause, places, units, index) : isOneFile) return undefined;
    if (cause && difference?.aspect === "code" && isLibraryShortcut(cause, index)) return undefined;
    if (!isOneFile && this.mayNeverMeet(conflict)) return undefined;
    if (!cause && difference?.variants.some((variant, side) => mayReadOtherwise(variant, units[side], index)))
      return undefined;
    const isInSource = entities.some((entity) => entity.placement.home.file === fileOf(entity));
    const isMacros = cause && (isOneFile || (!isInSource && causes.areOneText(entities)));
    const explained: Conflict = { ...conflict, kind: isMacros ? "macro" : kind, cause };
    const involvesC = entities.some(({ placement }) => placement.tokens.language === "c");
    if (!involvesC || (kind === "inline" && !isOneFile)) return explained;
    if (!isMacros || kind === "inline" || difference?.aspect === "code") return undefined;
    if (difference && mayBeRespelled(difference, index)) return undefined;
    const isBetweenLanguages = entities[0].placement.tokens.language !== entities[1].placement.tokens.language;
    if (isBetweenLanguages && isAboutLanguage(cause, index)) return undefined;
    return (conflict.resting ?? entities).some((type) => isInInterface(type, index)) ? explained : undefined;
  }

  private judgeSettings(entities: Pair<Entity>): Conflict | undefined {
    const { index } = this;
    const difference = firstDifference(entities, index);
    const meetings = difference ? meetingsOf(entities[0].placement.units, entities[1].placement.units, index) : [];
    if (!difference || meetings.length === 0) return undefined;
    const { units } = meetings[0];
    let resting = restingOn(entities[0], units, index);
    const isOneFile = fileOf(entities[0]) === fileOf(entities[1]);
    if (!isOneFile && resting.length > 0) {
      const theirs = restingOn(entities[1], [units[1], units[0]], index);
      resting = resting.filter((each) => theirs.some((other) => isSameText(each, other)));
    }
    if (resting.length === 0) return undefined;
    const isType = isTypeDefinition(resting[0].declaration);
    return this.explain({
      kind: isOneFile ? "macro" : isType ? "type" : "inline",
      entities,
      meetings,
      difference: { ...difference, aspect: isType ? "layout" : "code" },
      resting,
    });
  }

  /** In the real build one of the two may be left out, or be something else. */
  private mayNeverMeet({ entities, meetings: [{ units }] }: Conflict): boolean {
    if (mayNameOtherTypes(entities[0], units, this.index)) return true;
    return entities.some(
      (entity, side) =>
        mayBeSwitchedOff(entity, units[side], this.index) ||
        mayBeInHiddenNamespace(entity, units[side]) ||
        this.index
          .includeChain(units[side], fileOf(entity))
          .slice(1)
          .some(({ file }) => mayBeWrongCopy(file, units[side], units[1 - side], this.index)),
    );
  }

  /** The members of two classes that differ are expected to. */
  private followsFromItsClass(members: Pair<Entity>): boolean {
    const [a, b] = mapPair(members, (member) => {
      let owner = this.index.identity.classOf(member);
      while (owner?.parent) owner = owner.parent;
      return owner;
    });
    if (!a || !b || a === b) return false;
    const conflict = rivalsOf(a, this.index).includes(b) ? this.between(a, b) : undefined;
    return conflict !== undefined || this.followsFromItsClass([a, b]);
  }
}
