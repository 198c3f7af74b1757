/** Which variables lack only the word `const`: every unit starts with the same value, and nothing changes it. */
import { isConstructor } from "../sema/classes";
import { isField, isLocal } from "../sema/entities";
import { PLAIN_VALUES, RUN_TIME_FUNCTIONS } from "../sema/known/objects";
import type { Entity, Unit } from "../sema/model";
import { isPlainConstant } from "../sema/screens/initialisers";
import { mayBeEvaluated, mayMean, mentionsOfVariable } from "../sema/screens/internal-names";
import type { Mention } from "../sema/screens/mentions";
import { Semantics } from "../sema/semantics";
import { isConst } from "../sema/types/operations";
import { standardTypedef } from "../sema/types/standard-types";
import { cvOf } from "../sema/types/type";
import type { Type } from "../sema/types/type";
import { consumerOf } from "../sema/uses/consumers";
import { mayWrite, runsCode } from "../sema/uses/use";
import type { Use } from "../sema/uses/use";
import { keyOfCode } from "../sema/uses/uses";
import { WrittenUses } from "../sema/uses/written-uses";
import { contains, Cv, has, Is } from "../syntax/facts";
import { unitsHolding } from "./copies";
import type { LinkedIndex } from "./linked-index";
import { Callees } from "./start-up/callees";

export class UnchangingVariables {
  private readonly answers = new Map<Entity, boolean>();
  private readonly semantics: Semantics;
  private readonly written: WrittenUses;

  constructor(private readonly index: LinkedIndex) {
    this.semantics = index.service(Semantics);
    this.written = index.service(WrittenUses);
  }

  has(variable: Entity): boolean {
    let answer = this.answers.get(variable);
    if (answer === undefined) this.answers.set(variable, (answer = this.isUnchanging(variable)));
    return answer;
  }

  private isUnchanging(variable: Entity): boolean {
    const { index } = this;
    const type = index.identity.objectTypeOf(variable);
    const isPlain = this.isPlainValue(type, variable, new Set());
    if (!(isPlain && this.startsAlike(variable)) && !this.isTable(variable, type)) return false;
    for (const mention of mentionsOfVariable(variable, unitsHolding(variable.parent ?? variable, index), index))
      if (mayBeEvaluated(mention) && mayMean(variable, mention, index) && this.mayChange(mention, type, isPlain))
        return false;
    return true;
  }

  /** An array that is written out. `= {0}` makes room for data, and holds none. */
  private isTable(variable: Entity, type: Type): boolean {
    if (type.kind !== "array" && (type.kind !== "outside" || type.name !== "std::array")) return false;
    let items = this.index.lookup.bodies.initialiserOf(variable)?.operands ?? [];
    while (items.length === 1 && items[0].kind === "list") items = items[0].items;
    return items.length > 1;
  }

  /** Whether nothing can change it through a `const` member or reference. A mutex, or a `mutable` cache, is not. */
  private isPlainValue(type: Type, user: Entity, seen: Set<Entity>): boolean {
    const { lookup, types } = this.index;
    const isPlain = (part: Type): boolean => this.isPlainValue(part, user, seen);
    if (cvOf(type) & Cv.Volatile) return false;
    if (type.kind === "array") return isPlain(type.of);
    if (type.kind === "outside")
      return PLAIN_VALUES.test(type.name)
        ? type.templateArguments.every(isPlain)
        : standardTypedef(type.name, user.placement.home.request.toolchain) !== undefined;
    // A class template's parameter stands for an argument, which has been looked at.
    if (type.kind !== "class")
      return /^(builtin|pointer|value)$/.test(type.kind) || (type.kind === "parameter" && seen.size > 0);
    if (type.entity.declaration.kind === "enum") return true;
    const definition = lookup.definitionOf(type.entity, undefined, { entity: user, at: user.declaration.nameAt });
    if (!definition || !type.templateArguments.every(isPlain)) return false;
    if (seen.size === seen.add(definition).size) return true;
    const fields = [...lookup.membersOf(definition).values()].flat().filter(isField);
    return (
      fields.every((field) => !has(field.declaration, Is.Mutable) && isPlain(types.of(field))) &&
      definition.declaration.bases.every((base) => isPlain(types.resolve(base, definition)))
    );
  }

