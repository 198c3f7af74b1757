/** The types of variables as one piece of code sees them, with `auto` and structured bindings worked out. */
import { P } from "../../preprocess/spellings";
import { isLocal } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { constIf, decayed, isConst, pointerTo, substitute, UNKNOWN_TYPE } from "../../sema/types/operations";
import type { Type } from "../../sema/types/type";
import { contains, Cv, has, innermostType, Is, isAuto } from "../../syntax/facts";
import type { TokenRange, TypeSyntax } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import type { Evaluator } from "./evaluator";
import { elementOf, standardField } from "./standard-library";

/** How long a chain of `auto` variables is followed. */
const DEEPEST = 16;

export class Variables {
  private readonly deduced = new Map<number, Type>();
  private depth = 0;

  constructor(private readonly evaluator: Evaluator) {}

  /** `classArguments` are those of the class template that it is a member of. */
  typeOf(variable: Entity, classArguments: readonly Type[] = []): Type {
    const { index, recorder, bindings } = this.evaluator;
    const { type, nameAt } = variable.declaration;
    if (type && !isAuto(innermostType(type))) {
      const declared = this.iteratorNamedBy(type, variable) ?? index.identity.objectTypeOf(variable);
      return substitute(declared, isLocal(variable) ? bindings : [classArguments]);
    }
    if (!isLocal(variable) || this.depth > DEEPEST) return UNKNOWN_TYPE;
    let deduced = this.deduced.get(nameAt);
    if (deduced) return deduced;
    this.deduced.set(nameAt, UNKNOWN_TYPE);
    this.depth++;
    deduced = recorder.muted(() =>
      type ? deduceAuto(type, this.initialTypeOf(variable)) : this.bindingTypeOf(variable),
    );
    this.depth--;
    this.deduced.set(nameAt, deduced);
    return deduced;
  }

  /** A lambda's copy of a variable is `const`, unless the lambda is `mutable`. */
  isCapturedByCopy({ declaration }: Entity, at: number): boolean {
    const { index, user } = this.evaluator;
    const { tokens } = user.placement;
    if (has(declaration, Is.Static | Is.Extern)) return false;
    return index.lookup.locals.of(user).lambdas.some((lambda) => {
      if (!contains(lambda, at) || declaration.nameAt > lambda.start || at < lambda.body.start) return false;
      const captureAt = tokens.find(tokens.at(at), { start: lambda.start, end: tokens.skip(lambda.start) });
      const byCopy = captureAt < 0 ? tokens.at(lambda.start + 1) === P.assign : tokens.at(captureAt - 1) !== P.amp;
      return byCopy && !tokens.spell(tokens.skip(lambda.start), lambda.body.start).includes("mutable");
    });
  }

  /** `Items::iterator`, where `Items` is an alias for a standard container. */
  private iteratorNamedBy(type: TypeSyntax, variable: Entity): Type | undefined {
    const { lookup, types } = this.evaluator.index;
    const name = type.kind === "named" ? readName(variable.placement.tokens, type.at) : undefined;
    const member = name?.parts.at(-1)?.text;
    if (!name || name.parts.length < 2 || !member?.endsWith("iterator")) return undefined;
    const found = lookup.resolve(name, { entity: variable, at: name.start }, "type", name.parts.length - 1);
    const [alias] = found.kind === "entities" ? found.entities : [];
    const container =
      alias?.declaration.kind === "alias" && alias.declaration.templates.length === 0 ? types.of(alias) : undefined;
    return container?.kind === "outside" ? { ...container, name: `${container.name}::${member}` } : undefined;
  }

  private initialTypeOf({ declaration: { body, end }, placement: { tokens } }: Entity): Type {
    if (!body) return this.typeAfter(end);
    return this.typeIn({ start: body.start + 1, end: tokens.at(body.start) === P.assign ? body.end : body.end - 1 });
  }

  /** What the `=` or the `:` of a range-based `for` at this token gives a variable. */
  private typeAfter(at: number): Type {
    const { tokens } = this.evaluator.user.placement;
    if (tokens.at(at) !== P.colon && tokens.at(at) !== P.assign) return UNKNOWN_TYPE;
    const type = this.typeIn({ start: at + 1, end: tokens.skipExpression(at + 1) });
    return tokens.at(at) === P.assign ? type : (elementOf(type) ?? UNKNOWN_TYPE);
  }

  private typeIn(range: TokenRange): Type {
    const expression = this.evaluator.reader.read(range);
    return expression.kind === "lambda" ? UNKNOWN_TYPE : this.evaluator.value(expression).type;
  }

  /** One of the two names in `auto& [key, value]`. */
  private bindingTypeOf({ declaration: { nameAt }, placement: { tokens } }: Entity): Type {
    const open = tokens.at(nameAt - 1) === P.comma ? nameAt - 3 : nameAt - 1;
    if (tokens.at(open) !== P.lbracket || tokens.at(open + 4) !== P.rbracket) return UNKNOWN_TYPE;
    const pair = this.typeAfter(open + 5);
    const isReference = tokens.at(open - 1) === P.amp || tokens.at(open - 1) === P.ampAmp;
    const isWrittenConst = /\bconst\b/.test(tokens.spell(open - 3, open));
    const whole = constIf(isWrittenConst || (isReference && isConst(pair)), decayed(pair));
    return standardField(whole, nameAt === open + 1 ? "first" : "second").type;
  }
}

/** The type of `auto x`, `const auto& x` or `auto* x`, given that of its initialiser. */
function deduceAuto(written: TypeSyntax, initial: Type): Type {
  const inner = written.kind === "reference" || written.kind === "pointer" ? written.to : written;
  if (inner.kind !== "builtin") return UNKNOWN_TYPE;
  const addsConst = (inner.cv & Cv.Const) !== 0;
  if (written.kind === "reference") return { ...written, to: constIf(addsConst, initial) };
  if (written.kind !== "pointer") return constIf(addsConst, decayed(initial));
  return initial.kind === "pointer" ? pointerTo(constIf(addsConst, initial.to)) : UNKNOWN_TYPE;
}
