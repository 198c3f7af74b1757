/** Whether an expression is type-dependent: [temp.dep.expr]. */
import { P, spellingSet } from "../../preprocess/spellings";
import { readTypeId } from "../../syntax/declarators";
import { readScopedName } from "../../syntax/dependent/candidates";
import type { ScopedName } from "../../syntax/dependent/candidates";
import { isAccess, NAMED_CASTS } from "../../syntax/dependent/surroundings";
import { contains, has, innermostType, Is, isAuto } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { lastPart, readName } from "../../syntax/names";
import { isLocal, isTemplated } from "../entities";
import type { Entity } from "../model";
import { openClassesAt } from "./current-instantiation";
import type { Dependence } from "./dependence";
import { DEPENDENT, OTHER } from "./meaning";
import type { Meaning } from "./meaning";
import { isStandardFunctionTemplate } from "./standard-library";

const PREFIX_OPERATORS = spellingSet("* & - + ! ~ ++ --");
const INFIX_OPERATORS = spellingSet("+ - * / % ^ | & << == != <= >= && || ? :");

/** The part of an expression that has been read. */
interface Operand {
  meaning: Meaning;
  end: number;
  /** If it may be called: the functions that it names, where they are members of the current instantiation. */
  callee?: { members: readonly Entity[]; hasDependentArguments: boolean };
  /** It is a type, or may be one, so parentheses after it make an object of that type. */
  mayBeType?: boolean;
}

export class ExpressionTypes {
  constructor(private readonly dependence: Dependence) {}

  of({ start, end }: TokenRange, entity: Entity): Meaning {
    const { tokens } = entity.placement;
    let isDependent = false;
    for (let at = start; ;) {
      while (PREFIX_OPERATORS.has(tokens.at(at))) at++;
      const operand = at < end ? this.postfix(at, end, entity) : undefined;
      if (!operand) return OTHER;
      if (operand.end >= end) return isDependent ? DEPENDENT : operand.meaning;
      if (!INFIX_OPERATORS.has(tokens.at(operand.end))) return OTHER;
      // Compilers differ on whether a dependent condition alone makes `a ? b : c` dependent.
      isDependent = tokens.at(operand.end) !== P.question && (isDependent || operand.meaning.kind === "dependent");
      at = operand.end + 1;
    }
  }

  ofVariable(variable: Entity): Meaning {
    const { declaration } = variable;
    const { type } = declaration;
    if (type && !isAuto(innermostType(type))) return this.dependence.ofType(type, variable);
    if (has(declaration, Is.Parameter)) return DEPENDENT;
    const initialiser = initialiserOf(variable);
    // Each instantiation of a template has its own closure types.
    if (initialiser && variable.placement.tokens.at(initialiser.start) === P.lbracket)
      return isLocal(variable) && isTemplated(variable) ? DEPENDENT : OTHER;
    // The lookup starts from the function, in whose body the initialiser stands.
    const from = isLocal(variable) ? (variable.parent ?? variable) : variable;
    return initialiser && this.of(initialiser, from).kind === "dependent" ? DEPENDENT : OTHER;
  }

  private postfix(start: number, limit: number, entity: Entity): Operand | undefined {
    const { tokens } = entity.placement;
    let operand = this.primary(start, entity);
    while (operand && operand.end < limit) {
      const at: number = operand.end;
      if (tokens.isOpening(at)) operand = { meaning: this.applied(operand, at, entity), end: tokens.skip(at) };
      else if (isAccess(tokens, at)) operand = this.accessed(operand.meaning, at + 1, entity);
      else if (/^(\+\+|--)$/.test(tokens.text(at))) operand = { meaning: operand.meaning, end: at + 1 };
      else break;
    }
    return operand;
  }

  private primary(at: number, entity: Entity): Operand | undefined {
    const { tokens } = entity.placement;
    const spelling = tokens.at(at);
    if (tokens.isLiteral(at)) return { meaning: OTHER, end: at + 1 };
    if (spelling === K.this) return { meaning: this.ofThis(at, entity), end: at + 1 };
    if (spelling === P.lparen) return this.parenthesised(at, entity);
    if (NAMED_CASTS.has(spelling)) {
      const close = tokens.skipAngles(at + 1);
      if (close < 0) return undefined;
      return { meaning: this.ofTypeId({ start: at + 2, end: close - 1 }, entity), end: tokens.skip(close) };
    }
    const name = readScopedName(tokens, at + Number(spelling === K.typename || spelling === K.new));
    return name && this.named(name, entity);
  }

  private parenthesised(open: number, entity: Entity): Operand | undefined {
    const { tokens } = entity.placement;
    const end = tokens.skip(open);
    const inner = { start: open + 1, end: end - 1 };
    const isCast = tokens.isName(end) || tokens.at(end) === K.this;
    if (!isCast) return { meaning: this.of(inner, entity), end, mayBeType: true };
    const operand = this.postfix(end, tokens.length, entity);
    return operand && { meaning: this.ofTypeId(inner, entity), end: operand.end };
  }

