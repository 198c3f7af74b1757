/** The types and constant values of variables, fields and enumerators. */
import type { Initialiser } from "../../syntax/body/tree";
import { has, Is } from "../../syntax/facts";
import type { Declaration, TypeSyntax } from "../../syntax/facts";
import { extended } from "../../workspace/collections";
import { enumeratorValueOf, isField, isSpecialisation } from "../entities";
import { headCountOf, UnitMemo } from "../instantiation/context";
import type { Context, Member } from "../instantiation/context";
import { isParameterPack } from "../instantiation/substitution";
import type { Entity, Unit } from "../model";
import { holdsAuto } from "../overloads/candidates";
import { isClass } from "../overloads/conversions";
import type { Semantics } from "../semantics";
import { constIf, decayed, isConst, UNKNOWN_TYPE, withoutReference } from "../types/operations";
import { cvOf } from "../types/type";
import type { Type } from "../types/type";
import { convertConstant } from "./arithmetic";
import { amend, deduceAuto, INT, lvalue, newValue, UNKNOWN_VALUE, VARYING_VALUE } from "./values";
import type { Value } from "./values";

export class Variables {
  private readonly values = new UnitMemo<Value>(UNKNOWN_VALUE);

  constructor(private readonly semantics: Semantics) {}

  /** A variable template with the arguments that are written; any other variable as it is. */
  specialised(member: Member, written: readonly Type[] | undefined, unit: Unit): Member {
    const { substitution } = this.semantics;
    const head = written && member.entity.declaration.templates.at(-1);
    const own = head && substitution.distribute(head, written);
    if (!own) return member;
    substitution.complete([member.entity], own, member.bindings, unit);
    return { ...member, bindings: [...member.bindings, own] };
  }

  /** Of a variable outside any function, or a field. */
  valueOf({ entity, bindings }: Member, asker: Unit): Value {
    const { semantics } = this;
    const unit = semantics.unitFor(entity, bindings, asker);
    const work = (): Value => {
      const context = { entity, bindings, unit };
      const { declaration } = entity;
      const written = semantics.substitution.typeOf(objectSyntaxOf(declaration), context);
      const mayBeConstant =
        !isField(entity) &&
        !isClass(written) &&
        written.kind !== "array" &&
        (isConst(written) || has(declaration, Is.Constexpr));
      const initialiser =
        holdsAuto(written) || mayBeConstant ? semantics.lookupFor(entity).bodies.initialiserOf(entity) : undefined;
      const initial = initialiser && this.initialValue(initialiser, context);
      const value = variableValue(declaration, written, initial);
      if (this.hasSpecialisations(entity)) return amend(value, { constant: undefined, varies: false });
      return isField(entity) ? amend(value, { varies: true }) : value;
    };
    return this.values.ofMember(unit, entity, bindings, () => semantics.nested(work, UNKNOWN_VALUE));
  }

  /** Of a parameter, or of a local that is named from outside its function's code. A pack has its elements as `items`. */
  ofParameter(local: Entity, context: Context): Value {
    const { declaration } = local;
    const { substitution } = this.semantics;
    const inOwner = extended(context, { entity: local.parent ?? local });
    const valueIn = (inner: Context): Value => {
      const written = substitution.typeOf(objectSyntaxOf(declaration), inner);
      if (!has(declaration, Is.Parameter)) return variableValue(declaration, written, undefined);
      return holdsAuto(written) ? VARYING_VALUE : parameterValue(written);
    };
    const length = isParameterPack(local)
      ? substitution.packLengthIn({ start: declaration.start, end: declaration.nameAt }, inOwner)
      : null;
    const value =
      length === null
        ? valueIn(inOwner)
        : typeof length === "number"
          ? amend(VARYING_VALUE, {
              items: Array.from({ length }, (_, packIndex) => valueIn(extended(inOwner, { packIndex }))),
            })
          : VARYING_VALUE;
    context.locals?.set(declaration.nameAt, value);
    return value;
  }

  enumerator({ entity, bindings: all }: Member, asker: Unit): Value {
    const { semantics } = this;
    const { parent } = entity;
    if (!parent) return UNKNOWN_VALUE;
    const bindings = all.slice(0, headCountOf(parent));
    const unit = semantics.unitFor(entity, bindings, asker);
    const work = (): Value => {
      const { tokens } = entity.placement;
      const type = tokens.language === "c" ? INT : semantics.substitution.classType(parent, [], bindings);
      const position = parent.members.indexOf(entity);
      const written = parent.members.findLastIndex((each, i) => i <= position && enumeratorValueOf(each));
      const range = written < 0 ? undefined : enumeratorValueOf(parent.members[written]);
      const context = { entity: parent.members[written], bindings, unit };
      const base = range ? semantics.unevaluated(range, context).constant : 0;
      return newValue(type, "prvalue", {
        constant: base === undefined ? undefined : base + position - Math.max(written, 0),
      });
    };
    return this.values.ofMember(unit, entity, bindings, () => semantics.nested(work, UNKNOWN_VALUE));
  }

  private initialValue({ operands }: Initialiser, context: Context): Value {
    if (operands.length !== 1) return operands.length === 0 ? amend(UNKNOWN_VALUE, { constant: 0 }) : UNKNOWN_VALUE;
    return this.semantics.unevaluatedTree(operands[0], context);
  }

  /** Which of them applies is not worked out. */
  private hasSpecialisations(variable: Entity): boolean {
    if (headCountOf(variable) === 0 || this.semantics.library.declares(variable)) return false;
    const namesakes = this.semantics.frontEnd.table.named(variable.qualifiedName);
    return namesakes.some(
      (each) => isSpecialisation(each) || each.declaration.templates.some((head) => head.parameters.length === 0),
    );
  }
}

/** `T x(n);` may have been read as a function. */
export function objectSyntaxOf({ type, kind }: Declaration): TypeSyntax | undefined {
  return kind === "function" && type?.kind === "function" ? type.returns : type;
}

export function parameterValue(written: Type): Value {
  const declared = written.kind === "array" || written.kind === "function" ? decayed(written) : written;
  return amend(lvalue(declared), { declared, isExact: declared.kind !== "reference" });
}

/** `initial` is the value of its one initialiser, where that matters and is known. */
export function variableValue(declaration: Declaration, written: Type, initial: Value | undefined): Value {
  const deduced = holdsAuto(written)
    ? initial && !initial.items
      ? deduceAuto(written, initial)
      : UNKNOWN_TYPE
    : written;
  const declared = constIf(has(declaration, Is.Constexpr), deduced);
  const type = withoutReference(declared);
  const value: Value = newValue(type, "lvalue", { declared, isExact: declared.kind !== "reference" });
  const isFixed =
    has(declaration, Is.Constexpr) ||
    (cvOf(declared) === 1 && (type.kind !== "class" || !isClass(type)) && type.kind !== "pointer") ||
    (type.kind === "unknown" && isConst(written));
  // With no initialiser in view, even a constant is read at run time.
  if (!isFixed || (!declaration.body && declaration.kind === "variable" && !initial))
    return amend(value, { varies: true });
  const constant =
    type.kind === "unknown" ? initial?.constant : convertConstant((initial?.items?.[0] ?? initial)?.constant, type);
  return amend(value, { constant, varies: initial?.varies && !has(declaration, Is.Constexpr) });
}
