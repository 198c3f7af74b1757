/**
 * Generates well-formed programs that repeat one construct any number of times in one header. Each function is declared
 * with a type that takes that construct to look up, and defined with the type's own full name.
 */
import { Random } from "../plant/random";

/** One repetition: its text in the header, and in the source file. */
type Step = [header: string, source: string];

/** `i` counts from 0. `j` is random, from 0 to `i`. */
type Shape = (i: number, j: number, random: Random) => Step;

const before = (i: number): number => Math.max(i - 1, 0);
const first = (i: number, text: string, later: string = ""): string => (i === 0 ? text : later);

/** The namespaces around the `i`th node of a binary tree, outermost first. */
function pathTo(i: number): string[] {
  return i === 0 ? ["n0"] : [...pathTo((i - 1) >> 1), `n${i}`];
}

const SHAPES = {
  "reopened-namespace": (i, j) => [
    `namespace a { namespace b { struct T${i}; } } namespace c { void f${i}(a::b::T${j}*); }`,
    `void c::f${i}(::a::b::T${j}*) {}`,
  ],
  "repeated-declarations": (i) => [
    `namespace a { struct S; typedef S T; } namespace b { using a::T; using namespace a; void f${i}(T); void g(S*); extern int v; }`,
    `${first(i, "struct a::S {}; void b::g(a::T*) {} int b::v;")} void b::f${i}(a::S) {}`,
  ],
  "nested-namespaces": (i, j) => {
    const [own, other] = [pathTo(i).join("::"), pathTo(j).join("::")];
    return [
      `namespace ${own} { struct Impl; struct Api { struct Part; }; void f(${other}::Impl*); }`,
      `struct ${own}::Impl { void g(); }; void ${own}::Impl::g() {} struct ${own}::Api::Part { void g(); }; ` +
        `void ${own}::Api::Part::g() {} void ${own}::f(::${other}::Impl*) {}`,
    ];
  },
  "inline-namespaces": (i, j, random) => [
    `namespace a { inline namespace v${i} { ${random.pick(["", "using namespace a;"])} struct T${i}; void f${i}(T${j}*); } }`,
    `void a::f${i}(::a::v${j}::T${j}*) {}`,
  ],
  "unnamed-namespaces": (i, j) => [
    `namespace a { struct T${i}; void f${i}(T${j}*); }`,
    `namespace a { namespace { struct U${i} { void g(T${j}*); }; } void U${i}::g(a::T${j}*) {} void f${i}(::a::T${j}*) {} }`,
  ],
  "many-directives": (i, j) => [
    `namespace n${i} { struct T${i}; } namespace all { using namespace n${i}; } namespace m${i} { using namespace all; void f(T${j}*); }`,
    `void m${i}::f(::n${j}::T${j}*) {}`,
  ],
  "directive-chain": (i, j) => [
    `struct G${i}; namespace n${i} { using namespace n${before(i)}; struct T${i}; void f${i}(T${j}*, G${j}*); }`,
    `void n${i}::f${i}(::n${j}::T${j}*, ::G${j}*) {}`,
  ],
  "directive-cycles": (i, j) => {
    const other = `n${before(j)}`;
    return [
      `namespace n${i} { using namespace ${other}; struct T${i}; } namespace ${other} { using namespace n${i}; void f${i}(T${i}*, T0*); }`,
      `void ${other}::f${i}(::n${i}::T${i}*, ::n0::T0*) {}`,
    ];
  },
  "using-declarations": (i, j) => [
    `namespace n${i} { ${first(i, "struct T; int g(T*);", `using n${before(i)}::T; using n${before(i)}::g; using n${before(j)}::g;`)} void f(T*); }`,
    `${first(i, "int n0::g(T*) { return 0; }")} void n${i}::f(::n0::T*) { g(nullptr); }`,
  ],
  "namespace-aliases": (i) => [
    `${first(i, "namespace n0 {}", `namespace n${i} = n${before(i)};`)} namespace n0 { struct T${i}; } void f${i}(n${i}::T${i}*);`,
    `void f${i}(::n0::T${i}*) {}`,
  ],
  "type-aliases": (i, j) => [
    `${first(i, "struct T0 { struct In; };", `using T${i} = T${before(i)};`)} void f${i}(T${i}*, T${j}::In*);`,
    `void f${i}(::T0*, ::T0::In*) {}`,
  ],
  "base-chain": (i, j) => [
    `struct G${i}; struct C${i} ${first(i, "", `: C${before(i)}`)} { struct T${i}; void f${i}(T${j}*, G${j}*); };`,
    `void C${i}::f${i}(::C${j}::T${j}*, ::G${j}*) {}`,
  ],
  "base-diamonds": (i, j) => [
    first(
      i,
      "struct L0 {}; struct R0 {};",
      `struct L${i} : virtual C${before(i)} {}; struct R${i} : virtual C${before(i)} {};`,
    ) + ` struct C${i} : L${i}, R${i} { struct T${i}; void f${i}(T${j}*); };`,
    `void C${i}::f${i}(::C${j}::T${j}*) {}`,
  ],
  "virtual-chain": (i) => [
    `struct C${i} ${first(i, "", `: C${before(i)}`)} { virtual void f(); virtual void g${i}(); };`,
    `void C${i}::f() {} void C${i}::g${i}() {}`,
  ],
  overloads: (i, j) => [`struct T${i}; namespace a { void f(T${i}*, T${j}*); }`, `void a::f(::T${i}*, ::T${j}*) {}`],
  "template-overloads": (i) => [
    `struct T${i}; template <class U> struct Box; template <class U> void g(T${i}*, U) {} void f(Box<T${i}>*);`,
    `void f(::Box<::T${i}>*) {}`,
  ],
  specialisations: (i, j) => [
    `${first(i, "template <class U> struct Traits;")} struct T${i}; template <> struct Traits<T${i}> { void f(T${j}*); static int n; int g(); };`,
    `void Traits<T${i}>::f(::T${j}*) {} int Traits<T${i}>::n; int Traits<T${i}>::g() { return n; }`,
  ],
} satisfies Record<string, Shape>;

