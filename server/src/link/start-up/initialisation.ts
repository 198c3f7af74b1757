/** Which variables are certainly initialised at run time, and not before any code runs: [basic.start.static]. */
import { isConstructor, isUnion } from "../../sema/classes";
import { isField, isLocal, isTemplated } from "../../sema/entities";
import { UnitMemo } from "../../sema/instantiation/context";
import { CONSTRUCTED_AT_RUN_TIME, EMPTY_IS_CONSTANT, RUN_TIME_FUNCTIONS } from "../../sema/known/objects";
import type { Entity, Unit } from "../../sema/model";
import { hasInitPriority, isPlainConstant, mayUseWorkspace, spellsAny } from "../../sema/screens/initialisers";
import { Semantics } from "../../sema/semantics";
import { isConst } from "../../sema/types/operations";
import type { Type } from "../../sema/types/type";
import { runsCode, When } from "../../sema/uses/use";
import type { Code, Use } from "../../sema/uses/use";
import { keyOfCode } from "../../sema/uses/uses";
import { has, Is } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";
import { codeOf } from "./callees";
import type { CodeInUnit } from "./callees";
import { ObjectUses } from "./object-uses";

const CPP20 = 2020;

export class Initialisation {
  private readonly answers = new UnitMemo<boolean>(false);
  private readonly namesOfDynamic = new Map<string, boolean>();
  private readonly semantics: Semantics;

  constructor(private readonly index: LinkedIndex) {
    this.semantics = index.service(Semantics);
  }

  /** A variable whose initialisation before `main` may read or call something of the workspace. It parses nothing. */
  mayRunCode(entity: Entity): boolean {
    return this.takesItsTurn(entity) && mayUseWorkspace(entity, this.index);
  }

  /** A screen: whether some code spells the name of any variable that may be initialised at run time. */
  mayNameDynamic(code: Entity): boolean {
    const { table } = this.index;
    return spellsAny(code, (word) => {
      let answer = this.namesOfDynamic.get(word);
      if (answer !== undefined) return answer;
      const namesakes = [...table.outsideClassesNamed(word), ...table.classMembersNamed(word)];
      this.namesOfDynamic.set(word, (answer = namesakes.some((each) => !isField(each) && this.takesItsTurn(each))));
      return answer;
    });
  }

  /** Whether it is the use of a variable of the workspace, and of none that a function has to itself. */
  isOfGlobal(use: Use): boolean {
    const { entity } = use.target;
    if (runsCode(use) || (isLocal(entity) && !has(entity.declaration, Is.Extern))) return false;
    return !this.semantics.library.declares(entity) && !this.semantics.isFunction(entity);
  }

  /** The definitions, in any unit, of the variable that a name was found to mean. */
  definitionsOf(variable: Entity): Entity[] {
    const { symbols, table } = this.index;
    if (isLocal(variable) && !has(variable.declaration, Is.Extern)) return [];
    const isShared = symbols.linkageOf(variable) === "external";
    const namesakes = isLocal(variable)
      ? table.outsideClassesNamed(variable.declaration.name).filter(({ namespace }) => namespace === variable.namespace)
      : symbols.candidatesFor(variable);
    return namesakes.filter(
      (each) =>
        symbols.isDefinition(each) &&
        (isShared ? symbols.linkageOf(each) === "external" : variable.placement.home.visitOf.has(each.placement)),
    );
  }

  isDynamic(definition: Entity): boolean {
    return this.takesItsTurn(definition) && this.needsRunTime(codeOf(definition));
  }

  /** A variable whose initialiser runs, if at all, at its unit's turn before `main`. */
  private takesItsTurn(entity: Entity): boolean {
    const { declaration, placement } = entity;
    const { identity, symbols } = this.index;
    if (declaration.kind !== "variable" && !has(declaration, Is.PerhapsObject)) return false;
    if (placement.tokens.language === "c" || isTemplated(entity)) return false;
    if (has(declaration, Is.Constexpr | Is.Constinit | Is.ThreadLocal | Is.Uncertain)) return false;
    if (isPlainConstant(entity) || hasInitPriority(entity)) return false;
    return identity.kindOf(entity) === "variable" && symbols.isDefinition(entity);
  }

