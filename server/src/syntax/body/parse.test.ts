import { describe, expect, test } from "vitest";
import examples from "../../../../grammars/body-gaps.json";
import { link } from "../../../test/linked";
import { lastBodyIn, spelledStatements, speller } from "../../../test/spelled-tree";
import { forEachChild, pathTo, rootsOf } from "./walk";
import type { Node } from "./walk";

function reads(rows: string[][], language?: string) {
  test.for(rows)("%s", async ([code, expected]) => {
    expect(await spelledStatements(code, language)).toBe(expected);
  });
}

describe("operators", () => {
  reads([
    [
      "a || b && c | d ^ a & b == c < d << a + b * -c;",
      "(|| a (&& b (| c (^ d (& a (== b (< c (<< d (+ a (* b (- c)))))))))))",
    ],
    ["a - b - c; a = b += c; a, b, c;", "(- (- a b) c) (= a (+= b c)) (, (, a b) c)"],
    ["a <=> b < c; not a and b bitor c;", "(< (<=> a b) c) (&& (! a) (| b c))"],
    ["a ? b, c : d ? a : b = c; a ?: b;", "(? a (, b c) (? d a (= b c))) (? a _ b)"],
    ["a = b ? c : d; a ? b = 1 : c;", "(= a (? b c d)) (? a (= b 1) c)"],
    ["(a = b, c); (a, b) = c;", "(, (= a b) c) (= (, a b) c)"],
    [
      "*(T*)p = a; (T&)a = b; (T)a + b; (T)p->m;",
      "(= (* (cast T* p)) a) (= (cast T& a) b) (+ (cast T a) b) (cast T (-> p m))",
    ],
    ["T{a} = b; &p->m[1]; !f(a).m;", "(= (call{} T a) b) (& ([] (-> p m) 1)) (! (. (call f a) m))"],
    ["m[1, 2]; m[]; m[{1}]; m[(1, 2)];", "([] m 1 2) ([] m) ([] m (list 1)) ([] m (, 1 2))"],
    ["f({}, {a, {b},}, r...); a = {b};", "(call f (list) (list a (list b)) (... r)) (= a (list b))"],
    ["f(g(r) + 1 ..., &s...); T{r...};", "(call f (... (+ (call g r) 1)) (... (& s))) (call{} T (... r))"],
    [
      "(r + ...); (... && r); (0 << ... << r); (f(r), ...);",
      "(fold + r) (fold && r) (fold << 0 r) (fold , (call f r))",
    ],
    ["((a = r), ...); (r < ...); (sizeof...(r) + 1);", "(fold , (= a r)) (fold < r) (+ (sizeof... r) 1)"],
    ['f("a" "b", "%" PRIu64 "c", 1_km, nullptr, this);', '(call f "a""b" "%"PRIu64"c" 1_km nullptr this)'],
    [
      "p->~T(); s.operator()(a); operator<< <T>(a, b); s.T::f();",
      "(call (-> p ~T)) (call (. s operator()) a) (call operator<<<T> a b) (call (. s T::f))",
    ],
    [
      "s.operator T*(); ~a; ::f(); ::operator new(1);",
      "(call (. s operatorT*)) (~ a) (call ::f) (call ::operatornew 1)",
    ],
    [
      "int(a) + unsigned{b}; void(); void(a); decltype(a)(b, c);",
      "(+ (functional int a) (functional unsigned int (list b))) (functional void (list)) (functional void a) (functional decltype(a) (list b c))",
    ],
    [
      "typename X::y{}; decltype(a)::f(b); a = decltype(b)::m;",
      "(call{} X::y) (call (type decltype(a)::f) b) (= a (type decltype(b)::m))",
    ],
    [
      "__builtin_va_arg(p, const char*); __is_same(T, U); va_arg(p, X*);",
      "(call __builtin_va_arg p (type const:char*)) (call __is_same (type T) (type U)) (call va_arg p (type X*))",
    ],
    ["a = __extension__ ({ int n = b; n; });", "(= a (value-of {(variable n int (copy b)) n}))"],
  ]);
});

