/** What the code of one function or variable uses, worked out a statement at a time and only when asked. */
import { P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { isConstructor, isDestructor } from "../../sema/classes";
import { isField } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import type { Search } from "../../sema/pausing";
import { substitute } from "../../sema/types/operations";
import type { Type } from "../../sema/types/type";
import { isAccess, startOfName, startOfObject } from "../../syntax/dependent/surroundings";
import type { Expression } from "../../syntax/expressions";
import { contains, Cv, has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isOperatorName, lastPart, readName } from "../../syntax/names";
import { statementsIn } from "../../syntax/statements";
import type { Statement } from "../../syntax/statements";
import type { LinkedIndex } from "../linked-index";
import { functionsIn } from "./calls";
import { Evaluator } from "./evaluator";
import { OverloadResolution } from "./overload-resolution";
import type { Instance, Reference } from "./values";

export class Code {
  private readonly evaluator: Evaluator;
  private splitBody: Statement[] | undefined;
  /** Where a function's `{` stands, after any member initialisers. */
  private readonly blockAt: number;
  /** Under `undefined`: what is used outside any statement. */
  private readonly answers = new Map<Statement | undefined, Reference[]>();
  /** How many lambdas and local classes are around the statement being read. */
  private nesting = 0;

  constructor(
    private readonly index: LinkedIndex,
    private readonly user: Entity,
    instance?: Instance,
  ) {
    const { tokens } = user.placement;
    const { kind, body } = user.declaration;
    this.evaluator = new Evaluator(index, user, instance, (block) => this.runNested(block));
    let at = kind === "function" && body ? body.start : Infinity;
    const opensBlock = (): boolean =>
      tokens.at(at) === P.lbrace &&
      (at === body?.start || tokens.isClosing(at - 1) || [K.try, P.ellipsis].includes(tokens.at(at - 1)));
    while (contains(body, at) && !opensBlock()) at = tokens.skip(at);
    this.blockAt = contains(body, at) ? at : Infinity;
  }

  private get statements(): Statement[] {
    const { declaration, placement } = this.user;
    const end = declaration.body?.end ?? 0;
    return (this.splitBody ??= this.blockAt < end ? statementsIn(placement.tokens, { start: this.blockAt, end }) : []);
  }

  /** False if the name at a token is not that of this member. It costs much less than reading the statement. */
  mayName(member: Entity, at: number): boolean {
    const { evaluator } = this;
    const { tokens } = this.user.placement;
    const start = isAccess(tokens, at - 1) ? startOfObject(tokens, at - 1) : startOfName(tokens, at + 1);
    if (start < 0 || isAccess(tokens, start - 1) || tokens.at(start - 1) === K.template) return true;
    const named = evaluator.reader.read({ start, end: at + 1 });
    if (named.at !== at || (named.kind !== "name" && named.kind !== "member")) return true;
    const found =
      named.kind === "name"
        ? evaluator.resolve(named.name)
        : evaluator.recorder.muted(() => evaluator.memberOf(evaluator.objectOf(named), named.name));
    return found?.kind === "entities" && found.entities.some((each) => each.qualifiedName === member.qualifiedName);
  }

  /** Those that are written after the name at a token. */
  templateArgumentsAt(at: number): Type[] {
    const name = readName(this.user.placement.tokens, at, true);
    return name ? this.evaluator.argumentsOf(name, name.parts[0]) : [];
  }

  /** What the statement that holds a token uses. */
  referencesAt(at: number): Reference[] {
    if (at < this.blockAt) return this.referencesIn(undefined);
    const statement = this.statements.find((each) => contains(each, at));
    return statement ? this.referencesIn(statement) : [];
  }

  *references(): Search<Reference> {
    for (const statement of [undefined, ...this.statements]) {
      yield* this.referencesIn(statement);
      yield;
    }
  }

  /**
   * What is used outside any statement, and by the statements that hold one of some words or a local that was declared
   * with one. With `needed`, they must hold that token as well.
   */
  *referencesAround(words: readonly Spelling[], needed: Spelling | undefined): Search<Reference> {
    const { declaration, placement } = this.user;
    const { tokens } = placement;
    const followed = new Set(words);
    const holdsOne = ({ start, end }: TokenRange): boolean => {
      for (let at = start; at < end; at++) if (followed.has(tokens.spellings[at])) return true;
      return false;
    };
    const parameters = declaration.type?.kind === "function" ? declaration.type.parameters : [];
    const mayReturnOne = holdsOne({ start: declaration.start, end: Math.min(this.blockAt, declaration.end) });
    for (const parameter of parameters) if (holdsOne(parameter)) followed.add(tokens.at(parameter.nameAt));
    yield* this.referencesIn(undefined);
    let previousEnd = this.blockAt;
    for (const statement of this.statements) {
      // The variable of a range-based `for` stands before its statement.
      const extent = { start: statement.kind === "range" ? previousEnd : statement.start, end: statement.end };
      previousEnd = statement.end;
      if (!holdsOne(extent) && !(mayReturnOne && statement.kind === "return")) continue;
      for (const local of this.index.lookup.locals.of(this.user).all)
        if (contains(extent, local.declaration.nameAt)) followed.add(tokens.at(local.declaration.nameAt));
      if (needed === undefined || tokens.find(needed, extent) >= 0) yield* this.referencesIn(statement);
      yield;
    }
  }

  /** For a default argument. */
  referencesInExpression(range: TokenRange): Reference[] {
    const { evaluator } = this;
    const references = (evaluator.recorder.references = []);
    evaluator.value(evaluator.reader.read(range));
    return references;
  }

  private runNested(block: TokenRange): void {
    this.nesting++;
    for (const statement of statementsIn(this.user.placement.tokens, block)) this.run(statement);
    this.nesting--;
  }

  /** The methods of a local class that the function goes on to name. With a base, its names could mean anything. */
  private runLocalClass({ declaration: { bases, end }, members }: Entity): void {
    if (bases.length > 0 || this.evaluator.isInLocalClass) return;
    this.evaluator.isInLocalClass = true;
    for (const member of members) {
      const { kind, body, templates } = member.declaration;
      const isMethod = kind === "function" && templates.length === 0 && !isConstructor(member) && !isDestructor(member);
      if (body && isMethod && !isOperatorName(member.declaration.name) && this.isNamedAfter(member, end))
        this.runNested(body);
    }
    this.evaluator.isInLocalClass = false;
  }

  private referencesIn(statement: Statement | undefined): Reference[] {
    let references = this.answers.get(statement);
    if (references) return references;
    this.answers.set(statement, (references = this.evaluator.recorder.references = []));
    if (statement) this.run(statement);
    else if (this.blockAt < Infinity || has(this.user.declaration, Is.Defaulted)) this.runUnwritten();
    else if (!this.evaluator.isFunction(this.user)) this.define(this.user);
    return references;
  }

  private run(statement: Statement): void {
    const { evaluator, user } = this;
    if (!evaluator.conditions.letsThrough(statement.guard)) return;
    const locals = this.index.lookup.locals.of(user).all;
    const declared = locals.filter(({ declaration }) => declaration.start === statement.start);
    if (declared.length > 0) {
      for (const local of declared)
        if (local.declaration.kind === "class") this.runLocalClass(local);
        else this.define(local);
      return;
    }
    const expression = evaluator.reader.read(this.withoutBindings(statement));
    if (statement.kind === "plain") evaluator.discard(expression);
    else if (statement.kind === "condition") evaluator.test(expression);
    else if (statement.kind === "range") this.iterate(expression);
    else this.giveBack(expression);
  }

  /** Of `auto [a, b] = f()`, only the initialiser. */
  private withoutBindings(statement: Statement): TokenRange {
    const { tokens } = this.user.placement;
    const isBinding = tokens.at(statement.start) === K.auto || tokens.at(statement.start + 1) === K.auto;
    const assignAt = isBinding ? tokens.find(P.assign, statement) : -1;
    return assignAt < 0 ? statement : { start: assignAt + 1, end: statement.end };
  }

  private giveBack(expression: Expression): void {
    const { evaluator } = this;
    const type = this.index.types.of(this.user);
    const value = evaluator.valueInPlace(expression);
    if (type.kind !== "function" || this.nesting > 0) return;
    const returns = substitute(type.returns, evaluator.bindings);
    // A local variable may be made in the caller's place, with no copy.
    const mayBeElided =
      expression.kind === "name" &&
      value.type.kind === "class" &&
      returns.kind === "class" &&
      value.type.name === returns.name;
    if (!mayBeElided) evaluator.recorder.initialiseFrom(returns, value, expression.at);
  }

  /** A range-based `for` calls the `begin` and `end` of a class. */
  private iterate(range: Expression): void {
    const { evaluator, index, user } = this;
    const object = { ...evaluator.value(range), category: "lvalue" as const };
    const definition = evaluator.classes.definitionOf(object.type, user);
    if (!definition || object.type.kind !== "class") return;
    const overloads = index.service(OverloadResolution);
    const { at } = range;
    const classArguments = object.type.templateArguments;
    for (const name of ["begin", "end"]) {
      const functions = functionsIn(index.lookup.member(definition, name, { entity: user, at }, "any"));
      const chosen = overloads.best(overloads.viable(functions, { user, operands: [], object, classArguments }));
      if (chosen)
        evaluator.calls.invoke(chosen, { at, runs: true, classArguments }, evaluator.classes.isVirtual(chosen.entity));
    }
  }

  /** A variable's initialisation and destruction. */
  private define(variable: Entity): void {
    const { evaluator } = this;
    const { declaration, placement } = variable;
    const { kind, type: syntax, body, nameAt } = declaration;
    if ((kind !== "variable" && kind !== "function") || has(declaration, Is.Uncertain | Is.Constexpr)) return;
    if (
      kind === "function" ? this.index.identity.kindOf(variable) !== "variable" : has(declaration, Is.Extern) && !body
    )
      return;
    const type = evaluator.variables.typeOf(variable);
    const open = syntax?.kind === "function" ? syntax.at : body?.start;
    if (open === undefined) evaluator.recorder.construct(type, [], "direct", nameAt);
    else if (!body || placement.tokens.at(open) !== P.assign) this.initialise(type, open, nameAt);
    else {
      const initialiser = evaluator.reader.read({ start: open + 1, end: body.end });
      if (initialiser.kind === "lambda" && variable !== this.user && !this.isNamedAfter(variable, declaration.end))
        return;
      evaluator.recorder.initialiseFrom(type, evaluator.valueInPlace(initialiser), nameAt);
    }
    if (!isField(variable) && !this.isReturned(variable)) evaluator.recorder.destroy(type, nameAt);
  }

  /** Then it may be made in the caller's place, and left for the caller to destroy. */
  private isReturned({ declaration: { nameAt }, placement: { tokens } }: Entity): boolean {
    return this.statements.some(
      ({ kind, start, end }) => kind === "return" && end === start + 1 && tokens.at(start) === tokens.at(nameAt),
    );
  }

  private isNamedAfter({ declaration: { nameAt }, placement: { tokens } }: Entity, start: number): boolean {
    return tokens.find(tokens.at(nameAt), { start, end: this.user.declaration.end }) >= 0;
  }

  /** From the parentheses or braces at `open`. */
  private initialise(type: Type, open: number, at: number): void {
    const { evaluator } = this;
    const operands = evaluator.values(evaluator.reader.readList(open));
    const style = this.user.placement.tokens.at(open) === P.lbrace ? "braces" : "direct";
    if (type.kind === "reference" && operands.length === 1) evaluator.recorder.initialiseFrom(type, operands[0], at);
    else evaluator.recorder.construct(type, operands, style, at);
  }

  /** What a constructor, a destructor or a key function needs besides its statements. */
  private runUnwritten(): void {
    const { user, index } = this;
    const { recorder, classes, classArguments } = this.evaluator;
    const { nameAt, type } = user.declaration;
    const owner = index.identity.classOf(user);
    if (!owner) return;
    if (isConstructor(user)) {
      const named = this.runMemberInitialisers(owner);
      const copies = has(user.declaration, Is.Defaulted) && type?.kind === "function" && type.parameters.length > 0;
      if (named && !copies) recorder.constructParts(owner, classArguments, named, nameAt);
    } else if (isDestructor(user)) {
      recorder.needVtable(owner, classArguments, nameAt);
      recorder.destroyParts(owner, classArguments, nameAt);
    } else if (!user.parent && classes.keyFunctionOf(owner) === classes.declarationOf(user))
      recorder.needVtable(owner, classArguments, nameAt);
  }

  /** Returns the fields and bases that they name; nothing if one delegates or is not understood. */
  private runMemberInitialisers(owner: Entity): Set<string> | undefined {
    const { evaluator, index, user } = this;
    const { tokens } = user.placement;
    const named = new Set<string>();
    let isUnderstood = true;
    let at = user.declaration.body?.start ?? 0;
    if (tokens.at(at) === K.try) at++;
    while (tokens.at(at) === P.colon || tokens.at(at) === P.comma) {
      const name = readName(tokens, at + 1);
      if (!name || !tokens.isOpening(name.end)) return undefined;
      const field = index.lookup.membersOf(owner).get(lastPart(name).text)?.find(isField);
      const type = field
        ? substitute(index.types.of(field), evaluator.bindings)
        : evaluator.typeOf({ kind: "named", at: name.start, elaborated: false, cv: Cv.None });
      if (field) named.add(field.declaration.name);
      else if (type.kind === "class" && type.name !== owner.qualifiedName) named.add(type.name);
      else isUnderstood &&= type.kind === "outside";
      this.initialise(type, name.end, lastPart(name).at);
      at = tokens.skip(name.end);
    }
    return isUnderstood ? named : undefined;
  }
}