  /** Of an initialiser, a lambda, or a constructor that the compiler writes. */
  private needsRunTime(user: CodeInUnit): boolean {
    const { code, unit } = user;
    return this.answers.get(unit, keyOfCode(code), () => {
      const isObject = !code.part && code.closure === undefined && !this.semantics.isFunction(code.entity);
      if (isObject && this.isMadeAtRunTime(code.entity, unit)) return true;
      const { uses, outsideCalls } = this.semantics.uses.of(code, unit);
      return (
        outsideCalls.some(({ name, when }) => when === When.Always && RUN_TIME_FUNCTIONS.test(name)) ||
        uses.some((use) => use.when === When.Always && this.isRunTimeUse(use, user))
      );
    });
  }

  private isRunTimeUse(use: Use, user: CodeInUnit): boolean {
    const { target, access, alternatives } = use;
    if (access === "destruction" || use.doubtful) return false;
    if (runsCode(use)) return (alternatives ?? [target]).every((callee) => this.isRunTimeCall(callee, user.unit));
    return (
      this.isOfGlobal(use) &&
      this.isRunTimeValue(target.entity, user.unit) &&
      this.index.service(ObjectUses).needsValue(use, user)
    );
  }

  private isRunTimeCall(callee: Code, unit: Unit): boolean {
    const { entity, part, closure, defaultArgument, owner } = callee;
    const { declaration } = entity;
    if (part === "vtable") return false;
    // These are as constant as what they do.
    if (
      part ||
      closure !== undefined ||
      defaultArgument !== undefined ||
      isField(entity) ||
      has(declaration, Is.Defaulted)
    )
      return this.needsRunTime({ code: callee, unit });
    if (!this.semantics.library.declares(entity)) return !has(declaration, Is.Constexpr | Is.Uncertain);
    if (!isConstructor(entity)) return RUN_TIME_FUNCTIONS.test(declaration.name);
    const isEmpty = declaration.type?.kind === "function" && declaration.type.parameters.length === 0;
    return owner?.kind === "class" && isRunTimeClass(owner.name, isEmpty, unit);
  }

  /** Only a constant whose own initialiser is in sight, and is constant, can be read at compile time. */
  private isRunTimeValue(variable: Entity, unit: Unit): boolean {
    if (isLocal(variable) || has(variable.declaration, Is.Constexpr) || isTemplated(variable)) return false;
    const type = this.index.identity.objectTypeOf(variable);
    if (type.kind === "unknown" || type.kind === "reference") return false;
    if (!isConst(type)) return true;
    const inSight = [variable, ...this.definitionsOf(variable)].find(
      (each) => unit.visitOf.has(each.placement) && (each.declaration.body || this.index.symbols.isDefinition(each)),
    );
    return !inSight || this.isDynamic(inSight);
  }

  /** By its type alone, which spares most parses and covers the classes that the model of the library leaves out. */
  private isMadeAtRunTime(variable: Entity, unit: Unit): boolean {
    const { lookup, types, identity } = this.index;
    const seen = new Set<Entity>();
    const holdsRunTimeClass = (type: Type): boolean => {
      if (type.kind === "array") return holdsRunTimeClass(type.of);
      if (type.kind === "outside") return isRunTimeClass(type.name, true, unit);
      if (type.kind !== "class" || type.entity.declaration.kind !== "class") return false;
      const definition = lookup.definitionOf(type.entity, undefined, {
        entity: variable,
        at: variable.declaration.nameAt,
      });
      if (!definition || isUnion(definition) || seen.size === seen.add(definition).size) return false;
      const bases = definition.declaration.bases.map((base) => types.resolve(base, definition));
      return [...bases, ...definition.members.filter(isField).map((field) => types.of(field))].some(holdsRunTimeClass);
    };
    return holdsRunTimeClass(identity.objectTypeOf(variable));
  }
}

function isRunTimeClass(name: string, mayBeEmpty: boolean, { request }: Unit): boolean {
  const mayBeConstant = mayBeEmpty && (request.flags.standard ?? 0) >= CPP20 && EMPTY_IS_CONSTANT.test(name);
  return CONSTRUCTED_AT_RUN_TIME.test(name) && !mayBeConstant;
}
