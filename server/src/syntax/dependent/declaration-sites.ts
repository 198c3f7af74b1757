/** Finds a name's site in the facts of a declaration: its template heads, its type and the names in those. */
import { P } from "../../preprocess/spellings";
import { readTypeId } from "../declarators";
import { contains, Cv, has, Is } from "../facts";
import type { Declaration, ParameterSyntax, TemplateHead, TokenRange, TypeSyntax } from "../facts";
import { K, Role } from "../keywords";
import { isConversionName, readName } from "../names";
import { readTemplateHead, skipRequiresClause } from "../template-heads";
import { TypeWords } from "../type-words";
import { anglesAround } from "./angles";
import { inCode, inExpression } from "./code-sites";
import { readScopedName, templateArgumentsIn } from "./scoped-names";
import type { ScopedName } from "./scoped-names";
import { IMPLIED, REQUIRED } from "./site";
import type { Descent, Site, TypeContext } from "./site";

/** A declaration in a namespace or a class. */
export function inDeclaration(descent: Descent, declaration: Declaration, isMember: boolean): Site | undefined {
  const { at } = descent;
  const { kind, type, body, templates, nameAt, end } = declaration;
  const head = templates.find((each) => contains(each, at));
  if (head) return inTemplateHead(descent, head);
  if (body && contains(body, at)) {
    if (kind === "function" || kind === "variable") return inCode(descent, descent.codeOf(declaration), body);
    const holders = declaration.members.filter((member) => contains(member, at));
    // `friend V<T::x>;` declares nothing.
    if (holders.length === 0) return inRemainder(descent, { start: body.start + 1, end: body.end });
    return holders.map((member) => inDeclaration(descent, member, true)).find((site) => site !== undefined);
  }
  if (kind === "concept" || kind === "enumerator")
    return inExpression(descent, { start: nameAt + 2, end: kind === "concept" ? end - 1 : end });
  if (kind === "using" && at === declaration.fullNameAt) return { context: undefined };

  // A macro that was not found may stand for `typename`.
  const leading = kind === "enum" ? REQUIRED : has(declaration, Is.Uncertain) ? undefined : IMPLIED;
  const site = type && inType(descent, type, leading, contextOfParameters(descent, declaration, isMember));
  const afterHeads = templates.at(-1)?.end ?? declaration.start;
  return site ?? inRemainder(descent, { start: at < afterHeads ? declaration.start : afterHeads, end });
}

function contextOfParameters({ tokens }: Descent, declaration: Declaration, isMember: boolean): TypeContext {
  const { type, fullNameAt, nameAt, specifiersAt } = declaration;
  const implied = (fullNameAt >= 0 && fullNameAt < nameAt) || (isMember && tokens.at(specifiersAt) !== K.using);
  const returned = type?.kind === "function" && type.returns.kind === "builtin" ? type.returns.name : undefined;
  // `template <class T> int n(T::x);` is a variable template, if `x` is a value.
  const mayBeObject = has(declaration, Is.PerhapsObject) && !isMember && returned !== "void" && returned !== "";
  return { kind: mayBeObject ? "either" : "type", implied };
}

export function inTemplateHead(descent: Descent, { start: headAt, parameters }: TemplateHead): Site | undefined {
  const { tokens, at } = descent;
  const parameter = parameters.find((each) => contains(each, at));
  if (!parameter) return undefined;
  const { kind, start, end, defaultAt } = parameter;
  // With a comparison in it, where each parameter ends is a guess.
  const sure = (context: TypeContext): TypeContext | undefined =>
    anglesAround(tokens, at, headAt).arePaired ? context : undefined;
  if (defaultAt >= 0 && at > defaultAt) {
    const value = { start: defaultAt + 1, end };
    if (kind === "value") return inExpression(descent, value);
    const context = kind === "template" ? undefined : sure(kind === "type" ? IMPLIED : { kind: "default", parameter });
    return inTypeOrExpression(descent, value, context);
  }
  if (kind === "template") {
    const inner = readTemplateHead(tokens, start, start + 1);
    return inner && inTemplateHead(descent, inner);
  }
  const words = new TypeWords(tokens);
  words.takeType(start);
  return inType(descent, words.type, sure(IMPLIED), undefined) ?? inRemainder(descent, parameter);
}

/** `leading` is the context of the name that the type is built on; `ofParameters`, that of a function type's. */
export function inType(
  descent: Descent,
  type: TypeSyntax,
  leading: TypeContext | undefined,
  ofParameters: TypeContext | undefined,
): Site | undefined {
  const { tokens, at } = descent;
  switch (type.kind) {
    case "named": {
      const name = type.at <= at && !(type.elaborated && type.at === at) ? readName(tokens, type.at) : undefined;
      return name && inName(descent, name, { context: leading });
    }
    case "computed": {
      if (!contains(type, at)) return undefined;
      const name = tokens.role(type.start) === Role.TypeOperator ? readScopedName(tokens, type.start) : undefined;
      return name ? inName(descent, name, { context: leading }) : inRemainder(descent, type);
    }
    case "pointer":
    case "reference":
      return inType(descent, type.to, leading, ofParameters);
    case "array":
      return contains(type.bound, at)
        ? inExpression(descent, type.bound)
        : inType(descent, type.of, leading, ofParameters);
    case "function":
      if (type.parameters.some((each) => contains(each, at)))
        return inParameters(descent, type.parameters, ofParameters);
      return inType(descent, type.returns, leading && at > type.at ? IMPLIED : leading, ofParameters);
    default:
      return undefined;
  }
}

