import { expect, test } from "vitest";
import gaps from "../../../grammars/gaps.json";
import { link } from "../../test/linked";
import { spellType } from "../sema/types/type";

async function declarationsIn(files: Record<string, string>) {
  const { index, entities } = await link(files);
  const described = entities.map((entity) => {
    const { kind, name } = entity.declaration;
    const label = entity.qualifiedName || name;
    if (kind === "alias") return `alias ${label}: ${spellType(index.types.of(entity))}`;
    if (kind !== "function" && kind !== "variable") return `${kind} ${label}`.trim();
    const really = index.identity.kindOf(entity);
    return `${really} ${label}: ${spellType(really === "variable" ? index.identity.objectTypeOf(entity) : index.types.of(entity))}`;
  });
  return described.join("; ");
}

test.for(gaps)("$gap", async ({ code, reads, language }) => {
  expect(await declarationsIn({ [language === "c" ? "a.c" : "a.cpp"]: code })).toBe(reads);
});

test.for([
  ["TEST(A, B) { x(); } int v;", "unknown; variable v: int"],
  ["class API A { Q_OBJECT public: int n; };", "class A; unknown; variable n: int"],
  ["bool f(Text name, Size* nonnull out); int v;", "unknown; variable v: int"],
  ["int f(int count UNUSED);", "unknown"],
  ["const int PRIVATE(table)[] = {1}; int v;", "unknown; variable v: int"],
  ["int PRIVATE(size)(Block*) { return 0; } int v;", "unknown; variable v: int"],
  ["int init(Lock*, 0); int init(Lock* __restrict__ lock, 0);", "unknown; unknown"],
  ["int f(Text ^); int g(Text ^ a); int v;", "unknown; unknown g: int; variable v: int"],
  ["int f(int n) pre(n > 0) post(r : r > 0) { return n; } int v;", "unknown; variable v: int"],
  ["struct R keyword { int a; }; int v;", "unknown; variable v: int"],
  ["ref class R sealed { static int n; }; int v;", "unknown; variable v: int"],
  ["template int f() { return 0; }", "unknown"],
  ["int f( ; ) int v;", "unknown"],
  ["BEGIN_NAMESPACE namespace n { int v; }", "unknown; namespace n; variable n::v: int"],
  ["int a; void f() { if (", "variable a: int; unknown"],
  ["struct A { } int f() {} };", ""],
])("what cannot be read is unknown, and reading goes on: %s", async ([code, reads]) => {
  expect(await declarationsIn({ "a.cpp": code })).toBe(reads);
});

test.for([
  ["template <class T> struct A<value<T>> {};", "class"],
  ["typedef typename A<typename n::value<typename T::x>::type>::type B;", "alias"],
  ["typedef typename A<typename n::value<T>::type>::type B;", "alias"],
  ["typedef typename A<B<T>::value < N>::type C;", "alias"],
  ["typedef typename A<T::value < 3, int>::type B;", "alias"],
  ["typedef typename A<I < L::size, B<L, I>, C<int>>::type D;", "alias"],
])("`value` may name a template or be compared: %s", async ([code, kind]) => {
  const { entities } = await link({ "a.cpp": code });
  expect(entities.map(({ declaration }) => declaration.kind)).toEqual([kind]);
});

test.for([
  ["struct S {}; static S (cells)[3];", "class S; variable cells: S[3]"],
  ["TABLE(cells)[3];", "unknown"],
  ["struct S; S s(1, (char*)0, sizeof(int), a<b>(c), new int[2], x ? y : z);", "class S; variable s: S"],
  ["struct S; S s(1, [] { not C++ at all; });", "class S; variable s: S"],
  ["struct S; S s{f(1), [](int n) { return n; }, a ? b : c};", "class S; variable s: S"],
  ["int f(1 +); int g(int, 0);", "unknown; unknown"],
  ["interface I { int f() { return 0; } }; int v;", "unknown; variable v: int"],
  ["struct D; void clear(D* d, void(callback)(D*));", "class D; function clear: void(D*, void (*)(D*))"],
  ["typedef void (__cdecl * handler)();", "alias handler: void (*)()"],
  ["template <class T> T f(T); __extension__ extern template int f(int);", "function f: T(T); function f: int(int)"],
])("reads %s", async ([code, reads]) => {
  expect(await declarationsIn({ "a.cpp": code })).toBe(reads);
});

test("`main` may have no return type, as GCC allows in C++", async () => {
  expect(await declarationsIn({ "a.cpp": "main() { return 0; }" })).toMatch(/^function main/);
});

test("an include may stand in a namespace, a class or an enum, or open a scope for another to close", async () => {
  const main = [
    'namespace n {\n#include "free.inc"\n}',
    'struct A {\n#include "member.inc"\n};',
    'enum E {\n#include "list.inc"\n};',
    '#include "open.inc"\nint inner;\n#include "close.inc"\n',
  ];
  const files = {
    "free.inc": "int f();",
    "member.inc": "int g();",
    "list.inc": "x, y",
    "open.inc": "namespace o {",
    "close.inc": "}",
  };
  expect(await declarationsIn({ ...files, "a.cpp": main.join("\n") })).toBe(
    "namespace n; class A; function A::g: int(); enum E; enumerator x; enumerator y; namespace o; variable o::inner: int; function n::f: int()",
  );
});
