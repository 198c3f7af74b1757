import { expect, test } from "vitest";
import { link } from "../../test/linked";

const COMMON = `
#include <cstdint>
#include <string>
#include <vector>
namespace a { struct T {}; inline namespace v1 { struct U {}; } using Id = long; template <class X> using Ptr = X*; }
namespace b { struct T {}; }
namespace alias = a;
struct S { struct In; typedef int Count; };
template <class X, int N = 1> struct Box { typedef X Held; };
`;

/** Each side is a source file whose last declaration is compared. */
test.for([
  ["void f(unsigned);", "void f(int unsigned n);", "same"],
  ["void f(long);", "void f(long long);", "different"],
  ["void f(char);", "void f(signed char);", "different"],
  ["void f(const int);", "void f(int);", "same"],
  ["void f(const int*);", "void f(int* const);", "different"],
  ["void f(int[3], void(int));", "void f(int*, void (*)(const int));", "same"],
  ["void f(int (&)[2]);", "void f(int (&)[3]);", "different"],
  ["void f(void);", "int f();", "same"],
  ["void f(int, ...);", "void f(int);", "different"],
  ["void f(a::Id);", "void f(long int);", "same"],
  ["void f(alias::T, a::U);", "using namespace a; void f(T, v1::U);", "same"],
  ["using a::T; void f(T);", "using b::T; void f(T);", "different"],
  ["void f(a::Ptr<const int>);", "void f(int const*);", "same"],
  ["typedef int* P; void f(const P);", "void f(const int*);", "different"],
  ["typedef int& R; void f(R&&);", "void f(int&);", "same"],
  ["void f(S::Count, S::In*);", "void f(int, struct S::In*);", "same"],
  ["void f(std::uint8_t);", "void f(unsigned char);", "same"],
  ["void f(const std::string&);", "using namespace std; void f(string const&);", "same"],
  ["void f(std::vector<int>);", "void f(std::vector<a::T>);", "different"],
  ["void f(std::string);", "void f(int);", "different"],
  ["void f(Box<int, 2>);", "void f(Box<int, 0x2>);", "same"],
  ["void f(Box<int, 1>);", "void f(Box<int>);", "unknown"],
  ["void f(Box<int>::Held);", "void f(int);", "unknown"],
  ["void f(off_t);", "void f(long);", "same"],
  ["void f(off_t);", "void f(char);", "different"],
  ["void f(declared_nowhere);", "void f(long);", "unknown"],
  ["void f(decltype(1));", "void f(int);", "same"],
  ["void f(decltype(1 + 1));", "void f(int);", "unknown"],
  ["struct C { int f() const; };", "struct C { int f(); };", "different"],
  ["struct C { int f() &; };", "struct C { int f() &&; };", "different"],
  ["struct C { operator int(); };", "struct C { operator int(); }; C::operator int() { return 0; }", "same"],
  ["struct C { operator int(); };", "struct C { operator a::Id(); };", "different"],
  ["struct C { operator long(); };", "struct C { operator a::Id(); };", "same"],
  ["namespace a { void f(T); }", "namespace a { void f(T); } void alias::f(T) {}", "same"],
  ["namespace n { inline namespace v { void f(); } }", "namespace n { void f(); }", "different"],
  ['namespace m { extern "C" void f(int); }', 'extern "C" void f(char);', "same"],
  ['extern "C" void f();', "void f();", "different"],
  ['extern "C" int v;', "extern long v;", "same"],
  ['void f() asm("g");', 'extern "C" void g();', "same"],
  ["template <class X> void f(X);", "template <typename Y> void f(Y y);", "same"],
  ["template <class X> void f(int);", "void f(int);", "different"],
  [
    "template <class> void f(); template <> void f<int>();",
    "template <class> void f(); template <> void f<char>();",
    "different",
  ],
  [
    "template <class X> void f(X); template <> void f<int>(int);",
    "template <class X> void f(X); template <> void f(int);",
    "same",
  ],
])("%s  against  %s", async ([first, second, answer]) => {
  const { index, entities } = await link({
    "common.h": COMMON,
    "x.cpp": `#include "common.h"\n${first}`,
    "y.cpp": `#include "common.h"\n${second}`,
  });
  const [x, y] = ["x.cpp", "y.cpp"].map((name) =>
    entities.findLast((entity) => entity.placement.file.endsWith(name) && entity.declaration.type)!,
  );
  expect(index.symbols.compare(x, y)).toBe(answer);
  expect(index.symbols.compare(y, x)).toBe(answer);
});

test("an alias that two units of one header define differently is unknown there", async () => {
  const { index, entities } = await link({
    "api.h": "void f(Real);",
    "x.cpp": 'typedef float Real;\n#include "api.h"',
    "y.cpp": 'typedef double Real;\n#include "api.h"\nvoid f(double) {}',
  });
  const [declared, defined] = entities.filter((entity) => entity.qualifiedName === "f");
  expect(index.symbols.compare(declared, defined)).toBe("unknown");
});

test("a name means the same whichever unit was read first", async () => {
  const spellings = [];
  for (const other of ["a.cpp", "z.cpp"]) {
    const { index, entities } = await link({
      "stream.h": "typedef struct Stream Stream;\n",
      "body.h": "struct Stream { int n; };\n",
      "user.h": "void close(Stream*);\n",
      "m.cpp": '#include "stream.h"\n#include "body.h"\n#include "user.h"\n',
      "n.cpp": 'typedef int Stream;\n#include "user.h"\n',
      [other]: '#include "body.h"\n',
    });
    const close = entities.find(({ declaration }) => declaration.name === "close")!;
    const found = index.lookup.unqualified("Stream", { entity: close, at: close.declaration.nameAt }, "type");
    spellings.push(found.kind === "entities" ? found.entities[0].declaration.kind : found.kind);
  }
  expect(spellings).toEqual(["class", "class"]);
});

test("a lone parameter whose type is an alias of void is none", async () => {
  const { index, entities } = await link({ "a.cpp": "typedef void Nothing; void f(Nothing); void f() {}" });
  expect(index.identity.compareSignatures(entities[1], entities[2])).toBe("same");
});