export function inParameters(
  descent: Descent,
  parameters: readonly ParameterSyntax[],
  context: TypeContext | undefined,
): Site | undefined {
  const { tokens, at } = descent;
  const parameter = parameters.find((each) => contains(each, at));
  if (!parameter) return undefined;
  const { type, nameAt, defaultAt, end } = parameter;
  if (defaultAt >= 0 && at > defaultAt) return inExpression(descent, { start: defaultAt + 1, end });
  // `a * b` and `a(b)` are expressions too, but `a b` is not.
  const isCertain =
    nameAt < 0 ? isNoExpression(type) : tokens.isName(nameAt - 1) || tokens.at(nameAt - 1) === P.greater;
  const own = isCertain || isQualified(type) ? certain(context) : context;
  return inType(descent, type, own, own);
}

/** A type with no name in it. `context` holds where it reads as an expression too, as `T::x` and `T::x()` do. */
export function inTypeId(descent: Descent, type: TypeSyntax, context: TypeContext | undefined): Site | undefined {
  const own = isNoExpression(type) || isQualified(type) ? certain(context) : context;
  return inType(descent, type, own, own?.kind === "type" ? REQUIRED : own);
}

function inTypeOrExpression(descent: Descent, range: TokenRange, context: TypeContext | undefined): Site | undefined {
  const type = readTypeId(descent.tokens, range);
  return type ? inTypeId(descent, type, context) : inExpression(descent, range);
}

/** With no name after it, a `*` or `&` is no operator. */
function isNoExpression(type: TypeSyntax): boolean {
  if (type.kind === "array") return isNoExpression(type.of);
  return type.kind === "function" ? isNoExpression(type.returns) : type.kind === "pointer" || type.kind === "reference";
}

export function isQualified(type: TypeSyntax): boolean {
  if (type.kind === "pointer" || type.kind === "reference") return isQualified(type.to);
  if (type.kind === "array") return isQualified(type.of);
  return type.kind === "function" ? isQualified(type.returns) : type.cv !== Cv.None;
}

function certain(context: TypeContext | undefined): TypeContext | undefined {
  if (!context) return undefined;
  return context.kind === "default" || ("implied" in context && context.implied) ? IMPLIED : REQUIRED;
}

/** `site` is the name's own. The one that is sought may also be among its arguments. */
export function inName(descent: Descent, name: ScopedName, site: Site | undefined): Site | undefined {
  const { tokens, at } = descent;
  if (!contains(name, at)) return undefined;
  if (name.start === at) return site;
  if (name.operand && contains(name.operand, at)) return inExpression(descent, name.operand);
  const part = name.parts.findLastIndex((each) => each.at < at);
  if (part < 0) return undefined;
  const { text, at: partAt, templateArguments } = name.parts[part];
  if (isConversionName(text)) return inTypeOrExpression(descent, { start: partAt + 1, end: name.end }, IMPLIED);
  const all = templateArguments ? templateArgumentsIn(tokens, templateArguments) : [];
  const index = all.findIndex((each) => contains(each, at));
  if (index < 0) return undefined;
  const isMember = site?.object !== undefined || name.operand !== undefined;
  const followsPack = all.slice(0, index).some(({ isExpansion }) => isExpansion);
  const position = { template: name, part, isMember, index, followsPack };
  return inTypeOrExpression(descent, all[index], { kind: "argument", position });
}

/**
 * What has no fact or node of its own: a base, the declared name, a constraint, the operand of `noexcept` or
 * `static_assert`, and what could not be read. A name that stands directly in it has no site, but one within its
 * arguments or brackets has.
 */
export function inRemainder(descent: Descent, { start, end: limit }: TokenRange): Site | undefined {
  const { tokens, at } = descent;
  let followsClassKey = false;
  for (let end; start <= at && start < limit; start = end) {
    const name = readScopedName(tokens, start);
    // The clause is parsed only if that gets further, so that one with an error is not parsed for ever.
    const clauseEnd = tokens.isKeyword(start, K.requires) ? skipRequiresClause(tokens, start) : limit;
    end = name?.end ?? (clauseEnd < limit ? clauseEnd : tokens.skip(start));
    followsClassKey ||= tokens.role(start) === Role.ClassKey;
    if (end <= at) continue;
    if (name) return inName(descent, name, undefined);
    if (start === at) return undefined;
    if (clauseEnd < limit) return inExpression(descent, { start: start + 1, end });
    if (tokens.at(start) !== P.lbrace) return inExpression(descent, { start: start + 1, end: end - 1 });
    const site = inCode(descent, [descent.blockIn({ start, end })], { start: start + 1, end: end - 1 });
    // These may be members, of which C++20 asks less than of statements.
    return followsClassKey && site?.context?.kind === "type" ? { context: IMPLIED } : site;
  }
  return undefined;
}