  /** Unlike `static int id = next_id();`, or an object whose constructor takes a number from a counter. */
  private startsAlike(variable: Entity): boolean {
    if (isPlainConstant(variable)) return true;
    const { declaration, parent, placement } = variable;
    const uses = this.written
      .of(parent ?? variable)
      .filter(({ at }) => !parent || at === declaration.nameAt || contains(declaration.body, at));
    const isResolved = this.written
      .callsInInitialiser(variable)
      .every((call) => call.kind === "call" && uses.some((use) => runsCode(use) && contains(call.callee, use.at)));
    // A static local is initialised by the first call, with whatever that has.
    const takesFromCall = uses.some(
      ({ target: { entity } }) => isLocal(entity) && !has(entity.declaration, Is.Constexpr),
    );
    const seen = new Set<string>();
    return isResolved && !takesFromCall && uses.every((use) => this.isRepeatable(use, placement.home, seen));
  }

  /** Whether it gives the same whenever it runs, and changes nothing outside the object that is being made. */
  private isRepeatable(use: Use, unit: Unit, seen: Set<string>): boolean {
    const { semantics } = this;
    const { target, access } = use;
    const { entity, part } = target;
    const { declaration } = entity;
    if (access === "destruction" || part === "vtable") return true;
    if (!runsCode(use)) {
      if (semantics.isFunction(entity) || (isLocal(entity) && !has(declaration, Is.Static | Is.Extern))) return true;
      return has(declaration, Is.Constexpr) || isConst(semantics.variables.valueOf(target, unit).type);
    }
    if (use.alternatives || access === "dispatch") return false;
    if (semantics.library.declares(entity)) return !RUN_TIME_FUNCTIONS.test(declaration.name);
    const makesObject = part !== undefined || isField(entity) || isConstructor(entity);
    if (!makesObject && !has(declaration, Is.Constexpr)) return false;
    if (seen.size === seen.add(keyOfCode(target)).size) return true;
    const definitions = this.index.service(Callees).definitionsOf(target, unit);
    return (
      definitions.length > 0 &&
      definitions.every((each) => {
        const { uses, outsideCalls } = semantics.uses.of(each.code, each.unit);
        return outsideCalls.length === 0 && uses.every((inner) => this.isRepeatable(inner, each.unit, seen));
      })
    );
  }

  private mayChange({ holder, at }: Mention, type: Type, isPlain: boolean): boolean {
    const uses = this.written.at(holder, at).filter((use) => !runsCode(use));
    if (uses.length === 0) return !this.written.isIdle(holder, at);
    return uses.some((use) => {
      if (use.access === "address") return !this.goesToConstPointer(use, holder);
      if (use.access === "unknown") return !this.isOnlyOperand(holder, at, type);
      return mayWrite(use) || (!isPlain && use.receiver?.position === -1);
    });
  }

  /** As an array does in `strlen(name)`. */
  private goesToConstPointer({ receiver }: Use, holder: Entity): boolean {
    const callee = receiver && this.semantics.overloads.typeOf(receiver.callee, holder.placement.home);
    const parameter = receiver && callee?.kind === "function" ? callee.parameters[receiver.position] : undefined;
    return parameter?.kind === "pointer" && isConst(parameter.to);
  }

  /** Of what goes to code out of view. C takes arguments by value, and C++ nearly always a pointer or an element. */
  private isOnlyOperand(holder: Entity, at: number, type: Type): boolean {
    const { node, operand } = consumerOf(holder, at, this.semantics) ?? {};
    if (node?.kind === "binary") return node.operator !== ">>" && (node.right === operand || node.operator !== "<<");
    if (node?.kind !== "call") return node?.kind === "subscript";
    const isByValue = holder.placement.tokens.language === "c" || type.kind === "pointer" || type.kind === "array";
    return isByValue && node.callee !== operand;
  }
}
