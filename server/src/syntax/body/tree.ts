/**
 * Statements and expressions as plain data: what tree-sitter's tree is lowered to. Every node is the range of tokens
 * that it was written as. Parentheses, attributes and `__extension__` leave no node.
 */
import type { Declaration, ParameterSyntax, TemplateHead, TokenRange, TypeSyntax } from "../facts";
import type { Name } from "../names";

/** What lookup knows of a name. The grammar has no symbol table, so `a < b > (c)` and `(a)(b)` need telling. */
export type NameKind = "type" | "type-template" | "value" | "value-template" | "unknown";

/** `afterAccess`: the name follows `.` or `->`. The last part of `name` has no template arguments yet. */
export type NameOracle = (name: Name, afterAccess: boolean) => NameKind;

export type Expression = TokenRange &
  /** A number, a character, one or more strings, `true`, `false`, `nullptr` or `__null`. */
  (
    | { kind: "literal" }
    | { kind: "this" }
    /** A value's name, or before `(` or `{` perhaps a type's. With `typename`, the node starts before the name. */
    | { kind: "name"; name: Name }
    | { kind: "member"; object: Expression; arrow: boolean; name: Name }
    /** Also `T(a)` and, with `braces`, `T{a}`, where `T` is a name. */
    | { kind: "call"; callee: Expression; operands: Expression[]; braces: boolean }
    /** C++23 allows any number of operands. */
    | { kind: "subscript"; object: Expression; operands: Expression[]; at: number }
    /** `operator` is in symbols: `!` for `not`. Also `co_await` and `co_yield`. `at` is its token. */
    | { kind: "unary"; operator: string; operand: Expression; postfix: boolean; at: number }
    /** Also the assignments, `,`, `.*` and `->*`. */
    | { kind: "binary"; operator: string; left: Expression; right: Expression; at: number }
    /** GNU's `a ?: b` has no `then`. */
    | { kind: "conditional"; condition: Expression; then: Expression | undefined; otherwise: Expression }
    /** `(T) a`, the named casts, `int(a)`, `decltype(x){a}` and C's `(T){a, b}`. With braces or `int()`, a `list`. */
    | { kind: "cast"; style: CastStyle; type: TypeSyntax | undefined; operand: Expression }
    /** For `new T[n]`, `type` is `T` and `length` is `n`. */
    | {
        kind: "new";
        type: TypeSyntax | undefined;
        placement: Expression[];
        length: Expression | undefined;
        initialiser: Initialiser | undefined;
      }
    | { kind: "delete"; operand: Expression; array: boolean }
    | { kind: "throw"; operand: Expression | undefined }
    /** `{a, b}` */
    | { kind: "list"; items: Expression[] }
    /** The last item of a long table that holds only literals: it stands for all but the first few. */
    | { kind: "literals" }
    /** An item of a list: `.a.b = v`, `.a{v}`, `[3] = v`, `a: v`. A step of the path is a field's token, or -1 for an index. */
    | { kind: "designated"; path: number[]; value: Expression }
    /** `a...` */
    | { kind: "expansion"; pattern: Expression }
    /** `(a + ...)`, `(0 + ... + a)` */
    | { kind: "fold"; operator: string; operands: Expression[] }
    | Lambda
    /** GNU's `({ … })`, whose value is its last statement's. */
    | { kind: "statement-expression"; block: Block }
    /** C's `_Generic`. The `default` association has no type. */
    | {
        kind: "generic-selection";
        control: Expression;
        associations: { type: TypeSyntax | undefined; value: Expression }[];
      }
    /** `sizeof`, `sizeof...`, `alignof`, `noexcept` and `typeid`, of an expression or of a type. */
    | { kind: "unevaluated"; operator: string; operand: Expression | undefined; type: TypeSyntax | undefined }
    /** `requires (T a) { … }`. Its type requirements leave no node. */
    | { kind: "requires"; parameters: ParameterSyntax[]; requirements: Expression[] }
    /** A type among the operands of a built-in, as in `__builtin_va_arg(list, int)`. Also all of `decltype(a)::b`. */
    | { kind: "type"; type: TypeSyntax | undefined }
    /** Could not be read. */
    | { kind: "unknown" }
  );

export type CastStyle = "c" | "functional" | "static_cast" | "dynamic_cast" | "const_cast" | "reinterpret_cast";

