/** Tells from the tokens around a name whether a type must stand there: [temp.res.general]. */
import { P, spellingSet } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { skipAttributes } from "../attributes";
import { contains, has, Is } from "../facts";
import type { Declaration, FunctionSyntax, TemplateParameter, TokenRange, TypeSyntax } from "../facts";
import { K, Role } from "../keywords";
import { readTemplateHead } from "../template-heads";
import type { Tokens } from "../tokens";
import {
  CONTROL_WORDS,
  isAmongMembers,
  NAMED_CASTS,
  opensLambdaHead,
  opensLambdaParameters,
  startOfName,
  startsBaseOrInitialiser,
  surroundingsOf,
} from "./surroundings";
import type { Surroundings } from "./surroundings";

export type TypeContext =
  /** Only a type can stand here. `implied`: from C++20 on, it is taken for one without `typename`. */
  | { kind: "type"; implied: boolean }
  /** A type if the template's parameter is one. */
  | { kind: "argument"; list: Surroundings }
  /** The default of `X P`, which is a type if X is a concept. */
  | { kind: "default"; parameter: TemplateParameter }
  /** `T::x * n;` declares the name at `nameAt`, or multiplies by it. */
  | { kind: "product"; nameAt: number }
  /** A type and a value both fit, as in `T::x()` and `sizeof(T::x)`. */
  | { kind: "either"; implied: boolean };

/** The declaration that a name is written in. */
export interface Holder {
  declaration: Declaration;
  isMember: boolean;
}

const REQUIRED: TypeContext = { kind: "type", implied: false };
const IMPLIED: TypeContext = { kind: "type", implied: true };
const EITHER: TypeContext = { kind: "either", implied: false };

const POINTER_MARKS = spellingSet("* & &&");
const ENDS_TYPE = spellingSet(", ) > = ;");
const ENDS_ITEM = spellingSet(", ) > ...");
const AFTER_VARIABLE = spellingSet("= ; : { [");
const BEFORE_STATEMENT = spellingSet("{ } ; : else do");
const BEFORE_OPERAND = spellingSet(
  "( ) [ { } ; , ? : = + - * / % ^ | & ! ~ < > <= >= == != << += -= *= /= |= &= && || return throw else co_return co_yield",
);
const OPERAND_WORDS = spellingSet("this sizeof new true false nullptr ! ~ static_cast reinterpret_cast const_cast");
const TAKES_TYPE_OR_VALUE = spellingSet("sizeof alignof __alignof__ alignas typeid");

/** Undefined where `typename` is not needed, or is there, or where nothing can be told. */
export function typeContextOf(tokens: Tokens, name: TokenRange, holder: Holder): TypeContext | undefined {
  return new Site(tokens, name, holder).context();
}

class Site {
  /** The first of the specifiers and attributes before the name. */
  private readonly start: number;
  /** The token after the name and any `const`, `*` and `&`. */
  private readonly next: number;
  private readonly isPointer: boolean;
  /** No expression looks like this: `const T::x`, `T::x y`, `T::x*)`. */
  private readonly looksLikeType: boolean;
  private readonly floor: number;

  constructor(
    private readonly tokens: Tokens,
    private readonly name: TokenRange,
    private readonly holder: Holder,
  ) {
    this.floor = holder.declaration.start;
    this.start = startOfSpecifiers(tokens, name.start);
    let hasSpecifier = skipAttributes(tokens, this.start) < name.start;
    let next = name.end;
    this.isPointer = false;
    for (; ; next++) {
      next = skipAttributes(tokens, next);
      if (POINTER_MARKS.has(tokens.at(next))) this.isPointer = true;
      else if (isSpecifier(tokens, next)) hasSpecifier = true;
      else break;
    }
    this.next = next;
    const declaresPack = tokens.at(next) === P.ellipsis && tokens.isName(next + 1);
    this.looksLikeType =
      hasSpecifier || declaresPack || (this.isPointer ? ENDS_TYPE.has(tokens.at(next)) : isDeclaredName(tokens, next));
  }