/** These repeat something inside one class. */
const CLASS_SHAPES = {
  "many-bases": (i, j) => [`void f${i}(T${j}*);`, `void C::f${i}(::B${j}::T${j}*) {}`],
  "many-members": (i, j) => [
    `struct T${i} { void g(); }; enum { E${i} }; struct { int x; } u${i}; static int v${i}; void f${i}(T${j}*);`,
    `void C::T${i}::g() {} int C::v${i} = E${j}; void C::f${i}(::C::T${j}*) {}`,
  ],
  "member-overloads": (i) => [
    `struct T${i}; C(T${i}*); void f(T${i}*);`,
    `C::C(::C::T${i}*) {} void C::f(::C::T${i}*) {}`,
  ],
} satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES | keyof typeof CLASS_SHAPES;
export const SHAPE_NAMES = [...Object.keys(SHAPES), ...Object.keys(CLASS_SHAPES)] as ShapeName[];

/** The files of a program, by name. The same seed gives the same text. */
export function generateShape(name: ShapeName, repetitions: number, seed: string): Record<string, string> {
  const random = new Random(`${seed} ${name}`);
  const shape: Shape = { ...SHAPES, ...CLASS_SHAPES }[name];
  const steps = Array.from({ length: repetitions }, (_, i) => shape(i, random.below(i + 1), random));
  let header = steps.map(([text]) => text).join("\n");
  if (name === "many-bases") {
    const bases = steps.map((_, i) => `struct B${i} { struct T${i}; };`).join("\n");
    header = `${bases}\nstruct C : ${steps.map((_, i) => `B${i}`).join(", ")} {\n${header}\n};`;
  } else if (name in CLASS_SHAPES) header = `struct C {\n${header}\n};`;
  return {
    "shape.h": `#pragma once\n${header}\n`,
    "shape.cpp": `#include "shape.h"\n${steps.map(([, text]) => text).join("\n")}\n`,
    "main.cpp": '#include "shape.h"\nint main() { return 0; }\n',
  };
}
