/** Which of a header's internal declarations hold state, so that it matters that each unit has its own copy. */
import { intern, kindOf, P, spellingSet, TokenKind } from "../preprocess/spellings";
import type { Spelling } from "../preprocess/spellings";
import { fileOf, isField, offsetOf } from "../sema/entities";
import type { Entity, Placement, Unit } from "../sema/model";
import { mentionsOf } from "../sema/screens/mentions";
import { standardTypedef } from "../sema/types/standard-types";
import { cvOf } from "../sema/types/type";
import type { Type } from "../sema/types/type";
import { contains, Cv, has, Is } from "../syntax/facts";
import type { TokenRange } from "../syntax/facts";
import { K, UNEVALUATED } from "../syntax/keywords";
import { readName, startOfQualifiers } from "../syntax/names";
import type { Tokens } from "../syntax/tokens";
import { unitsHolding } from "./copies";
import type { LinkedIndex } from "./linked-index";

const MEASURES = spellingSet("sizeof size length empty c_str");
const CHANGES_BEFORE = spellingSet("& ++ --");
const CHANGES_AFTER = spellingSet("= += -= *= /= %= |= &= ^= <<= >>= ++ --");
/** Beside one of these, a name is an operand whose value is read. */
const READS_BEFORE = spellingSet("+ - * / % | ^ ! ~ < <= == != << && || [ += -= *= /= %= |= &= ^=");
const READS_AFTER = spellingSet("+ - * / % | ^ & < <= > >= == != && || ?");
const CONDITIONS = spellingSet("if while switch");
const internalNames = new WeakMap<Placement, Spelling[]>();

/** Written `static` outside a class, or in an unnamed namespace. */
export function isDeclaredInternal({ declaration, parent, namespace }: Entity): boolean {
  return !parent && declaration.fullNameAt < 0 && (namespace.internal || has(declaration, Is.Static));
}

export class PerUnitState {
  private readonly namesByUnit = new Map<Unit, Set<Spelling>>();
  private readonly users = new Set<Placement>();
  private readonly reached = new Map<Entity, Entity | undefined>();

  constructor(private readonly index: LinkedIndex) {}

  /** The variable that makes this state: itself, or a function's static local. */
  heldBy(entity: Entity): Entity | undefined {
    const { declaration, placement } = entity;
    if (this.index.identity.kindOf(entity) === "variable") return this.canChange(entity) ? entity : undefined;
    const { body } = declaration;
    if (!body || ![K.static, intern("thread_local")].some((word) => placement.tokens.find(word, body) >= 0))
      return undefined;
    return this.index.lookup.locals
      .of(entity)
      .all.find((local) => has(local.declaration, Is.Static | Is.ThreadLocal) && this.canChange(local));
  }

  /** A variable that lacks only the word `const`: every unit starts with the same value, and nothing changes it. */
  isConstantInEffect(variable: Entity): boolean {
    const { declaration, placement, parent } = variable;
    const type = this.index.identity.objectTypeOf(variable);
    const { body } = declaration;
    const first = body && (placement.tokens.at(body.start) === P.assign ? body.start + 1 : body.start);
    const isLiteral = first !== undefined && kindOf(placement.tokens.at(first)) === TokenKind.String;
    const isText = type.kind === "pointer" && isLiteral;
    const isArray = type.kind === "array" || (type.kind === "outside" && type.name === "std::array");
    // `= {0}` and `= ""` make room for data, and hold none.
    const isTable =
      isArray &&
      body !== undefined &&
      (isLiteral ? placement.tokens.text(first) !== '""' : placement.tokens.find(P.comma, body) >= 0);
    if (!isText && !isTable && !isFixedValue(variable, type)) return false;
    const mayChange = (tokens: Tokens, at: number, holder: Entity): boolean =>
      (!parent || (tokens === placement.tokens && contains(parent.declaration, at))) &&
      (mayChangeAt(tokens, at, isTable) || (!isText && !isTable && mayBindReference(tokens, at, holder, this.index)));
    return !isMentioned(variable, unitsHolding(parent ?? variable, this.index), this.index, mayChange);
  }

  /** The uses, in some code of an entity, of internal state or of internal functions that reach some. */
  *usesIn(entity: Entity, code: TokenRange): Generator<{ at: number; used: Entity; state: Entity }> {
    for (const { at, used } of this.internalsIn(entity, code)) {
      this.users.add(entity.placement);
      const state = this.reachedBy(used);
      if (state) yield { at, used, state };
    }
  }

  /** After `usesIn`: whether the placement's code named anything internal, with state or without. */
  usesInternals(placement: Placement): boolean {
    return this.users.has(placement);
  }

