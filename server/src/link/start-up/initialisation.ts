/** Which variables are certainly initialised at run time, and not before any code runs: [basic.start.static]. */
import { intern } from "../../preprocess/spellings";
import { isField, isLocal, isTemplated } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { isConst } from "../../sema/types/operations";
import type { Type } from "../../sema/types/type";
import { has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { startOfQualifiers } from "../../syntax/names";
import type { LinkedIndex } from "../linked-index";
import { StartUpCode } from "./start-up-code";
import type { Step } from "./start-up-code";

/** Standard classes that no constructor makes at compile time. */
const CONSTRUCTED_AT_RUN_TIME =
  /^std::(w?string|u\d+string|vector|(forward_)?list|deque|(unordered_)?(multi)?(set|map)|(priority_)?queue|stack|[io]?(f|string)stream|w?regex|locale|random_device|mt19937(_64)?|filesystem::path)$/;
/** From C++20 on, an empty one of these is a constant. */
const EMPTY_IS_CONSTANT = /^std::(\w*string|vector)$/;
const RUN_TIME_FUNCTIONS =
  /(^|::)(getenv|time|clock|s?rand|random|[mc]alloc|strdup|f?open|sysconf|getpagesize|getpid|ato[ifl]|strto\w+|sto[ifdl]|to_string|make_(unique|shared)|now|hardware_concurrency|current_path)$/;
const INIT_PRIORITY = [intern("init_priority"), intern("__init_priority__")];
const CPP20 = 2020;

export class Initialisation {
  private readonly answers = new Map<Entity, boolean>();
  private readonly code: StartUpCode;

  constructor(private readonly index: LinkedIndex) {
    this.code = index.service(StartUpCode);
  }

  /** A variable whose initialisation before `main` may read or call something. */
  mayRunCode(entity: Entity): boolean {
    return mayBeVariable(entity) && !isPlainConstant(entity) && this.takesItsTurn(entity);
  }

  /** A variable whose initialiser runs, if at all, at its unit's turn before `main`. */
  takesItsTurn(entity: Entity): boolean {
    const { declaration, placement } = entity;
    const { identity, symbols } = this.index;
    if (placement.tokens.language === "c" || !mayBeVariable(entity)) return false;
    if (has(declaration, Is.Constexpr | Is.Constinit | Is.ThreadLocal | Is.Uncertain) || isTemplated(entity))
      return false;
    const head = { start: declaration.start, end: declaration.body?.start ?? declaration.end };
    if (INIT_PRIORITY.some((word) => placement.tokens.find(word, head) >= 0)) return false;
    return identity.kindOf(entity) === "variable" && symbols.isDefinition(entity);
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
    return this.takesItsTurn(definition) && this.needsRunTime(definition);
  }

  /** Of a variable's initialiser, or a field's. */
  private needsRunTime(variable: Entity): boolean {
    let answer = this.answers.get(variable);
    if (answer !== undefined) return answer;
    this.answers.set(variable, false);
    const { body } = variable.declaration;
    const type = this.index.identity.objectTypeOf(variable);
    const { tokens } = variable.placement;
    answer =
      (body !== undefined && tokens.at(body.start + 1) === K.new) ||
      (body !== undefined && body.end > body.start + 2 && this.isRunTimeClass(type)) ||
      this.code.stepsOf(variable).some((step) => this.isRunTimeStep(step, variable));
    this.answers.set(variable, answer);
    return answer;
  }

  private isRunTimeClass(type: Type): boolean {
    if (type.kind === "array") return this.isRunTimeClass(type.of);
    return type.kind === "outside" && CONSTRUCTED_AT_RUN_TIME.test(type.name);
  }

  private isRunTimeStep(step: Step, user: Entity): boolean {
    const { tokens } = user.placement;
    if (tokens.at(startOfQualifiers(tokens, step.at) - 1) === K.new) return true;
    switch (step.does) {
      case "call":
        return step.overloads.length > 0 && step.overloads.every(isRunTimeFunction);
      case "call-outside":
        return RUN_TIME_FUNCTIONS.test(step.name);
      case "construct":
        return this.isRunTimeConstruction(step.type, step.open, user, new Set());
      case "read":
        return this.isRunTimeValue(step.variable, user);
    }
  }

  /** Only a constant whose own initialiser is in sight, and is constant, can be read at compile time. */
  private isRunTimeValue(variable: Entity, user: Entity): boolean {
    if (isLocal(variable) || has(variable.declaration, Is.Constexpr) || isTemplated(variable)) return false;
    const type = this.index.identity.objectTypeOf(variable);
    if (type.kind === "unknown" || type.kind === "reference") return false;
    if (!isConst(type)) return true;
    const inSight = [variable, ...this.definitionsOf(variable)].find(
      (each) =>
        user.placement.home.visitOf.has(each.placement) &&
        (each.declaration.body || this.index.symbols.isDefinition(each)),
    );
    return !inSight || this.isDynamic(inSight);
  }

  private isRunTimeConstruction(type: Type, open: number, user: Entity, seen: Set<Entity>): boolean {
    const { tokens, home } = user.placement;
    const isEmpty = open < 0 || tokens.skip(open) === open + 2;
    if (
      type.kind === "outside" &&
      isEmpty &&
      (home.request.flags.standard ?? 0) >= CPP20 &&
      EMPTY_IS_CONSTANT.test(type.name)
    )
      return false;
    const definition = this.code.classOf(type, user);
    if (!definition || seen.size === seen.add(definition).size) return this.isRunTimeClass(type);
    const constructors = this.code.constructorsOf(definition);
    const chosen = type.kind === "array" && !isEmpty ? constructors : this.code.viable(constructors, user, open);
    if (chosen.some(({ declaration }) => has(declaration, Is.Constexpr))) return false;
    if (chosen.length > 0 && chosen.every(isRunTimeFunction)) return true;
    if (constructors.length > 0 && !isEmpty) return false;
    // An aggregate, or a constructor that the compiler writes, is as constant as its parts.
    const bases = definition.declaration.bases.map((base) => this.index.types.resolve(base, definition));
    return (
      bases.some((base) => this.isRunTimeConstruction(base, -1, definition, seen)) ||
      definition.members
        .filter(isField)
        .some((field) => (isEmpty ? this.needsRunTime(field) : this.isRunTimeClass(this.index.types.of(field))))
    );
  }
}

function mayBeVariable({ declaration }: Entity): boolean {
  return declaration.kind === "variable" || has(declaration, Is.PerhapsObject);
}

/** A number or a pointer, or an array of them, with no name in its initialiser. */
function isPlainConstant({ declaration: { type, body }, placement: { tokens } }: Entity): boolean {
  while (type?.kind === "array") type = type.of;
  if (type?.kind !== "builtin" && type?.kind !== "pointer") return false;
  for (let at = body?.start ?? 0; body && at < body.end; at++) if (tokens.isName(at)) return false;
  return true;
}

function isRunTimeFunction({ declaration }: Entity): boolean {
  return !has(declaration, Is.Constexpr | Is.Defaulted | Is.Uncertain);
}