describe("what reads in two ways", () => {
  reads([
    [
      "(T)(a); (a)(b); (T)-a; (a)-b; (T)*p; (a)&b;",
      "(cast T a) (call a b) (cast T (- a)) (- a b) (cast T (* p)) (& a b)",
    ],
    [
      "(size_t)(a); (size_t)-1; (std::max)(a, b); (T::x) - 1; (x) && a;",
      "(cast size_t a) (cast size_t (- 1)) (call std::max a b) (- T::x 1) (&& x a)",
    ],
    [
      "(a)++; (T)++a; (void (*)(int))p; (f(*p))(a);",
      "(post++ a) (cast T (++ a)) (cast void(int)* p) (call (call f (* p)) a)",
    ],
    ["T * x; a * b; X * y; a & b; X && f(a);", "(variable x T*) (* a b) (variable y X*) (& a b) (&& X (call f a))"],
    ["T(x); f(x); T(1); T(x).f();", "(variable x T) (call f x) (call T 1) (call (. (call T x) f))"],
    [
      "T x(a), y(U), z(), w(U(a), 1), v(n); void u(X* p);",
      "(variable x T (direct a))+(function y T(U))+(function z T())+(variable w T (direct (call U a) 1))+(variable v T (direct n)) (function u void(X*))",
    ],
    [
      "T x(U(1)), y(int(a) + 1), z(f(r)...), w(a * b), v(U::m);",
      "(variable x T (direct (call U 1)))+(variable y T (direct (+ (functional int a) 1)))+(variable z T (direct (... (call f r))))+(variable w T (direct (* a b)))+(variable v T (direct U::m))",
    ],
    [
      "get<0>(a); a < 0 > (b); V<T> v; V<V<T>>::f(a < b);",
      "(call get<0> a) (> (< a 0) b) (variable v V<T>) (call V<V<T>>::f (< a b))",
    ],
    [
      "s.f<0>(1); s.template f<0>(1); s.m < 1 || b > (c);",
      "(call (. s f<0>) 1) (call (. s f<0>) 1) (|| (< (. s m) 1) (> b c))",
    ],
    [
      "std::vector<X> v; f(x < y, z > w); std::is_same_v<X, Y> && a;",
      "(variable v std::vector<X>) (call f (< x y) (> z w)) (&& std::is_same_v<X,Y> a)",
    ],
    ["X::y z; X::f<0>(1); X::template g<int> h;", "(variable z X::y) (call X::f<0> 1) (variable h X::templateg<int>)"],
    [
      "if (x * y) ; if (X* p = f()) ; for (; x && y;) ;",
      "(if (* x y) empty _) (if (variable p X* (copy (call f))) empty _) (loop _ (&& x y) _ empty)",
    ],
    ["std::when<x && y> z; std::flag<x || y>();", "(variable z std::when<x&&y>) (call std::flag<x||y>)"],
    ["a ? b : x * y;", "(? a b (* x y))"],
  ]);
});

describe("a local hides what lookup knows", () => {
  reads([
    ["{ int T; T * a; (T)-a; } T * a;", "{(variable T int) (* T a) (- T a)} (variable a T*)"],
    ["typedef int a; a * x; (a)-b;", "(alias a int) (variable x a*) (cast a (- b))"],
    ["for (int get = 0; get < a > (b);) ;", "(loop (variable get int (copy 0)) (> (< get a) b) _ empty)"],
    ["[](int T) { T * a; };", "(lambda [] (variable T int) {(* T a)})"],
    ["struct L {}; L(x); enum { T }; (T)-a;", "(class L) (variable x L) (enum) (- T a)"],
  ]);
});

describe("declarations", () => {
  reads([
    [
      "static const unsigned long x = 1, *const y[2]{}, &z(x);",
      "(variable x const:unsigned long (copy 1))+(variable y const:unsigned long*[2] (braces))+(variable z const:unsigned long& (direct x))",
    ],
    [
      "void (*f)(int) = g; T (&r)[2] = s; uint8_t (*p)[4]; int T::*m;",
      "(variable f void(int)* (copy g)) (variable r T[2]& (copy s)) (variable p uint8_t[4]*) (variable m int::*)",
    ],
    ["auto& [x, y] = s; const auto [z]{s};", "(variable [x,y] auto& (copy s)) (variable [z] const:auto (braces s))"],
    [
      "struct L { int f() { return 1; } } l{}, *p; struct M;",
      "(class L)+(variable l L (braces))+(variable p L*) (class M)",
    ],
    [
      'extern int g(int) noexcept, n asm("m"); auto h() -> T*;',
      "(function g int(int))+(variable n int) (function h T*())",
    ],
    ["[[maybe_unused]] T x __attribute__((unused)) = a; [[fallthrough]];", "(variable x T (copy a)) empty"],
    [
      "T const* p; C auto x = a; decltype(auto) y = b; typename X::y z;",
      "(variable p const:T*) (variable x auto (copy a)) (variable y auto (copy b)) (variable z X::y)",
    ],
    [
      "auto f = []<class X, class Y>() {}, g = a;",
      "(variable f auto (copy (lambda [] <X,Y> {})))+(variable g auto (copy a))",
    ],
    ["if (a) T x(1); else int y;", "(if a {(variable x T (direct 1))} {(variable y int)})"],
  ]);
});

