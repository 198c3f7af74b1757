/** Whether the `<` after a dependent member was meant to open template arguments, or to compare. */
import { P, spellingSet } from "../../preprocess/spellings";
import type { Expression } from "../../syntax/body/tree";
import { readTypeId } from "../../syntax/declarators";
import { anglesAround, comparesTraitValue } from "../../syntax/dependent/angles";
import { innermostType } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { readName } from "../../syntax/names";
import type { NamePart } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";
import type { FrontEnd } from "../front-end";
import type { Entity } from "../model";
import { declaresType } from "../names/found";
import { isStandardClass } from "../types/standard-types";
import { Kinds } from "./meaning";
import type { Meaning } from "./meaning";
import { MemberKinds } from "./member-kinds";
import { parameterKind } from "./parameter-kinds";

/** No operand starts with one of these, so the `>` before it is no comparison. */
const NEVER_AFTER_COMPARISON = spellingSet("; , ) ] { } . -> = ... ? : == != || /");
const JOINS_COMPARISONS = new Set(["&&", "||", "==", "!=", "|", "&", "^"]);

export function isTemplateId(part: NamePart, scope: Meaning, entity: Entity, index: FrontEnd): boolean {
  const { tokens } = entity.placement;
  const list = part.templateArguments;
  if (!list) return false;
  const items = tokens.splitList(list.start, list.end);
  if (items.length === 0 || isType(items[0], entity, index)) return true;

  if (comparesTraitValue(tokens, list.start - 1)) return false;

  const after = list.end + 1;
  const isCalled = tokens.at(after) === P.lparen;
  const isJoined = items.some((item) => joinsComparisons(index.lookup.bodies.expressionIn(entity, item), item));
  // In `V<T::n < 3>()`, the `>` belongs to the outer list.
  const { arePaired: anglesPair, open } = anglesAround(tokens, part.at, entity.declaration.start);
  if (anglesPair) {
    if (NEVER_AFTER_COMPARISON.has(tokens.at(after)) || (isCalled && tokens.at(after + 1) === P.rparen)) return true;
    if (tokens.at(after) === P.greater && open > 0 && isTight(tokens, part)) return true;
    if (tokens.at(after) === P.scope && !isJoined && items.length === 1) return true;
    if (items.some((item) => isType(item, entity, index))) return true;
  }

  // What is left reads both ways, as `a.f<0>(b)` does.
  const { kinds, isDirect } = index.service(MemberKinds).of(scope, part.text, { entity, at: part.at });
  const isTemplate = (kinds & Kinds.Template) !== 0;
  const isValue = (kinds & Kinds.Value) !== 0;
  if (isDirect && isTemplate && !isValue && anglesPair && isCalled) return true;
  if (isJoined || (isValue && !isTemplate)) return false;
  const isApplied = isCalled || tokens.at(after) === P.scope;
  if (isTemplate && !isValue && anglesPair && isApplied) return true;
  // Where the evidence falls short, go by how it is spaced.
  if (!isTight(tokens, part) || tokens.at(after) === P.greater) return false;
  const isSimple = anglesPair && items.length === 1;
  return isApplied ? isTemplate || isSimple : isTemplate && !isValue && isSimple;
}

function isType(argument: TokenRange, entity: Entity, index: FrontEnd): boolean {
  const { tokens } = entity.placement;
  const type = readTypeId(tokens, argument);
  // `int(n)` and `a[n]` are expressions too.
  if (!type || type.kind === "function" || type.kind === "array") return false;
  const named = innermostType(type);
  if (named.kind !== "named" || named !== type || tokens.at(argument.start) === K.typename) return true;
  const name = readName(tokens, named.at);
  const found = name && index.lookup.resolve(name, { entity, at: named.at }, "any");
  if (found?.kind === "template-parameter") return parameterKind(found.parameter, found.owner, index) === "type";
  if (found?.kind === "outside")
    return found.name.includes("::") && (isStandardClass(found.name) || found.name.endsWith("_t"));
  if (found?.kind !== "entities" || found.doubtful) return false;
  return declaresType(found.entities[0].declaration);
}

/** The `b && c` of `a < b && c > d`. In parentheses of its own, it joins nothing outside them. */
function joinsComparisons(expression: Expression, written: TokenRange): boolean {
  if (expression.start > written.start) return false;
  return (
    expression.kind === "conditional" || (expression.kind === "binary" && JOINS_COMPARISONS.has(expression.operator))
  );
}

/** Written as `f<…>`, with no space before either bracket. */
function isTight(tokens: Tokens, { at: nameAt, templateArguments: list }: NamePart): boolean {
  const touchesNext = (at: number): boolean => tokens.offsetOf(at) + tokens.text(at).length === tokens.offsetOf(at + 1);
  return list !== undefined && touchesNext(nameAt) && touchesNext(list.end - 1);
}