  private ofTypeId(range: TokenRange, entity: Entity): Meaning {
    const type = readTypeId(entity.placement.tokens, range);
    return type ? this.dependence.ofType(type, entity) : OTHER;
  }

  private ofThis(at: number, entity: Entity): Meaning {
    const { lookup } = this.dependence;
    const { kind, declarator } = entity.declaration;
    if (kind === "unknown") return OTHER;
    const locals = declarator && !isLocal(entity) ? lookup.locals.of(entity).all : [];
    if (locals.some(({ declaration }) => declaration.kind === "class" && contains(declaration.body, at))) return OTHER;
    const own = openClassesAt({ entity, at }, lookup)[0]?.definition;
    return own ? { kind: "dependent", declared: own, own } : OTHER;
  }

  private named(name: ScopedName, entity: Entity): Operand {
    const { dependence } = this;
    const place = { entity, at: name.start };
    const { end } = name;
    const found = dependence.lookup.resolve(name, place, "any");
    const entities = found.kind === "entities" ? found.entities : [];
    const kind = entities[0]?.declaration.kind;
    const meaning = dependence.ofName(name, entity);
    const isFunction =
      (kind === "function" && !isObjectReadAsFunction(entities[0])) ||
      (found.kind === "outside" && isStandardFunctionTemplate(found.name));
    if (meaning.kind === "dependent" && !(isFunction && found.kind === "outside"))
      return { meaning, end, mayBeType: kind === "class" || kind === "alias" };
    if (!isFunction) return { meaning, end, mayBeType: kind !== "variable" };
    const list = lastPart(name).templateArguments;
    const members = entities.every((each) => dependence.isInOpenScope(each, place)) ? entities : [];
    const hasDependentArguments = list !== undefined && dependence.mentionsParameter(list, entity);
    return { meaning: OTHER, end, callee: { members, hasDependentArguments } };
  }

  private accessed(object: Meaning, at: number, entity: Entity): Operand | undefined {
    const { dependence } = this;
    const { tokens } = entity.placement;
    const name = readName(tokens, at + Number(tokens.at(at) === K.template), true);
    if (!name || name.parts.length > 1) return undefined;
    const [part] = name.parts;
    const place = { entity, at };
    const current = dependence.currentInstantiation(object, place);
    const members = (current && dependence.lookup.membersOf(current).get(part.text)) ?? [];
    const list = part.templateArguments;
    return {
      meaning: dependence.ofMember(object, part, place),
      end: name.end,
      callee: { members, hasDependentArguments: list !== undefined && dependence.mentionsParameter(list, entity) },
    };
  }

  /** A call, a subscript, or an object made with `(…)` or `{…}`. */
  private applied({ meaning, callee, mayBeType }: Operand, open: number, entity: Entity): Meaning {
    const { tokens } = entity.placement;
    if (mayBeType) return meaning;
    if (meaning.kind === "dependent") return meaning.own ? OTHER : DEPENDENT;
    const dependsOn = (argument: TokenRange): boolean => {
      const end = argument.end - Number(tokens.at(argument.end - 1) === P.ellipsis);
      return this.of({ start: argument.start, end }, entity).kind === "dependent";
    };
    if (callee?.hasDependentArguments || tokens.splitList(open + 1, tokens.skip(open) - 1).some(dependsOn))
      return DEPENDENT;
    const returnsDependent = (member: Entity): boolean => {
      const { declaration } = member;
      // To the compilers, `this` is a dependent argument of a call to a member function.
      if (declaration.kind === "function" && !has(declaration, Is.Static) && !isLocal(member)) return true;
      const returned = this.dependence.ofDeclared(member);
      return returned.kind === "dependent" && !returned.own;
    };
    return callee?.members.length && callee.members.every(returnsDependent) ? DEPENDENT : OTHER;
  }
}

/** `T copy(original);` in a function is, in practice, never a function's declaration. */
export function isObjectReadAsFunction(entity: Entity): boolean {
  return entity.declaration.kind === "function" && has(entity.declaration, Is.PerhapsObject) && isLocal(entity);
}

/** What an `auto` variable takes its type from: also the range of a `for`, a capture's value, or what is unpacked. */
function initialiserOf({ declaration, placement: { tokens } }: Entity): TokenRange | undefined {
  const { body, type, name, start } = declaration;
  if (body) return { start: body.start + 1, end: body.end - Number(tokens.at(body.start) !== P.assign) };
  let at = (tokens.text(declaration.nameAt) === name ? declaration.nameAt : start) + 1;
  if (tokens.text(at - 1) !== name) return undefined;
  if (!type) {
    while (tokens.at(at) === P.comma) at += 2;
    if (tokens.at(at++) !== P.rbracket) return undefined;
  }
  const isInitialised = tokens.at(at) === P.assign || tokens.at(at) === P.colon;
  return isInitialised ? { start: at + 1, end: tokens.skipExpression(at + 1) } : undefined;
}