describe("statements", () => {
  reads([
    ["if (a) if (b) c; else d;", "(if a (if b c d) _)"],
    [
      "if constexpr (T x{a}; x) {} else if (T y{b}) [[likely]] {}",
      "(if constexpr (variable x T (braces a)); x {} (if (variable y T (braces b)) {} _))",
    ],
    [
      "do a; while (b); while (c) do {} while (0); while (d);",
      "(do _ b _ a) (loop _ c _ (do _ 0 _ {})) (loop _ d _ empty)",
    ],
    [
      "for (;;) break; for (a = 0; b; c++, d++) continue; for (;; a) ;",
      "(loop _ _ _ (break)) (loop (= a 0) b (, (post++ c) (post++ d)) (continue)) (loop _ _ a empty)",
    ],
    [
      "for (X& x : {a, b}) ; for (int n = 0; auto&& [k, v] : f(n)) ;",
      "(each (variable x X&) (list a b) empty) (each (variable n int (copy 0)); (variable [k,v] auto&&) (call f n) empty)",
    ],
    [
      "try { a; } catch (const T& e) { b; } catch (...) { throw; } return {};",
      "(try {a} (catch e const:T& {b}) (catch {(throw _)})) (return (list))",
    ],
  ]);
});

describe("C", () => {
  reads(
    [
      [
        "int new = class + this, *delete; try: throw(new); template->operator = typeid;",
        "(variable new int (copy (+ class this)))+(variable delete int*) (named) (call throw new) (= (-> template operator) typeid)",
      ],
      [
        "p = &(struct s){.m = 1}; f((int[]){1, 2}); (T){0}.m;",
        "(= p (& (cast s (list (designated m 1))))) (call f (cast int[] (list 1 2))) (. (cast T (list 0)) m)",
      ],
      [
        "typeof(a) x = (__typeof__(a))b; T f(n); _Atomic int y;",
        "(variable x typeof(a) (copy (cast __typeof__(a) b))) (function f T(n)) (variable y int)",
      ],
      ["x < y > (z); offsetof(struct s, m);", "(> (< x y) z) (call offsetof (type s) m)"],
    ],
    "c",
  );
});

describe("an error costs only what holds it", () => {
  reads([
    ["a; b c d; f();", "a <unknown bcd;> (call f)"],
    ["if (a +) { b; } f(c +);", "(if <unknown a+> {b} _) (call f <unknown c+>)"],
    ["EACH(x, y) { a; } b; for (x y z) c;", "<unknown EACH(x,y){a;}> b (loop <unknown xyz> _ _ c)"],
    ["a; else b; c", "a <unknown elseb;> <unknown c>"],
  ]);
});

test("a constructor's initialisers come before its body", async () => {
  const { memberInitialisers, spell, tokens } = await lastBodyIn(
    "template <class... B> struct S : B... { S(int n) : m(n, 1), V<int>{n}, B(n)... {} };",
  );
  expect(
    memberInitialisers.map(({ name, initialiser, pack }) => [
      tokens.spell(name!.start, name!.end),
      spell.initialiser(initialiser),
      pack,
    ]),
  ).toEqual([
    ["m", "(direct n 1)", false],
    ["V<int>", "(braces n)", false],
    ["B", "(direct n)", true],
  ]);
});

test("parameters, members and template parameters are known", async () => {
  const { statement, spell } = await lastBodyIn(
    "struct p; template <class X, std::size_t N> struct S { int m; using Y = X; void f(int p) { p * a; m * a; (N)-a; X * b; (Y)(a); } };",
  );
  expect(spell.node(statement)).toBe("{(* p a) (* m a) (- N a) (variable b X*) (cast Y a)}");
});

test("initialisers and default arguments are parsed", async () => {
  const { index, entities } = await link({ "a.cpp": "int n = 1 + 2, m{n}; struct T {} t(n); void f(int = n * 2);" });
  const { bodies } = index.lookup;
  const spell = speller(entities[0].placement.tokens);
  expect(entities.map((entity) => spell.initialiser(bodies.initialiserOf(entity)))).toEqual([
    "(copy (+ 1 2))",
    "(braces n)",
    undefined,
    "(direct n)",
    undefined,
  ]);
  const { type } = entities[4].declaration;
  const { defaultAt, end } = type?.kind === "function" ? type.parameters[0] : expect.unreachable();
  expect(spell.node(bodies.expressionIn(entities[4], { start: defaultAt + 1, end }))).toBe("(* n 2)");
});

