import { execFile, execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { analyseFolder } from "./analyse";
import { requireTools } from "./requirements";
import { temporaryFolder } from "./temporary-folder";

const run = promisify(execFile);
const NEEDS = join(__dirname, "../../test-fixtures/needs");

/** Without template arguments and ABI tags, and with all conversion functions under one name. */
function bare(name: string): string {
  const [, scope, operator = ""] = /^(.*?)(\boperator\b.*)?$/.exec(name.replace(/\[abi:\w+\]/g, ""))!;
  let plain = scope;
  while (/<[^<>]*>/.test(plain)) plain = plain.replace(/<[^<>]*>/g, "");
  return (
    plain + (/^operator (?!new|delete)/.test(operator) ? "operator T" : operator.replace(/(?<=.) ?<[\w: ,]+>$/, ""))
  );
}

const STRONG = /^[TDBR]$/;
const UNDEFINED = /^U$/;

/** The symbols of some kinds in an object file, one for each overload. */
function symbolsOf(object: string, kinds: RegExp): string[] {
  const rows = execFileSync("nm", ["-g", "-P", object], { encoding: "utf8" })
    .split("\n")
    .map((row) => row.split(" "));
  const input = rows
    .filter(([name, kind]) => kinds.test(kind) && !/^(_Z[TGZ]|DW\.ref|_GLOBAL_)/.test(name))
    .map(([name]) => `${name}\n`)
    .join("");
  const demangle = (...flags: string[]) =>
    execFileSync("c++filt", flags, { input, encoding: "utf8" }).split("\n").slice(0, -1);
  // The variants of a constructor have one signature, and count once.
  const names = demangle("-p");
  return [...new Map(demangle().map((signature, i) => [signature, bare(names[i])])).values()].sort();
}

/** Compiles each source with the flags and no optimisation, and has odrlint list its symbols. */
async function compile(root: string, sources: string[], command: string[]) {
  const entries = sources.map((file, i) => ({
    directory: "$ROOT",
    file: `${root}/${file}`,
    arguments: [...command, "-w", "-c", `${root}/${file}`, "-o", `${i}.o`],
  }));
  const buildDir = temporaryFolder({ "compile_commands.json": JSON.stringify(entries) });
  await Promise.all(entries.map((entry) => run(entry.arguments[0], entry.arguments.slice(1), { cwd: buildDir })));
  const units = (await analyseFolder(root, { buildDir })).analysis.symbols(false, true);
  return entries.map(({ file }, i) => {
    const rows = units.find((unit) => unit.file === file)!.symbols.filter((row) => row.linkage === "external");
    const namesOf = (defined: boolean) => rows.flatMap((row) => (row.defined === defined ? bare(row.name) : [])).sort();
    return { file, object: `${buildDir}/${i}.o`, defines: namesOf(true), needs: namesOf(false) };
  });
}

/** Expects odrlint to name exactly the definitions that nm does, and gives their number. */
function compareDefinitions(units: Awaited<ReturnType<typeof compile>>): number {
  for (const { file, object, defines } of units) expect(defines, file).toEqual(symbolsOf(object, STRONG));
  return units.flatMap(({ defines }) => defines).length;
}

const CPP = `
#include <functional>
#include <string>
struct A { A(); ~A(); static int d; static const int k; static constexpr int c = 1; inline void early(); void late(); operator bool() const; struct B; };
A::A() {} A::~A() = default; int A::d = 1; const int A::k = 1; constexpr int A::c;
void A::early() {} inline void A::late() {} A::operator bool() const { return true; }
struct A::B { void f(); }; void A::B::f() {}
const int internal = 1; const volatile int cv = 1; int target; constexpr int& ref = target; const int& bound = target;
extern "C" const int direct = 1; extern "C" { const int braced = 1; int braced_plain; } extern "C" int only_declared;
extern const int promised; const int promised = 1;
typedef const int Constant; Constant through_alias = 1; const char* pointer = ""; char* const fixed = nullptr; const int table[] = {1};
static void hidden(); void hidden() {} inline void merged(); void merged() {}
namespace { struct Private { void f(); }; void Private::f() {} int unnamed; extern "C" void c_in_unnamed() {} }
void takes(Private) {} Private of_private_type; Private returns_private() { return {}; }
struct { int n; } of_unnamed_type; enum { e } of_unnamed_enum; typedef struct { int n; } Named; Named of_named; void by_typedef(Named) {}
auto lambda = [] {}; std::function<void()> wrapped = [] {}; std::string text("a"), more; thread_local int per_thread;
__attribute__((weak)) void weak() {} void labelled() asm("other_name"); void labelled() {}
extern "C" void real() {} void aliased() __attribute__((alias("real")));
namespace n { inline namespace v { void f(); } extern "C" void c_name(); } void n::f() {} void n::c_name() {}
template <class T> struct Box { void f(); static int n; template <class U> void g(); };
template <class T> void Box<T>::f() {} template <> void Box<int>::f() {} template <> int Box<int>::n = 1; template <> int Box<char>::n;
template <> template <> void Box<int>::g<int>() {} template <> template <class U> void Box<char>::g() {}
template <> struct Box<long> { void f(); }; void Box<long>::f() {} template struct Box<short>; template <> void Box<Private>::f() {}
template <class T> void free(T) {} template <> void free(int) {} template <> inline void free(char) {}
template <class T> static void local(T) {} template <> void local(int) {}
template <class T> int variable = 0; template <> int variable<int> = 1; template <> int variable<char>;
template <> struct std::hash<A> { size_t operator()(const A&) const; }; size_t std::hash<A>::operator()(const A&) const { return 0; }
void* operator new[](std::size_t, A) { return nullptr; } A operator>>(A, A) { return {}; } int operator""_x(unsigned long long) { return 0; }
int main() {}
`;

const C = `
const int constant = 1; int tentative; int tentative; int completed; int completed = 1; static int hidden; extern int elsewhere;
inline int only_inline(void) { return 0; } extern inline int external(void) { return 0; }
inline int redeclared(void) { return 0; } int redeclared(void); static inline int local(void) { return 0; }
extern inline __attribute__((gnu_inline)) int gnu_none(void) { return 0; } inline __attribute__((gnu_inline)) int gnu_strong(void) { return 0; }
struct { int n; } unnamed; typedef int Function(void); Function declared; int old(a) int a; { return a; }
`;

test.for([
  ["a.cpp", CPP, "g++ -std=c++17"],
  ["a.cpp", CPP, "g++ -std=c++14"],
  ["a.c", C, "gcc"],
  ["a.c", C, "gcc -fcommon"],
  ["a.c", C, "gcc -std=gnu89"],
])("the corners of linkage in %s, case %#", async ([name, code, command], context) => {
  requireTools(context, "g++", "gcc", "nm");
  expect(
    compareDefinitions(await compile(temporaryFolder({ [name]: code }), [name], command.split(" "))),
  ).toBeGreaterThan(5);
});

test("googletest, googlemock and the samples", async (context) => {
  const root = "/usr/src/googletest";
  requireTools(context, "g++", "nm", root);
  const samples = ["1", "2", "4", "1_unittest", "3_unittest", "6_unittest", "7_unittest", "9_unittest"].map(
    (name) => `googletest/samples/sample${name}.cc`,
  );
  const sources = [
    "googletest/src/gtest-all.cc",
    "googletest/src/gtest_main.cc",
    "googlemock/src/gmock-all.cc",
    ...samples,
  ];
  const includes = ["googletest", "googletest/include", "googlemock", "googlemock/include"].map(
    (dir) => `-I${root}/${dir}`,
  );
  const units = await compile(root, sources, ["g++", ...includes]);
  expect(compareDefinitions(units)).toBeGreaterThan(400);

  // Needs are compared by name, as far as the project itself defines them.
  const own = new Set(units.flatMap(({ defines }) => defines));
  const placed = (namesOf: (unit: (typeof units)[number]) => string[]) =>
    new Set(units.flatMap((unit) => namesOf(unit).flatMap((name) => (own.has(name) ? `${unit.file} ${name}` : []))));
  const [real, found] = [placed(({ object }) => symbolsOf(object, UNDEFINED)), placed(({ needs }) => needs)];
  const agreed = [...found].filter((need) => real.has(need)).length;
  expect(real.size).toBeGreaterThan(100);
  expect(agreed / real.size).toBeGreaterThanOrEqual(0.9);
  expect(agreed / found.size).toBeGreaterThanOrEqual(0.995);
});

test.for(readdirSync(NEEDS))("the needs of %s are exactly nm's", async (name, context) => {
  requireTools(context, "g++", "gcc", "nm");
  const root = temporaryFolder({ [name]: readFileSync(join(NEEDS, name), "utf8") });
  const [{ object, needs }] = await compile(root, [name], name.endsWith(".c") ? ["gcc"] : ["g++", "-std=c++20"]);
  // All that these files declare is in the namespace `own`, or in C starts with `own_`.
  const real = symbolsOf(object, UNDEFINED).filter((each) => each.startsWith("own"));
  expect(needs).toEqual(real);
  expect(real.length).toBeGreaterThan(5);
});
