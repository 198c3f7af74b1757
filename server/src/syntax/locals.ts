/**
 * Finds the names that a function or an initialiser declares for itself, when a rule has a question about its body.
 * Where a statement reads both ways (`a * b;`) it counts as a declaration: a hidden name only ever means silence.
 */
import { P, spellingSet } from "../preprocess/spellings";
import { skipAttributes } from "./attributes";
import { readParameters } from "./declarators";
import { Is, newDeclaration } from "./facts";
import type { Declaration, ParameterSyntax, TemplateHead, TokenRange, TypeSyntax } from "./facts";
import { K, Role } from "./keywords";
import { readName } from "./names";
import { Outline } from "./outline";
import { readTemplateHead } from "./template-heads";
import type { Tokens } from "./tokens";
import { builtinType } from "./type-words";

export interface Local {
  declaration: Declaration;
  /** It can be named from its declaration up to here. */
  scopeEnd: number;
}

export interface Locals {
  /** In the order of their names. The function's own parameters come first. */
  names: Local[];
  /** Each lambda from its `[` to the end of its body, with its template head if it has one. */
  lambdas: (TokenRange & { bodyAt: number; template: TemplateHead | undefined })[];
}

const CONDITION_WORDS = spellingSet("if for while switch constexpr");
const BEFORE_STATEMENT = spellingSet("{ } ; else do");
const AFTER_LOCAL_NAME = spellingSet("= ; , : ( { [");

export function findLocals(tokens: Tokens, owner: Declaration): Locals {
  const finder = new LocalFinder(tokens);
  if (owner.type?.kind === "function") finder.addParameters(owner.type.parameters, owner.end);
  if (owner.body) finder.scan(owner.body);
  return finder;
}

class LocalFinder implements Locals {
  readonly names: Local[] = [];
  readonly lambdas: Locals["lambdas"] = [];
  private readonly outline: Outline;

  constructor(private readonly tokens: Tokens) {
    this.outline = new Outline(tokens);
  }

  scan({ start, end }: TokenRange): void {
    const { tokens } = this;
    /** For each open brace, the locals that end with it. */
    const blocks: Local[][] = [[]];
    let forHeadEnd = 0;
    for (let at = start; at < end; at++) {
      const spelling = tokens.spellings[at];
      const previous = tokens.at(at - 1);
      if (spelling === P.lbrace) blocks.push([]);
      else if (spelling === P.rbrace) for (const local of blocks.pop() ?? []) local.scopeEnd = at;
      else if (spelling === P.lbracket) this.addLambda(at);
      else if (spelling === P.lparen) {
        if (previous === K.catch || previous === K.requires)
          this.addParameters(readParameters(tokens, at) ?? [], tokens.skip(tokens.skip(at)));
        else if (CONDITION_WORDS.has(previous)) {
          if (previous === K.for) forHeadEnd = tokens.skip(at);
          const found = this.declarationsAt(at + 1, true);
          if (found.length > 0) this.add(found, this.endOfControlled(tokens.skip(at), end));
        }
      } else if (at >= forHeadEnd || previous !== P.semicolon) {
        if (
          BEFORE_STATEMENT.has(previous) ||
          (previous === P.colon && (tokens.role(at) !== Role.None || this.endsLabel(at - 1)))
        ) {
          blocks[blocks.length - 1]?.push(...this.add(this.declarationsAt(at, false), end));
        }
      }
    }
  }

  /** Whether a `:` closes `case X`, `default` or a label, and is not part of `a ? b : c`. */
  private endsLabel(colon: number): boolean {
    const { tokens } = this;
    let start = colon;
    while (start > 0 && !BEFORE_STATEMENT.has(tokens.at(start - 1)) && tokens.at(start - 1) !== P.colon) start--;
    return (
      tokens.text(start) === "case" ||
      (start === colon - 1 && BEFORE_STATEMENT.has(tokens.at(start - 1))) ||
      tokens.at(start) === K.default
    );
  }

  private add(declarations: readonly Declaration[], scopeEnd: number): Local[] {
    const added: Local[] = [];
    for (const declaration of declarations) {
      added.push({ declaration, scopeEnd });
      if (declaration.kind === "enum")
        added.push(...declaration.members.map((member) => ({ declaration: member, scopeEnd })));
    }
    this.names.push(...added);
    for (const declaration of declarations) if (declaration.kind === "class") this.addClassScope(declaration);
    return added;
  }

  /** The bodies in a local class are scanned along with the function's own, so its members' names count as locals there. */
  private addClassScope({ members, body }: Declaration): void {
    for (const member of members) {
      if (member.type?.kind === "function") this.addParameters(member.type.parameters, member.end);
      if (body && member.name) this.addName(member.name, body.start, undefined, body.end);
    }
  }

  private addName(name: string, nameAt: number, type: TypeSyntax | undefined, scopeEnd: number): Declaration {
    const declaration = newDeclaration("variable", name, nameAt, nameAt, nameAt + 1);
    declaration.type = type;
    this.names.push({ declaration, scopeEnd });
    return declaration;
  }

  addParameters(parameters: readonly ParameterSyntax[], scopeEnd: number): void {
    for (const { nameAt, start, end, type } of parameters) {
      // In old C a parameter is a bare name, which was read as a type.
      const at =
        nameAt < 0 && this.tokens.language === "c" && end === start + 1 && this.tokens.isName(start) ? start : nameAt;
      if (at >= 0)
        Object.assign(this.addName(this.tokens.text(at), at, at === nameAt ? type : undefined, scopeEnd), {
          start,
          end,
          flags: Is.Parameter,
        });
    }
  }

