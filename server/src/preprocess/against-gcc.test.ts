import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { preprocessorFor, tokensOf } from "../../test/preprocess";
import { requireTools } from "../../test/requirements";
import { temporaryFolder } from "../../test/temporary-folder";
import { lex } from "./lexer";
import { textOf } from "./spellings";
import { Word } from "./token-buffer";

function compareWithGcc(files: Record<string, string>, includeDirs: string[] = []) {
  const root = temporaryFolder(files);
  const call = ["-std=gnu++20", "-E", "-P", "-w", ...includeDirs.map((dir) => `-I${dir}`), `${root}/main.cpp`];
  const printed = execFileSync("g++", call, { encoding: "utf8", maxBuffer: 1 << 28 }).replace(/^ *#pragma.*/gm, "");
  const theirs = Array.from(lex(printed).words.subarray(0, -1), (word) => textOf(word >> Word.Shift)).flatMap(
    (token) => (token === ">>" ? [">", ">"] : [token]),
  );
  const unit = preprocessorFor(root, { probeFlags: ["-std=gnu++20"], standard: 2020, includeDirs }, true).read(
    "main.cpp",
  );
  const ours = tokensOf(unit.root);
  // `__FILE__` is a tidied path here, and in GCC the path as it was put together.
  const tidy = (token: string | undefined) => (token?.startsWith('"/') ? token.replace(/.*\//, "") : token);
  const first = theirs.findIndex((token, i) => tidy(token) !== tidy(ours[i]));
  const around = (tokens: string[]) => (first < 0 ? "" : tokens.slice(Math.max(0, first - 15), first + 15).join(" "));
  expect(around(ours)).toBe(around(theirs));
  expect(ours.length).toBe(theirs.length);
  expect(unit.problems).toEqual([]);
  return ours.length;
}

/** The first six are the examples of [cpp.replace]. */
const EXAMPLES: Record<string, string> = {
  "redefinition and reexamination": `
#define x 3
#define f(a) f(x * (a))
#undef x
#define x 2
#define g f
#define z z[0]
#define h g(~
#define m(a) a(w)
#define w 0,1
#define t(a) a
#define p() int
#define q(x) x
#define r(x,y) x ## y
#define str(x) # x
f(y+1) + f(f(z)) % t(t(g)(0) + t)(1);
g(x+(3,4)-w) | h 5) & m
(f)^m(m);
p() i[q()] = { q(1), r(2,3), r(4,), r(,5), r(,) };
char c[2][6] = { str(hello), str() };`,
  "strings and pasting": String.raw`
#define str(s) # s
#define xstr(s) str(s)
#define debug(s, t) printf("x" # s "= %d, x" # t "= %s", \
  x ## s, x ## t)
#define INCFILE(n) vers ## n
#define glue(a, b) a ## b
#define xglue(a, b) glue(a, b)
#define HIGHLOW "hello"
#define LOW LOW ", world"
debug(1, 2);
fputs(str(strncmp("abc\0d", "abc", '\4') // this goes away
  == 0) str(: @\n), s);
#include xstr(INCFILE(2).h)
glue(HIGH, LOW);
xglue(HIGH, LOW)`,
  "a pasted ##": `
#define hash_hash # ## #
#define mkstr(a) # a
#define in_between(a) mkstr(a)
#define join(c, d) in_between(c hash_hash d)
char p[] = join(x, y);`,
  placemarkers: `
#define t(x,y,z) x ## y ## z
int j[] = { t(1,2,3), t(,4,5), t(6,,7), t(8,9,), t(10,,), t(,11,), t(,,12), t(,,) };`,
  "variable arguments": `
#define debug(...) fprintf(stderr, __VA_ARGS__)
#define showlist(...) puts(#__VA_ARGS__)
#define report(test, ...) ((test) ? puts(#test) : printf(__VA_ARGS__))
debug("Flag"); debug("X = %d", x);
showlist(The first, second, and third items.);
report(x>y, "x is %d but y is %d", x, y);`,
  __VA_OPT__: `
#define F(...) f(0 __VA_OPT__(,) __VA_ARGS__)
#define G(X, ...) f(0, X __VA_OPT__(,) __VA_ARGS__)
#define SDEF(sname, ...) S sname __VA_OPT__(= { __VA_ARGS__ })
#define EMP
F(a, b, c) F() F(EMP) G(a, b, c) G(a, ) G(a) SDEF(foo); SDEF(bar, 1, 2);
#define H2(X, Y, ...) __VA_OPT__(X ## Y,) __VA_ARGS__
H2(a, b, c, d)
#define H3(X, ...) #__VA_OPT__(X##X X##X)
H3(, 0)
#define H4(X, ...) __VA_OPT__(a X ## X) ## b
H4(, 1)
#define H5A(...) __VA_OPT__()/**/__VA_OPT__()
#define H5B(X) a ## X ## b
#define H5C(X) H5B(X)
H5C(H5A())`,
  "GNU commas and named variable arguments": `
#define log(format, ...) print(format, ## __VA_ARGS__)
#define all(args...) f(args)
#define ONE 1
log("a") log("a", ONE, 2) all() all(ONE, (2, 3))`,
  "recursion, direct and deferred": `
#define a a b
#define b a
#define EMPTY()
#define DEFER(m) m EMPTY()
#define AGAIN(x) x
#define f() 1 DEFER(g)()
#define g() f
#define id(x) x
a b AGAIN(AGAIN(f())) id(id)(3) id(id(id))`,
  "conditions in all their arithmetic": `
#define D defined(D) && !defined UNSET
#if D && -1 > 0u && (1 ? -1 : 0u) > 0 && 'a' == 97 && '\\377' < 0 && 0x10 == 020 && 0b11 == 3 && 1'000 == 1000
one
#endif
#if (0 && 1 / 0) || not true
no
#elif 1 << 62 > 0 && -8 >> 1 == -4 && 7 % 4 == 3 && (2, 1) && ~0 == -1 && unset == 0 && 18446744073709551615 > 0
two
#else
no
#endif
#if 0
#if garbage (((
don't
#else
no
#endif
#elif __has_include("vers2.h") && !__has_include(<no/such.h>) && __has_cpp_attribute(nodiscard) > 201000
three
#endif`,
  "directives among arguments": `
#define pair(a, b) b a
pair(1,
#ifdef pair
  2
#else
  3
#endif
)`,
  "pragmas, counters and lines": `
#define V 1
#pragma push_macro("V")
#undef V
#define V 2
V
_Pragma("pop_macro(\\"V\\")")
V __COUNTER__ __COUNTER__ __LINE__
#include "once.h"
#include "./once.h"`,
  "odd tokens": String.raw`
#define S(x) #x
%:define DIGRAPH <% a<:0:> %>
lo\
ng 1e+3 0x1p-2 1.f .5 u8"a" L'b' R"x(a )" /* b
#define no)x" "s"_suffix a->*b c<=>d std::vector<::T> S( a  "b\n"  'c' ) DIGRAPH /*
*/ end`,
};

test.for(Object.keys(EXAMPLES))("%s", (name, context) => {
  requireTools(context, "g++");
  compareWithGcc({ "main.cpp": EXAMPLES[name], "vers2.h": "version two\n", "once.h": "#pragma once\nonce\n" });
});

test.for([
  ["bits/stdc++.h", "/usr/include"],
  ["gtest/gtest.h", "/usr/src/googletest/googletest/include"],
  ["Eigen/Dense", "/usr/include/eigen3"],
  ["nlohmann/json.hpp", "/usr/include/nlohmann"],
])("all of <%s>", ([header, folder], context) => {
  requireTools(context, "g++", folder);
  expect(compareWithGcc({ "main.cpp": `#include <${header}>\n` }, [folder])).toBeGreaterThan(100_000);
});
