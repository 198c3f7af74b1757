/** What a piece of code is sure to do when it runs: the variables that it reads, and the functions that it calls. */
import { P } from "../../preprocess/spellings";
import { isConstructor } from "../../sema/classes";
import { isField, isLocal } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import type { Found } from "../../sema/names/found";
import { takes } from "../../sema/overloads/candidates";
import { isStandardClass, withStandardPrefix } from "../../sema/types/standard-types";
import { someType } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import type { Lambda } from "../../syntax/body/tree";
import { evaluatedNames, handlingOf } from "../../syntax/evaluation";
import { Cv, has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import type { Name } from "../../syntax/names";
import type { LinkedIndex } from "../linked-index";

/** `at` is the token of the name. `open` is the bracket that holds the arguments, or -1. */
export type Step =
  | { does: "read"; at: number; variable: Entity }
  /** `overloads` are those that can take that many arguments. */
  | { does: "call"; at: number; overloads: Entity[] }
  | { does: "call-outside"; at: number; name: string }
  | { does: "construct"; at: number; type: Type; open: number };

/** Outside functions and classes that keep, or may pass on, a reference to their argument. */
const MAY_ONLY_BIND =
  /(^|::)(c?ref|addressof|tie|move|forward\w*|as_const|bind\w*|make_(unique|shared|optional)|\w*inserter|reference_wrapper|span|c?begin|c?end|size|data|async|j?thread)$/;

export class StartUpCode {
  private readonly steps = new Map<Entity, Step[]>();

  constructor(private readonly index: LinkedIndex) {}

  /** Of a variable's initialisation, or of a function's body. */
  stepsOf(owner: Entity): readonly Step[] {
    let steps = this.steps.get(owner);
    if (steps) return steps;
    // A function that calls itself adds nothing by it.
    this.steps.set(owner, []);
    this.steps.set(owner, (steps = new StepReader(owner, this, this.index).read()));
    return steps;
  }

  /** The definition of the class that a type names. */
  classOf(type: Type, user: Entity): Entity | undefined {
    if (type.kind === "array") return this.classOf(type.of, user);
    if (type.kind !== "class" || type.entity.declaration.kind !== "class") return undefined;
    return this.index.lookup.definitionOf(type.entity, undefined, { entity: user, at: user.declaration.nameAt });
  }

  constructorsOf(definition: Entity): Entity[] {
    return (this.index.lookup.membersOf(definition).get(definition.declaration.name) ?? []).filter(isConstructor);
  }

  /** The functions that can take the arguments in the bracket at `open`; with -1, none. */
  viable(functions: readonly Entity[], user: Entity, open: number): Entity[] {
    const { tokens } = user.placement;
    const count = open < 0 ? 0 : tokens.isOpening(open) ? tokens.splitList(open + 1, tokens.skip(open) - 1).length : 1;
    return functions.filter(
      ({ declaration }) =>
        declaration.type?.kind === "function" && !has(declaration, Is.Deleted) && takes(declaration.type, count),
    );
  }

  /** The bodies that a call of one of these may run, in any program; none unless it is plain which function is meant. */
  bodiesOf(overloads: readonly Entity[]): Entity[] {
    const { symbols, identity } = this.index;
    const [first] = overloads;
    if (!first || isLocal(first) || overloads.some(({ declaration }) => has(declaration, Is.Virtual | Is.Weak)))
      return [];
    if (overloads.some((other) => identity.compareSignatures(first, other) !== "same")) return [];
    const inSight = overloads.find(({ declaration }) => declaration.body);
    if (inSight) return [inSight];
    const isShared = symbols.linkageOf(first) === "external";
    return symbols
      .candidatesFor(first)
      .filter((each) => each.declaration.body && symbols.compare(first, each) === "same")
      .filter((each) =>
        isShared ? symbols.linkageOf(each) === "external" : first.placement.home.visitOf.has(each.placement),
      );
  }

  /** The fields whose own initialisers a step runs: those of a class with no constructor, made from nothing. */
  fieldsInitialisedBy(step: Step, user: Entity): Entity[] {
    const isEmpty =
      step.does === "construct" && (step.open < 0 || user.placement.tokens.skip(step.open) === step.open + 2);
    const definition = isEmpty ? this.classOf(step.type, user) : undefined;
    if (!definition || this.constructorsOf(definition).length > 0) return [];
    return definition.members.filter((member) => isField(member) && member.declaration.body);
  }

  /** The functions of the workspace that a step runs. */
  calleesOf(step: Step, user: Entity): Entity[] {
    if (step.does === "call") return step.overloads;
    const definition = step.does === "construct" ? this.classOf(step.type, user) : undefined;
    return definition && step.does === "construct" ? this.viable(this.constructorsOf(definition), user, step.open) : [];
  }
}

class StepReader {
  private readonly steps: Step[] = [];
  /** For each bracket met so far, the call or construction whose arguments it holds. */
  private readonly receivers = new Map<number, Step>();
  /** For each `=` that starts an initialiser, the type that it initialises. */
  private readonly initialised = new Map<number, Type>();

  constructor(
    private readonly owner: Entity,
    private readonly code: StartUpCode,
    private readonly index: LinkedIndex,
  ) {}

  read(): Step[] {
    const { owner, index } = this;
    const isBody = index.identity.kindOf(owner) === "function";
    const range = isBody ? owner.declaration.body : this.initialise(owner);
    const lambdas = (): readonly Lambda[] => index.lookup.locals.of(owner).lambdas;
    for (const name of range ? evaluatedNames(owner.placement.tokens, range, isBody, lambdas) : []) {
      // Arguments that were read as parameters must not be found as their own names.
      const at = owner.declaration.body ? name.start : owner.declaration.nameAt + 1;
      this.take(name, index.lookup.resolve(name, { entity: owner, at }, "any"));
    }
    return this.steps;
  }

  /** Notes the construction of a variable where it is declared, and returns its initialiser. */
  private initialise(variable: Entity): TokenRange | undefined {
    const { body, type: written, nameAt } = variable.declaration;
    const { tokens } = variable.placement;
    const type = this.index.identity.objectTypeOf(variable);
    const range = written?.kind === "function" ? { start: written.at, end: tokens.skip(written.at) } : body;
    const isAssigned = range !== undefined && tokens.at(range.start) === P.assign;
    if (isAssigned) this.initialised.set(range.start, type);
    const open = range ? range.start + Number(isAssigned && tokens.at(range.start + 1) === P.lbrace) : -1;
    // After `=`, only a literal is sure to go to a constructor of this type.
    if (!isAssigned || open > range.start || tokens.isLiteral(open + 1))
      this.add({ does: "construct", at: nameAt, type, open }, open);
    return range;
  }

  private add(step: Step, open: number): void {
    this.steps.push(step);
    this.receivers.set(open, step);
  }

  private take(name: Name, found: Found): void {
    const { owner, index } = this;
    const { tokens } = owner.placement;
    const { at } = name.parts[name.parts.length - 1];
    const open = tokens.at(name.end) === P.lparen || tokens.at(name.end) === P.lbrace ? name.end : -1;
    const construct = (type: Type): void => {
      this.add({ does: "construct", at, type, open }, open);
      if (open >= 0) this.callMethod(() => type, tokens.skip(open));
    };
    const namedType = (): Type =>
      index.types.resolve({ kind: "named", at: name.start, elaborated: false, cv: Cv.None }, owner);
    if (found.kind === "outside" && open >= 0) {
      if (isStandardClass(withStandardPrefix(found.name))) construct(namedType());
      else this.add({ does: "call-outside", at, name: found.name }, open);
    }
    if (found.kind !== "entities" || found.doubtful) return;
    const [entity] = found.entities;
    const { kind } = entity.declaration;
    if (kind === "class" || kind === "alias") {
      if (open >= 0 || tokens.at(name.start - 1) === K.new) construct(namedType());
    } else if (kind !== "function" && kind !== "variable") return;
    else if (index.identity.kindOf(entity) === "function") {
      if (open >= 0) this.call(found.entities, at, open);
    } else if (entity.declaration.nameAt === at && entity.placement === owner.placement) this.initialise(entity);
    else if (open >= 0 && this.isMemberInitialiser(name)) {
      // A parameter of the same name does not hide the member here.
      const owningClass = index.identity.classOf(owner);
      const field = owningClass && index.lookup.membersOf(owningClass).get(entity.declaration.name)?.[0];
      if (field) construct(index.types.of(field));
    } else {
      if (!isField(entity) && this.isRead(entity, name)) this.steps.push({ does: "read", at, variable: entity });
      this.callMethod(() => index.identity.objectTypeOf(entity), name.end);
    }
  }

  private call(functions: readonly Entity[], at: number, open: number): void {
    const overloads = this.code.viable(functions, this.owner, open);
    this.add({ does: "call", at, overloads }, open);
    const returned = (): Type | undefined => {
      const type = overloads.length > 0 ? this.index.types.of(overloads[0]) : undefined;
      const isPlain = overloads.every((each) => this.index.identity.compareSignatures(overloads[0], each) === "same");
      return type?.kind === "function" && isPlain ? type.returns : undefined;
    };
    this.callMethod(returned, this.owner.placement.tokens.skip(open));
  }

  /** Takes the `.name(…)` or `->name(…)` that may follow an object, at `dot`. */
  private callMethod(typeOfObject: () => Type | undefined, dot: number): void {
    const { owner } = this;
    const { tokens } = owner.placement;
    const isArrow = tokens.at(dot) === P.arrow;
    if ((!isArrow && tokens.at(dot) !== P.dot) || tokens.at(dot + 2) !== P.lparen) return;
    let type = typeOfObject();
    if (type?.kind === "reference") type = type.to;
    if (isArrow) type = type?.kind === "pointer" ? type.to : undefined;
    const definition = type && this.code.classOf(type, owner);
    const found =
      definition && this.index.lookup.member(definition, tokens.text(dot + 1), { entity: owner, at: dot }, "any");
    if (found?.kind === "entities") this.call(found.entities, dot + 1, dot + 2);
  }

  private isMemberInitialiser({ start }: Name): boolean {
    const { declaration, placement } = this.owner;
    const { tokens } = placement;
    if (declaration.kind !== "function" || !declaration.body || tokens.at(declaration.body.start) !== P.colon)
      return false;
    let at = declaration.body.start;
    while (at < start) at = tokens.skip(at);
    return at === start;
  }

  private isRead(variable: Entity, name: Name): boolean {
    const { owner, index } = this;
    const { tokens } = owner.placement;
    const type = index.identity.objectTypeOf(variable);
    // Even to take its address, a reference must have been bound.
    if (type.kind === "reference" && !isLocal(variable)) return true;
    if (!this.picksValue(type, name.end, variable)) return false;
    const handling = handlingOf(tokens, name);
    switch (handling.as) {
      case "assigned":
        return this.copiesFrom(this.initialised.get(handling.at), type);
      case "argument":
        return this.readsArgument(handling.open, handling.position);
      case "returned": {
        const own = index.types.of(owner);
        return this.copiesFrom(own.kind === "function" ? own.returns : own, type);
      }
      default:
        return handling.as === "operand";
    }
  }

  /** An array stands for its address, and a static member is not in the object. */
  private picksValue(type: Type, after: number, variable: Entity): boolean {
    const { tokens } = this.owner.placement;
    if (type.kind === "reference") return this.picksValue(type.to, after, variable);
    if (type.kind === "array")
      return tokens.at(after) === P.lbracket && this.picksValue(type.of, tokens.skip(after), variable);
    const definition = tokens.at(after) === P.dot ? this.code.classOf(type, variable) : undefined;
    const member = definition && this.index.lookup.membersOf(definition).get(tokens.text(after + 1))?.[0];
    if (!member) return true;
    if (!isField(member)) return member.declaration.kind === "function" && !has(member.declaration, Is.Static);
    return this.picksValue(this.index.types.of(member), after + 2, member);
  }

  /** With no target known, it is an assignment. */
  private copiesFrom(target: Type | undefined, source: Type): boolean {
    if (!target) return true;
    if (target.kind === "class" && source.kind === "class" && target.name === source.name) return true;
    return target.kind !== "unknown" && !this.mayKeepReference(target);
  }

  private mayKeepReference(type: Type): boolean {
    return someType(type, (part) => {
      if (part.kind === "outside") return MAY_ONLY_BIND.test(part.name);
      const definition = this.code.classOf(part, this.owner);
      const holdsAddress = ({ declaration }: Entity): boolean =>
        declaration.type?.kind === "reference" ||
        (declaration.type?.kind === "pointer" &&
          definition !== undefined &&
          this.code.constructorsOf(definition).length > 0);
      return part.kind === "reference" || (definition?.members.filter(isField).some(holdsAddress) ?? false);
    });
  }

  private readsArgument(open: number, position: number): boolean {
    const { tokens } = this.owner.placement;
    const receiver = this.receivers.get(open);
    if (!receiver) return tokens.at(open) === P.lbrace ? this.readsNestedElement(open) : this.isValueCast(open);
    if (receiver.does === "call-outside") return !MAY_ONLY_BIND.test(receiver.name);
    const isArray = receiver.does === "construct" && receiver.type.kind === "array";
    const callees = isArray ? [] : this.code.calleesOf(receiver, this.owner);
    if (callees.length > 0) return callees.every((callee) => this.readsParameter(callee, position));
    return receiver.does === "construct" && receiver.type.kind !== "unknown" && !this.mayKeepReference(receiver.type);
  }

  /** As in `{{key, 1}}`. The innermost construction that holds the braces decides. */
  private readsNestedElement(open: number): boolean {
    const { tokens } = this.owner.placement;
    const outer = [...this.receivers].findLast(
      ([at]) => at >= 0 && tokens.isOpening(at) && tokens.skip(at) > open,
    )?.[1];
    return outer?.does === "construct" && outer.type.kind !== "unknown" && !this.mayKeepReference(outer.type);
  }

  private isValueCast(open: number): boolean {
    const { tokens } = this.owner.placement;
    if (tokens.at(open - 1) !== P.greater || tokens.at(open - 2) === P.amp || tokens.text(open - 2) === "void")
      return false;
    let at = open - 2;
    while (at > 0 && tokens.at(at) !== P.less) at--;
    return tokens.text(at - 1).endsWith("_cast");
  }

  /** By taking a copy, or through the reference in its own body. */
  private readsParameter(callee: Entity, position: number): boolean {
    const type = this.index.types.of(callee);
    const parameter = type.kind === "function" ? type.parameters.at(position) : undefined;
    if (parameter?.kind !== "reference")
      return parameter ? parameter.kind !== "unknown" && !this.mayKeepReference(parameter) : true;
    if (has(callee.declaration, Is.Defaulted)) return true;
    return this.code.bodiesOf([callee]).some((body) => {
      const { type: written } = body.declaration;
      const nameAt = written?.kind === "function" ? written.parameters[position].nameAt : -1;
      return this.code
        .stepsOf(body)
        .some(
          (step) =>
            step.does === "read" && step.variable.parent === body && step.variable.declaration.nameAt === nameAt,
        );
    });
  }
}