  /** The end of the statement that an `if` or a loop controls, with any `else`. */
  private endOfControlled(at: number, limit: number): number {
    const { tokens } = this;
    for (; at < limit && !tokens.isClosing(at); at = tokens.skip(at)) {
      const endsHere =
        tokens.at(at) === P.semicolon ||
        (tokens.at(at) === P.lbrace && (tokens.at(at - 1) === P.rparen || tokens.at(at - 1) === K.else));
      if (endsHere && tokens.at(tokens.skip(at)) !== K.else) return tokens.skip(at);
    }
    return at;
  }

  private declarationsAt(start: number, inCondition: boolean): Declaration[] {
    const { tokens } = this;
    if (!this.startsDeclaration(skipAttributes(tokens, start), inCondition)) return [];
    const bindings = this.structuredBindingsAt(start);
    if (bindings) return bindings;
    const found: Declaration[] = [];
    const end = this.outline.readStatement(start, { ...this.outline.enclosure(undefined), inCondition }, found);
    // What was read before a fault still hides outer names.
    if (end < 0)
      for (const declaration of found)
        Object.assign(declaration, { end: declaration.nameAt + 1, flags: declaration.flags | Is.Uncertain });
    // A function with a body is a local class's member, which `addClassScope` has seen to.
    return found.filter(({ kind, body }) => kind !== "function" || !body);
  }

  private startsDeclaration(at: number, inCondition: boolean): boolean {
    const { tokens } = this;
    const role = tokens.role(at);
    if (role === Role.Other) return [K.using, K.typename, K.namespace].includes(tokens.at(at));
    if (role !== Role.None)
      return (
        role !== Role.BuiltinType ||
        (tokens.at(at + 1) !== P.lbrace && (tokens.at(at + 1) !== P.lparen || tokens.at(at + 2) === P.star))
      );
    const type = readName(tokens, at, true);
    if (!type) return false;
    let next = type.end;
    if (tokens.at(next) === P.lparen)
      return tokens.at(next + 1) === P.star && tokens.at(next + 3) === P.rparen && tokens.at(next + 4) === P.lparen;
    while (
      [P.star, P.amp, P.ampAmp].includes(tokens.at(next)) ||
      (tokens.role(next) >= Role.Specifier && tokens.role(next) <= Role.Ignored)
    )
      next++;
    if (!tokens.isName(next)) return tokens.at(next) === K.auto;
    const after = tokens.at(skipAttributes(tokens, next + 1));
    if (next === type.end || !inCondition)
      return AFTER_LOCAL_NAME.has(after) && !(after === P.lparen && tokens.at(next - 1) === P.ampAmp);
    return after === P.assign || after === P.colon || after === P.lbrace || after === P.semicolon;
  }

  /** `auto& [key, value] = …` */
  private structuredBindingsAt(start: number): Declaration[] | undefined {
    const { tokens } = this;
    let at = start;
    while (tokens.role(at) !== Role.None || tokens.at(at) === P.amp || tokens.at(at) === P.ampAmp) at++;
    if (tokens.at(at) !== P.lbracket || tokens.find(K.auto, { start, end: at }) < 0) return undefined;
    return tokens
      .splitList(at + 1, tokens.skip(at) - 1)
      .map((name) => newDeclaration("variable", tokens.text(name.start), name.start, name.start, name.end));
  }

  private addLambda(start: number): void {
    const { tokens } = this;
    const before = start - 1;
    const isSubscript =
      tokens.isName(before) ||
      tokens.isLiteral(before) ||
      tokens.at(before) === P.rbracket ||
      tokens.at(before) === K.operator;
    if (isSubscript || tokens.language === "c" || tokens.at(start + 1) === P.lbracket) return;
    const capturesEnd = tokens.skip(start);
    const template = tokens.at(capturesEnd) === P.less ? readTemplateHead(tokens, capturesEnd, capturesEnd) : undefined;
    const open = template?.end ?? capturesEnd;
    let bodyAt = tokens.at(open) === P.lparen ? tokens.skip(open) : open;
    if (tokens.at(bodyAt) === P.arrow || tokens.role(bodyAt) !== Role.None || tokens.at(bodyAt) === P.lbracket) {
      while (
        bodyAt < tokens.length &&
        tokens.at(bodyAt) !== P.lbrace &&
        tokens.at(bodyAt) !== P.semicolon &&
        !tokens.isClosing(bodyAt)
      )
        bodyAt = tokens.skip(bodyAt);
    }
    if (tokens.at(bodyAt) !== P.lbrace) return;
    const end = tokens.skip(bodyAt);
    this.lambdas.push({ start, end, bodyAt, template });
    for (const capture of tokens.splitList(start + 1, capturesEnd - 1)) {
      const at = capture.start + Number(tokens.at(capture.start) === P.amp);
      // An init-capture's name is in scope only after its initialiser.
      if (tokens.isName(at) && capture.end > at + 1)
        this.addName(tokens.text(at), capture.end, builtinType("auto"), end).start = at;
    }
    if (tokens.at(open) === P.lparen) this.addParameters(readParameters(tokens, open) ?? [], end);
  }
}