  /** The internal declaration whose state an entity is, or uses through other internal functions. */
  reachedBy(entity: Entity): Entity | undefined {
    if (!this.reached.has(entity)) {
      const called = new Set([entity]);
      let state: Entity | undefined;
      for (const each of called) {
        const held = this.heldBy(each);
        if (held && !this.isConstantInEffect(held) && (state = each)) break;
        const { kind, body } = each.declaration;
        if (kind === "function" && body) for (const { used } of this.internalsIn(each, body)) called.add(used);
      }
      this.reached.set(entity, state);
    }
    return this.reached.get(entity);
  }

  private *internalsIn(entity: Entity, { start, end }: TokenRange): Generator<{ at: number; used: Entity }> {
    const { tokens, home } = entity.placement;
    const names = this.internalNamesIn(home);
    for (let at = start; at < end && names.size > 0; at++) {
      const spelling = tokens.spellings[at];
      if (tokens.at(at + 1) === P.lparen && UNEVALUATED.has(spelling)) at = tokens.skip(at + 1) - 1;
      else if (names.has(spelling) && !UNEVALUATED.has(tokens.at(at - 1))) {
        const used = this.internalNamedAt(entity, at);
        if (used) yield { at, used };
      }
    }
  }

  private internalNamedAt(user: Entity, at: number): Entity | undefined {
    const { tokens } = user.placement;
    const start = startOfQualifiers(tokens, at);
    const before = tokens.at(start - 1);
    const isLabel = tokens.text(start - 1) === "goto";
    if (
      before === P.dot ||
      before === P.arrow ||
      (before === P.greater && start < at && tokens.at(start) === P.scope) ||
      isLabel
    )
      return undefined;
    const name = readName(tokens, start, true);
    const found =
      name?.parts.at(-1)?.at === at ? this.index.lookup.resolve(name, { entity: user, at }, "any") : undefined;
    if (found?.kind !== "entities" || found.doubtful || !found.entities.every(isDeclaredInternal)) return undefined;
    const definitions = found.entities
      .flatMap((each) => this.index.table.named(each.qualifiedName))
      .filter(
        (each) =>
          user.placement.home.visitOf.has(each.placement) &&
          each.declaration.kind !== "class" &&
          this.index.symbols.isDefinition(each),
      );
    // Which overload is meant is not worked out.
    return new Set(definitions).size === 1 ? definitions[0] : undefined;
  }

  private internalNamesIn(unit: Unit): Set<Spelling> {
    let names = this.namesByUnit.get(unit);
    if (!names) this.namesByUnit.set(unit, (names = new Set([...unit.visitOf.keys()].flatMap(internalNamesOf))));
    return names;
  }

  private canChange(variable: Entity): boolean {
    const { identity } = this.index;
    if (variable.declaration.kind !== "variable" && !has(variable.declaration, Is.PerhapsObject)) return false;
    if (has(variable.declaration, Is.Constexpr | Is.Uncertain) || identity.kindOf(variable) !== "variable")
      return false;
    const type = identity.objectTypeOf(variable);
    if (type.kind === "reference" || type.kind === "unknown" || cvOf(type) & Cv.Const) return false;
    return !this.isEmptyClass(type, variable) && !this.isCapturelessLambda(variable);
  }

  private isCapturelessLambda({ declaration: { body }, placement: { tokens } }: Entity): boolean {
    return (
      body !== undefined &&
      tokens.at(body.start + 1) === P.lbracket &&
      tokens.at(body.start + 2) === P.rbracket &&
      tokens.at(body.end - 1) === P.rbrace
    );
  }

  private isEmptyClass(type: Type, user: Entity): boolean {
    if (type.kind === "outside")
      return (
        /^std::(\w+_t|ios_base::Init|allocator|less|greater|hash|equal_to|\w+_tag|(true|false)_type)$/.test(
          type.name,
        ) && !/int|size|time|diff/.test(type.name)
      );
    if (type.kind !== "class" || type.entity.declaration.kind !== "class") return false;
    const definition = this.index.lookup.definitionOf(type.entity, undefined, {
      entity: user,
      at: user.declaration.nameAt,
    });
    return definition !== undefined && this.holdsNothing(definition, new Set());
  }

  private holdsNothing(definition: Entity, seen: Set<Entity>): boolean {
    if (seen.size === seen.add(definition).size) return true;
    const { lookup, types } = this.index;
    if ([...lookup.membersOf(definition).values()].flat().some(isField)) return false;
    return definition.declaration.bases.every((base) => {
      const inner = lookup.classNamedBy(base, definition);
      if (inner) return this.holdsNothing(inner, seen);
      const type = types.resolve(base, definition);
      return type.kind !== "outside" || this.isEmptyClass(type, definition);
    });
  }
}