test("the path to a token leads through all that holds it", async () => {
  const body = await lastBodyIn("void f() { if (a) g([] { return 1 + here; }); }");
  const at = [...body.tokens.spellings.keys()].find((index) => body.tokens.text(index) === "here")!;
  expect(
    pathTo(rootsOf(body), at)
      .map(({ kind }) => kind)
      .join(" "),
  ).toBe("block if expression call lambda block return binary name");
});

describe("size", () => {
  function measure(root: Node) {
    const kinds = new Map<string, number>();
    let deepest = 0;
    const visit = (node: Node, depth: number) => {
      kinds.set(node.kind, (kinds.get(node.kind) ?? 0) + 1);
      deepest = Math.max(deepest, depth);
      forEachChild(node, (child) => visit(child, depth + 1));
    };
    visit(root, 0);
    return { kinds, deepest };
  }

  test.for([
    ["else if", "if (a) f(); else ".repeat(3000) + ";"],
    ["&&", "f() && ".repeat(3000) + "a;"],
    ["commas", "f(), ".repeat(3000) + "a;"],
    ["cases", `switch (a) { ${"case f(): ".repeat(3000)} }`],
    ["items", `T t = { ${"f(), ".repeat(3000)} };`],
  ])("nothing is lost of a long run of %s", async ([, code]) => {
    const { statement, unread } = await lastBodyIn(`void test() { ${code} }`);
    const { kinds, deepest } = measure(statement);
    expect([kinds.get("call"), unread.length]).toEqual([3000, 0]);
    expect(deepest).toBeLessThan(200);
  });

  test.for([
    ["sums", "a + ".repeat(5000) + "a;"],
    ["assignments", "a = ".repeat(5000) + "a;"],
    ["negations", "!".repeat(5000) + "a;"],
    ["calls", "a" + ".f()".repeat(5000) + ";"],
    ["conditionals", "a ? b : ".repeat(5000) + "a;"],
    ["loops", "while (a) ".repeat(5000) + ";"],
    ["lambdas", "[] { return a + ".repeat(250) + "a" + "; }".repeat(250) + ";"],
  ])("what lies too deep in %s is unknown", async ([, code]) => {
    const { statement, unread, spell } = await lastBodyIn(`void test() { ${code} after(); }`);
    expect(measure(statement).deepest).toBeLessThan(410);
    expect(unread.length).toBeGreaterThan(0);
    expect(statement.kind === "block" && spell.node(statement.statements[1])).toBe("(call after)");
  });

  test("a long table of literals is abridged", async () => {
    expect(await spelledStatements(`int t[][2] = { ${"{1, -2}, ".repeat(5000)} };`)).toBe(
      `(variable t int[2][] (copy (list ${"(list 1 (- 2)) ".repeat(8)}literals)))`,
    );
  });
});

test("whatever is typed, the nodes of a tree lie in order within each other", async () => {
  const words = examples.flatMap(({ code }) => code?.match(/\w+|::|->\*?|\.\.\.|&&|\+\+|[^\s\w"(){}[\]]/g) ?? []);
  let seed = 1;
  const random = (below: number) => (seed = (seed * 48271) % 0x7fffffff) % below;
  const code = (depth: number): string =>
    Array.from({ length: random(7) }, () => {
      const [open, close] = ["()", "()", "{}", "[]"][random(4)];
      return depth > 0 && random(4) === 0 ? open + code(depth - 1) + close : words[random(words.length)];
    }).join(" ");
  const functions = Array.from({ length: 2000 }, (_, index) => `void f${index}() { ${code(3)}; }`);
  const { index, entities } = await link({ "a.cpp": functions.join("\n") });
  expect(entities).toHaveLength(functions.length);
  const isInOrder = (node: Node): boolean => {
    let reached = node.start;
    let holds = true;
    forEachChild(node, (child) => {
      holds &&= child.start >= reached && isInOrder(child);
      reached = child.end;
    });
    return holds && reached <= node.end;
  };
  const faulty = functions.filter((_, at) => !isInOrder(index.lookup.bodies.ofFunction(entities[at]).statement));
  expect(faulty).toEqual([]);
});