  context(): TypeContext | undefined {
    const { tokens, name, start } = this;
    const { declaration } = this.holder;
    const before = tokens.at(start - 1);
    if (before === K.typename || tokens.role(start - 1) === Role.ClassKey || tokens.at(name.end) === P.scope)
      return undefined;
    // A word before it is a type, or a macro that was not found and may stand for `typename`.
    if (tokens.isName(start - 1) || tokens.role(start - 1) === Role.BuiltinType) return undefined;
    if (declaration.kind !== "unknown" && contains(name, declaration.nameAt)) return undefined;
    if (has(declaration, Is.Uncertain) && start <= declaration.specifiersAt) return undefined;
    if (startsUnderlyingType(tokens, start)) return REQUIRED;
    const declared = declaration.type && this.inDeclaredType(declaration.type, undefined);
    if (declared) return declared;
    if (before === K.new || before === K.operator || followsPlacement(tokens, start) || startsAliased(tokens, start))
      return IMPLIED;
    if (before === P.arrow) return tokens.at(this.next) === P.lbrace ? IMPLIED : undefined;
    if (start === declaration.specifiersAt && declaration.kind === "unknown")
      return this.looksLikeType ? IMPLIED : undefined;
    if (before === P.less || before === P.lparen || before === P.comma || before === P.assign) {
      const list = surroundingsOf(tokens, start, this.floor);
      if (tokens.at(list.open) === P.less) return this.inAngles(list);
      if (tokens.at(list.open) === P.lparen && before !== P.less && before !== P.assign)
        return this.inParentheses(list.open) ?? this.inExpression();
    }
    return (this.startsStatement() ? this.inStatement() : undefined) ?? this.inExpression();
  }

  /** Finds the name in the type that the outline read. `list` is the function type whose parameter is being searched. */
  private inDeclaredType(type: TypeSyntax, list: FunctionSyntax | undefined): TypeContext | undefined {
    switch (type.kind) {
      case "named":
      case "computed":
        if ((type.kind === "named" ? type.at : type.start) !== this.name.start) return undefined;
        return list ? this.asParameter(list) : IMPLIED;
      case "pointer":
      case "reference":
        return this.inDeclaredType(type.to, list);
      case "array":
        return this.inDeclaredType(type.of, list);
      case "function": {
        const parameter = type.parameters.find((each) => contains(each, this.name.start));
        return parameter ? this.inDeclaredType(parameter.type, type) : this.inDeclaredType(type.returns, list);
      }
      default:
        return undefined;
    }
  }

  private asParameter(list: FunctionSyntax): TypeContext {
    const { declaration, isMember } = this.holder;
    const isQualified = declaration.fullNameAt >= 0 && declaration.fullNameAt < declaration.nameAt;
    const implied = isQualified || (isMember && this.tokens.at(declaration.specifiersAt) !== K.using);
    const returnsVoid = list.returns.kind === "builtin" && (list.returns.name === "void" || list.returns.name === "");
    // `template <class T> int n(T::x);` is a variable template, if `x` is a value.
    const mayBeObject = has(declaration, Is.PerhapsObject) && !isMember && !returnsVoid;
    return { kind: mayBeObject ? "either" : "type", implied };
  }

  private inAngles(list: Surroundings): TypeContext | undefined {
    const { tokens, start, next } = this;
    const { open } = list;
    if (NAMED_CASTS.has(tokens.at(open - 1))) return start === open + 1 ? IMPLIED : undefined;
    if (tokens.at(open - 1) === K.template || opensLambdaHead(tokens, open)) {
      const parameter = readTemplateHead(tokens, open, open)?.parameters.find((each) => contains(each, start));
      if (!parameter || !list.anglesPair) return undefined;
      if (parameter.start === start) return IMPLIED;
      if (parameter.defaultAt !== start - 1 || parameter.kind === "template") return undefined;
      if (parameter.kind === "value") return this.inExpression();
      return parameter.kind === "type" ? IMPLIED : { kind: "default", parameter };
    }
    if (this.looksLikeType) return tokens.isName(next) ? undefined : REQUIRED;
    if (tokens.at(next) === P.lbrace) return this.inExpression();
    const isWhole = ENDS_ITEM.has(tokens.at(next)) || tokens.isOpening(next);
    return isWhole ? { kind: "argument", list } : undefined;
  }