export interface Lambda extends TokenRange {
  kind: "lambda";
  captureDefault: "=" | "&" | undefined;
  captures: Capture[];
  template: TemplateHead | undefined;
  /** Its parameters, as variables with `Is.Parameter`. */
  parameters: Declared[];
  /** What follows `->`. */
  returns: TypeSyntax | undefined;
  body: Block;
}

export interface Capture {
  /** The token of the name, or of `this`. */
  at: number;
  byReference: boolean;
  /** The `auto` variable that `[a = b]` declares. */
  declared: Declared | undefined;
}

/** `copy` is `= a` or `= {a, b}` (one operand, a `list`); `direct` is `(a, b)`; `braces` is `{a, b}`. */
export interface Initialiser extends TokenRange {
  style: "copy" | "direct" | "braces";
  operands: Expression[];
}

/**
 * One name that code declares. `T x(n);` is a variable with a `direct` initialiser unless `n` is a type. The bodies
 * in a local class are not part of this tree: each is parsed when it is asked for, as any member's is.
 */
export interface Declared {
  declaration: Declaration;
  initialiser: Initialiser | undefined;
  /** For `auto& [a, b] = c;`: the names, as variables with no type. `declaration` is then the nameless object. */
  bindings: Declaration[] | undefined;
}

export interface DeclarationStatement extends TokenRange {
  kind: "declaration";
  /** Variables, functions, classes, enums, aliases, `using` lines and assertions. */
  declared: Declared[];
}

export interface Block extends TokenRange {
  kind: "block";
  statements: Statement[];
}

/** `if (auto* p = f())` declares; `if (p)` does not. */
export type Condition = Expression | DeclarationStatement;

export type Statement =
  | Block
  | DeclarationStatement
  | (TokenRange &
      (
        | { kind: "expression"; expression: Expression }
        /**
         * `if consteval` has no condition; `if !consteval` has its branches swapped, and so may lack `then`. Past the
         * first hundred links of a chain of `else if`, the rest stand side by side in a block.
         */
        | {
            kind: "if";
            mode: "plain" | "constexpr" | "consteval";
            init: Statement | undefined;
            condition: Condition | undefined;
            then: Statement | undefined;
            otherwise: Statement | undefined;
          }
        | { kind: "switch"; init: Statement | undefined; condition: Condition; body: Statement }
        /** `while`, `for`, and with `testsLast`, `do`. */
        | {
            kind: "loop";
            init: Statement | undefined;
            condition: Condition | undefined;
            step: Expression | undefined;
            body: Statement;
            testsLast: boolean;
          }
        | { kind: "range-for"; init: Statement | undefined; variable: Declared; range: Expression; body: Statement }
        /**
         * A label stands alone in its block, before the statements that it leads to. A body with a label and no braces,
         * as in `switch (0) default: f();`, is given a block. `value` and `last` are those of `case 1 ... 5:`.
         */
        | {
            kind: "label";
            label: "case" | "default" | "named";
            value: Expression | undefined;
            last: Expression | undefined;
          }
        | { kind: "return"; value: Expression | undefined; coroutine: boolean }
        /** `target` is that of GNU's `goto *p`. */
        | { kind: "jump"; keyword: "break" | "continue" | "goto"; target: Expression | undefined }
        | { kind: "try"; body: Block; handlers: Handler[] }
        /** The expressions among its inputs and outputs. */
        | { kind: "asm"; inputs: Expression[]; outputs: Expression[] }
        | { kind: "empty" }
        /** Could not be read: it may declare or use any name among its tokens. */
        | { kind: "unknown" }
      ));

export interface Handler extends TokenRange {
  /** Undefined for `catch (...)`. Its name is "" if it has none. */
  caught: Declaration | undefined;
  body: Block;
}

export interface MemberInitialiser {
  /** The field or base. Undefined for `decltype(…)`. */
  name: Name | undefined;
  initialiser: Initialiser;
  /** It ends in `...`. */
  pack: boolean;
}

/** All that follows a function's declarator. */
export interface FunctionBody {
  memberInitialisers: MemberInitialiser[];
  /** A block, or the `try` of a function-try-block; `empty` for `= default` and `= delete`. */
  statement: Statement;
  /** The statements and expressions that could not be read. */
  unread: TokenRange[];
}
