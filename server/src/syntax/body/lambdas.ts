/** Lowers a lambda. Its head is read as any declarator is; its initialisers and body are parsed in their turn. */
import { P } from "../../preprocess/spellings";
import { skipAttributes } from "../attributes";
import { readParameters, readTypeId } from "../declarators";
import { Cv, newDeclaration } from "../facts";
import type { ParameterSyntax, TokenRange, TypeSyntax } from "../facts";
import { K } from "../keywords";
import { readTemplateHead, skipRequiresClause } from "../template-heads";
import type { Tokens } from "../tokens";
import { builtinType } from "../type-words";
import { declareParameter } from "./declarations";
import { initialiserIn } from "./expressions";
import type { Parse } from "./fragment";
import { findLambdaBody } from "./gaps";
import { blockAt } from "./statements";
import type { Capture, Declared, Expression, Lambda } from "./tree";

export function lambdaIn(parse: Parse, start: number, end: number): Expression {
  const { tokens, names } = parse;
  const afterCaptures = tokens.skip(start);
  const template =
    tokens.at(afterCaptures) === P.less ? readTemplateHead(tokens, afterCaptures, afterCaptures) : undefined;
  let open = template?.end ?? afterCaptures;
  if (tokens.at(open) === K.requires) open = skipRequiresClause(tokens, open);
  open = skipAttributes(tokens, open);
  const written = tokens.at(open) === P.lparen ? readParameters(tokens, open) : [];
  if (!written) return parse.unknown(start, end);

  let captureDefault: Lambda["captureDefault"];
  const captures: Capture[] = [];
  for (const item of tokens.splitList(start + 1, afterCaptures - 1)) {
    const text = tokens.text(item.start);
    if (item.end === item.start + 1 && (text === "=" || text === "&")) captureDefault = text;
    else captures.push(captureIn(parse, item));
  }

  const scope = names.enter();
  for (const { declared } of captures) if (declared) names.declare(declared.declaration.name, "value");
  for (const { name, kind } of template?.parameters ?? [])
    names.declare(name, kind === "template" ? "type-template" : kind === "named" ? "unknown" : kind);
  const parameters = written.map((parameter) => parameterIn(parse, parameter));
  const bodyAt = findLambdaBody(tokens, start, end);
  const body = blockAt(parse, bodyAt, end);
  names.leave(scope);
  const returns = trailingReturnType(tokens, open, bodyAt);
  return { kind: "lambda", start, end, captureDefault, captures, template, parameters, returns, body };
}

function captureIn(parse: Parse, { start, end }: TokenRange): Capture {
  const { tokens } = parse;
  let at = start;
  while (at < end - 1 && !tokens.isName(at) && tokens.at(at) !== K.this) at++;
  // `[this]` refers to the object, and `[*this]` copies it.
  const byReference = tokens.at(start) === P.amp || tokens.at(start) === K.this;
  if (at + 1 === end || tokens.at(at + 1) === P.ellipsis) return { at, byReference, declared: undefined };
  const declaration = newDeclaration("variable", tokens.text(at), at, start, end);
  const auto = builtinType("auto");
  declaration.type = byReference ? { kind: "reference", to: auto, rvalue: false } : auto;
  declaration.declarator = { start, end: at + 1 };
  declaration.body = { start: at + 1, end };
  const initialiser = initialiserIn(parse, declaration.body);
  return { at, byReference, declared: { declaration, initialiser, bindings: undefined } };
}

function parameterIn(parse: Parse, parameter: ParameterSyntax): Declared {
  const { defaultAt, end } = parameter;
  const declaration = declareParameter(parse.tokens, parameter);
  parse.names.declare(declaration.name, "value");
  const initialiser = defaultAt < 0 ? undefined : initialiserIn(parse, { start: defaultAt, end });
  return { declaration, initialiser, bindings: undefined };
}

function trailingReturnType(tokens: Tokens, at: number, bodyAt: number): TypeSyntax | undefined {
  while (at < bodyAt && tokens.at(at) !== P.arrow) at = tokens.skip(at);
  let end = at;
  while (end < bodyAt && tokens.at(end) !== K.requires) end = tokens.skip(end);
  if (at >= bodyAt) return undefined;
  return readTypeId(tokens, { start: at + 1, end }) ?? { kind: "computed", start: at + 1, end, cv: Cv.None };
}