  private inParentheses(open: number): TypeContext | undefined {
    const { tokens, start, next, looksLikeType } = this;
    const before = tokens.at(open - 1);
    if (before === K.catch) return REQUIRED;
    if (CONTROL_WORDS.has(before)) return start === open + 1 ? this.inCondition(before === K.for) : undefined;
    if (opensLambdaParameters(tokens, open)) return IMPLIED;
    if (before === K.requires) return looksLikeType || this.namesRequiresParameter(open) ? IMPLIED : undefined;
    const isAlone = start === open + 1 && tokens.at(next) === P.rparen;
    // In `new (T::x) U`, the parentheses say where the object goes.
    if (before === K.new && isAlone && /^[;,)({]$/.test(tokens.text(next + 1))) return REQUIRED;
    if (TAKES_TYPE_OR_VALUE.has(before)) return isAlone ? (looksLikeType ? REQUIRED : EITHER) : undefined;
    const inFunctionType = looksLikeType || ENDS_ITEM.has(tokens.at(next)) ? this.inFunctionType(open) : undefined;
    if (inFunctionType) return inFunctionType;
    if (isAlone && BEFORE_OPERAND.has(before) && !this.isDeclaredOperator(open)) return this.inCast(before);
    if (!looksLikeType || tokens.looksLikeMacro(open - 1)) return undefined;
    // A parameter of something that the outline does not hold: a local function, or a member of a local class.
    const isLocalFunction = this.isInBody && tokens.isName(open - 1) && !isAmongMembers(tokens, open, this.floor);
    return isLocalFunction ? REQUIRED : IMPLIED;
  }

  /** `using F = void(T::x);` and `V<void(T::x)>`, which look like casts. */
  private inFunctionType(open: number): TypeContext | undefined {
    const { tokens } = this;
    const typeAt = startOfFunctionType(tokens, open);
    if (typeAt < 0) return undefined;
    if (startsAliased(tokens, typeAt)) return REQUIRED;
    if (tokens.text(typeAt) === "typedef") return isAmongMembers(tokens, typeAt, this.floor) ? IMPLIED : REQUIRED;
    if (tokens.at(typeAt - 1) !== P.less && tokens.at(typeAt - 1) !== P.comma) return undefined;
    const list = surroundingsOf(tokens, typeAt, this.floor);
    if (tokens.at(list.open) !== P.less || !tokens.isName(list.open - 1)) return undefined;
    return this.looksLikeType ? REQUIRED : { kind: "argument", list };
  }

  private isDeclaredOperator(open: number): boolean {
    return this.tokens.at(open - 2) === K.operator || this.tokens.at(open - 3) === K.operator;
  }

  private get isInBody(): boolean {
    return contains(this.holder.declaration.body, this.start);
  }

  /** `requires (T::x* p) { … }` after `=` or a second `requires` is an expression, and no clause. */
  private namesRequiresParameter(open: number): boolean {
    const { tokens } = this;
    const isExpression = tokens.at(open - 2) === P.assign || tokens.at(open - 2) === K.requires;
    return isExpression && tokens.at(tokens.skip(open)) === P.lbrace;
  }

  /** `(T::x) y` */
  private inCast(before: Spelling): TypeContext | undefined {
    const { tokens, next } = this;
    if (this.looksLikeType) return REQUIRED;
    // A declaration follows `requires A && (T::x)`.
    if (!this.isInBody && (before === P.ampAmp || before === P.pipePipe)) return undefined;
    // After `f<T>` or `f()`, the parentheses may be those of a call.
    const mayBeCall = before === P.greater || before === P.rparen;
    if (this.precedesOperand()) return mayBeCall && tokens.looksLikeMacro(next + 1) ? undefined : REQUIRED;
    return !mayBeCall && /^[-+*&(]$/.test(tokens.text(next + 1)) ? EITHER : undefined;
  }

  private precedesOperand(): boolean {
    const { tokens } = this;
    const at = this.next + 1;
    const isName = tokens.isName(at) && tokens.at(at) !== K.override && tokens.at(at) !== K.final;
    return isName || tokens.isLiteral(at) || OPERAND_WORDS.has(tokens.at(at));
  }

  private inCondition(isFor: boolean): TypeContext | undefined {
    const { tokens, next } = this;
    if (this.looksLikeType) return REQUIRED;
    if (!this.isPointer || !tokens.isName(next)) return undefined;
    const after = tokens.at(next + 1);
    if (after === P.assign || after === P.colon) return REQUIRED;
    return isFor && (after === P.semicolon || after === P.comma) ? { kind: "product", nameAt: next } : undefined;
  }

  private startsStatement(): boolean {
    const { tokens, start } = this;
    const { declaration } = this.holder;
    const isInBody = declaration.kind === "unknown" || this.isInBody;
    const followsCondition =
      tokens.at(start - 1) === P.rparen && CONTROL_WORDS.has(tokens.at(tokens.opening(start - 1) - 1));
    return isInBody && (followsCondition || BEFORE_STATEMENT.has(tokens.at(start - 1)));
  }

  private inStatement(): TypeContext | undefined {
    const { tokens, next, start } = this;
    const declaresPointer = this.isPointer && tokens.isName(next);
    if (!this.looksLikeType && !declaresPointer) return undefined;
    if (isAmongMembers(tokens, start, this.floor)) return IMPLIED;
    if (this.looksLikeType || tokens.at(next + 1) === P.assign) return REQUIRED;
    // After `? a :`, or in a braced list, no statement starts.
    const followsLabel = tokens.at(start - 2) === K.default || tokens.text(start - 3) === "case";
    if ((tokens.at(start - 1) === P.colon && !followsLabel) || !endsInSemicolon(tokens, next)) return undefined;
    const after = tokens.at(next + 1);
    if (after === P.lparen) return EITHER;
    const endsDeclarator = after === P.semicolon || after === P.comma || tokens.isOpening(next + 1);
    return endsDeclarator ? { kind: "product", nameAt: next } : undefined;
  }

  /** `T::x{…}` and `T::x(…)` */
  private inExpression(): TypeContext | undefined {
    const { tokens, name } = this;
    const before = tokens.at(name.start - 1);
    const after = tokens.at(name.end);
    if ((after !== P.lbrace && after !== P.lparen) || !BEFORE_OPERAND.has(before)) return undefined;
    if (startsBaseOrInitialiser(tokens, name.start, this.floor)) return undefined;
    // In what could not be read, this may be the name of a function that is being declared.
    if (after === P.lparen) return this.holder.declaration.kind === "unknown" ? undefined : EITHER;
    // A function's body can follow a requires-clause.
    return before === P.ampAmp || before === P.pipePipe ? undefined : REQUIRED;
  }
}

/** Not so a macro that was not found, as in `T::max NO_EXPANSION ()`. */
function isDeclaredName(tokens: Tokens, at: number): boolean {
  if (tokens.looksLikeMacro(at)) return AFTER_VARIABLE.has(tokens.at(at + 1));
  return tokens.isName(at) || tokens.at(at) === K.operator;
}

function isSpecifier(tokens: Tokens, at: number): boolean {
  const role = tokens.role(at);
  return role === Role.Specifier || role === Role.Const || role === Role.Volatile;
}

function startOfSpecifiers(tokens: Tokens, at: number): number {
  for (;;) {
    const last = at - 1;
    if (isSpecifier(tokens, last) || tokens.role(last) === Role.Ignored) at--;
    else if (tokens.at(last) === P.rbracket && tokens.at(last - 1) === P.rbracket) at = tokens.opening(last);
    else if (tokens.at(last) === P.rparen && tokens.role(tokens.opening(last) - 1) === Role.Attribute)
      at = tokens.opening(last) - 1;
    else return at;
  }
}

/** `new (where) T::x` */
function followsPlacement(tokens: Tokens, at: number): boolean {
  if (tokens.at(at - 1) !== P.rparen) return false;
  const open = tokens.opening(at - 1);
  return tokens.at(open - 1) === K.new && tokens.at(open - 2) !== K.operator;
}

/** What follows `enum E :`. */
function startsUnderlyingType(tokens: Tokens, at: number): boolean {
  if (tokens.at(at - 1) !== P.colon) return false;
  const keyAt = at - (tokens.isName(at - 2) ? 3 : 2);
  return tokens.at(keyAt) === K.enum || (tokens.at(keyAt - 1) === K.enum && tokens.role(keyAt) === Role.ClassKey);
}

/** What follows `using X =`. */
function startsAliased(tokens: Tokens, at: number): boolean {
  return tokens.at(at - 1) === P.assign && tokens.at(at - 3) === K.using;
}

/** Where `R` starts, if the `(` at `open` could be that of `R(…)` or `R (*)(…)`; else -1. */
function startOfFunctionType(tokens: Tokens, open: number): number {
  let end = open;
  if (tokens.at(end - 1) === P.rparen && POINTER_MARKS.has(tokens.at(end - (tokens.isName(end - 2) ? 3 : 2))))
    end = tokens.opening(end - 1);
  while (POINTER_MARKS.has(tokens.at(end - 1)) || isSpecifier(tokens, end - 1)) end--;
  let start = end;
  while (tokens.role(start - 1) === Role.BuiltinType) start--;
  if (start === end) start = startOfName(tokens, end);
  return start < 0 ? -1 : startOfSpecifiers(tokens, start - Number(tokens.at(start - 1) === K.typename));
}

function endsInSemicolon(tokens: Tokens, at: number): boolean {
  while (at < tokens.length && !tokens.isClosing(at) && tokens.at(at) !== P.semicolon) at = tokens.skip(at);
  return tokens.at(at) === P.semicolon;
}
