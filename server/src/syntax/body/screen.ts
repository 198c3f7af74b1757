/** A look at the tokens of some code, which can say that it certainly declares no such name, and so spare a parse. */
import { isIdentifier, P, spellingSet } from "../../preprocess/spellings";
import { skipAttributes } from "../attributes";
import type { TokenRange } from "../facts";
import { K, Role } from "../keywords";
import { isOperatorName } from "../names";
import type { Tokens } from "../tokens";

const BEFORE_DECLARED = spellingSet("* & && > , ) ] } ...");
const BEFORE_USED = spellingSet("return else do case goto new delete throw sizeof co_return co_await co_yield");
const AFTER_DECLARED = spellingSet("= ; , : ( ) [ ] { } >");
const AFTER_LISTED = spellingSet("= ; , ) ] } ...");
const AFTER_TAG = spellingSet("* & ) , = >");
const TYPE_WORDS = spellingSet("using typedef namespace");

/** False where the name at this token is certainly only used. */
export function mayBeDeclaredAt(tokens: Tokens, at: number): boolean {
  const before = tokens.at(at - 1);
  const after = tokens.at(at + 1);
  // `T (a);`, `auto [a, b]`, `[a = b]`, `enum { a }`, `using n::a;`
  if (before === P.lparen || before === P.lbracket || before === P.lbrace || before === P.scope)
    return AFTER_LISTED.has(after) || (before === P.lbracket && tokens.isOpening(at + 1)) || hasAttribute(tokens, at);
  const followsType = isIdentifier(before)
    ? !BEFORE_USED.has(before) || tokens.isName(at - 1)
    : BEFORE_DECLARED.has(before);
  return followsType && (AFTER_DECLARED.has(after) || isIdentifier(after));
}

function hasAttribute(tokens: Tokens, nameAt: number): boolean {
  return skipAttributes(tokens, nameAt + 1) > nameAt + 1;
}

/** The `struct stat` of `struct stat* status;` or `struct stat status;`. */
function isOnlyNamed(tokens: Tokens, keyAt: number): boolean {
  const next = tokens.isName(keyAt + 2) ? keyAt + 3 : keyAt + 2;
  return (
    tokens.isName(keyAt + 1) &&
    (AFTER_TAG.has(tokens.at(next)) || (next > keyAt + 2 && tokens.at(next) === P.semicolon))
  );
}

export class Screen {
  /** A local can stand before `::`. */
  mayDeclareType = false;
  /** It may hold a class or an enum, which is a scope of its own. */
  mayDefineClass = false;
  /** It may hold `using namespace` or `using enum`, through which any name can be found. */
  mayNominate = false;
  /** It may hold a statement, a lambda or a requires-expression. Most initialisers do not. */
  private mayDeclare = false;
  private firstPlaces: Map<string, number> | undefined;

  constructor(
    private readonly tokens: Tokens,
    private readonly code: TokenRange,
  ) {
    const { spellings } = tokens;
    for (let at = code.start; at < code.end; at++) {
      const spelling = spellings[at];
      const role = tokens.role(at);
      if (role === Role.None) {
        if (spelling === P.semicolon || spelling === P.rbracket) this.mayDeclare = true;
        if (spelling === P.rbracket && spellings[at + 1] === P.less) this.mayDeclareType = true;
      } else if (role === Role.ClassKey) {
        if (isOnlyNamed(tokens, at)) continue;
        this.mayDeclareType = this.mayDefineClass = true;
      } else if (TYPE_WORDS.has(spelling)) {
        this.mayDeclareType = true;
        this.mayNominate ||=
          spelling === K.using && (spellings[at + 1] === K.namespace || spellings[at + 1] === K.enum);
      }
    }
  }

  /** Whether the code may have declared a name by the time that it reaches a token. */
  mayHaveDeclared(name: string, by: number): boolean {
    if (!this.mayDeclare) return false;
    if (!this.firstPlaces) {
      const { tokens, code } = this;
      this.firstPlaces = new Map();
      for (let at = code.end - 1; at >= code.start; at--)
        if (tokens.isName(at) && mayBeDeclaredAt(tokens, at)) this.firstPlaces.set(tokens.text(at), at);
        else if (tokens.at(at) === K.operator) this.firstPlaces.set("operator", at);
    }
    return (this.firstPlaces.get(isOperatorName(name) ? "operator" : name) ?? Infinity) <= by;
  }
}