function internalNamesOf(placement: Placement): Spelling[] {
  let names = internalNames.get(placement);
  if (!names) {
    const mayHoldState = placement.symbols.filter(
      (entity) => isDeclaredInternal(entity) && !has(entity.declaration, Is.Constexpr),
    );
    internalNames.set(
      placement,
      (names = mayHoldState.map(({ declaration }) => placement.tokens.at(declaration.nameAt))),
    );
  }
  return names;
}

/** Whether the variable's name stands in these units, outside its own declaration, in a way that passes the test. */
export function isMentioned(
  variable: Entity,
  units: readonly Unit[],
  index: LinkedIndex,
  test: (tokens: Tokens, at: number, holder: Entity) => boolean,
): boolean {
  const name = variable.placement.tokens.at(variable.declaration.nameAt);
  for (const { holder, at } of mentionsOf(name, new Set(units), index)) {
    const { tokens } = holder.placement;
    const isItself = tokens.offsetOf(at) === offsetOf(variable) && tokens.fileOf(at) === fileOf(variable);
    if (!isItself && test(tokens, at, holder)) return true;
  }
  return false;
}

/** Anything but plainly reading the variable, or one of a table's elements, counts as a change. */
function mayChangeAt(tokens: Tokens, at: number, isTable: boolean): boolean {
  const start = startOfQualifiers(tokens, at);
  let end = at + 1;
  while (tokens.at(end) === P.lbracket || tokens.at(end) === P.dot)
    end = tokens.at(end) === P.dot ? end + 2 : tokens.skip(end);
  if (MEASURES.has(tokens.at(start - 1)) || (tokens.at(start - 1) === P.lparen && MEASURES.has(tokens.at(start - 2))))
    return false;
  if (tokens.at(end) === P.lparen) return !MEASURES.has(tokens.at(end - 1));
  const isReadInto = tokens.at(start - 1) === P.greater && tokens.at(start - 2) === P.greater;
  const isBoundToReference = tokens.at(start - 1) === P.assign && tokens.at(start - 3) === P.amp;
  return (
    (isTable && end === at + 1) ||
    isBoundToReference ||
    isReadInto ||
    CHANGES_BEFORE.has(tokens.at(start - 1)) ||
    CHANGES_AFTER.has(tokens.at(end))
  );
}

function isCalled(tokens: Tokens, at: number): boolean {
  return kindOf(tokens.at(at)) === TokenKind.Identifier && tokens.at(at + 1) === P.lparen;
}

/** A number, an enumerator or a string whose initialiser calls nothing, unlike `static int id = next_id();`. */
function isFixedValue({ declaration: { body }, placement: { tokens, home } }: Entity, type: Type): boolean {
  const isValue =
    type.kind === "builtin" ||
    (type.kind === "class" && type.entity.declaration.kind === "enum") ||
    (type.kind === "outside" &&
      (type.name === "std::string" || standardTypedef(type.name, home.request.toolchain) !== undefined));
  if (!isValue || cvOf(type) & Cv.Volatile) return false;
  for (let at = body?.start ?? 0; body && at < body.end; at++) {
    if (isCalled(tokens, at) || CHANGES_BEFORE.has(tokens.at(at))) return false;
  }
  return true;
}

/** Whether a write could come later and under another name, as after `std::swap(n, m)` or `int& get() { return n; }`. */
function mayBindReference(tokens: Tokens, at: number, holder: Entity, { types }: LinkedIndex): boolean {
  const start = startOfQualifiers(tokens, at);
  const [before, after] = [tokens.at(start - 1), tokens.at(at + 1)];
  if (READS_BEFORE.has(before) || READS_AFTER.has(after) || after === P.dot) return false;
  if (before === P.greater || (before === P.assign && tokens.at(start - 3) !== P.ampAmp)) return false;
  if (before === P.lparen && CONDITIONS.has(tokens.at(start - 2))) return false;
  // C has no references, but `++(n)` and `&(n)` are what a macro makes of `++n` and `&n`.
  if (tokens.language === "c")
    return (
      after === P.rparen &&
      before === P.lparen &&
      (!isCalled(tokens, start - 2) || CHANGES_AFTER.has(tokens.at(at + 2)))
    );
  const written = tokens.text(start - 1) === "return" ? holder.declaration.type : undefined;
  const type = written && types.resolve(written, holder);
  return type?.kind !== "function" || type.returns.kind === "reference" || type.returns.kind === "unknown";
}
