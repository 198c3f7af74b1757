import { expect, test, vi } from "vitest";
import { analyse } from "../../../test/analyse";
import { link } from "../../../test/linked";
import { contains } from "../../syntax/facts";
import type { FrontEnd } from "../front-end";

/** What the last `x` in the code is, when looked up from the outermost function: its kind, and the words before it. */
async function meaningOfX(code: string): Promise<string> {
  const { index, entities } = await link({ "a.cpp": `short x;\n${code}` });
  const { tokens } = entities[0].placement;
  const at = [...tokens.spellings.keys()].findLast((each) => tokens.text(each) === "x")!;
  const entity = entities.findLast(({ declaration }) => contains(declaration, at))!;
  const found = index.lookup.unqualified("x", { entity, at }, "any");
  if (found.kind !== "entities") return found.kind;
  return found.entities.map(({ declaration: { kind, nameAt } }) => `${kind} after ${tokens.text(nameAt - 1)}`).join();
}

const GLOBAL = "variable after short";
const LOCAL = "variable after int";

test.for([
  ["void f(int x) { x; }", LOCAL],
  ["void f(long x) { { int x; x; } }", LOCAL],
  ["void f() { { int x; } x; }", GLOBAL],
  ["void f() { if (int x = 1) ; else x; }", LOCAL],
  ["void f() { if (int x = 1) ; x; }", GLOBAL],
  ["void f() { if (1) int x; else x; }", GLOBAL],
  ["void f() { for (long x;;) for (int x;;) x; }", LOCAL],
  ["void f() { for (int x : x) ; }", GLOBAL],
  ["void f() { for (int x : y) x; }", LOCAL],
  ["void f() { try {} catch (int x) { x; } }", LOCAL],
  ["void f() { try {} catch (int x) {} catch (...) { x; } }", GLOBAL],
  ["void f() { auto [y, x] = g(); x; }", "variable after ,"],
  ["void f() { int (*x)(); x; }", "variable after *"],
  ["void f() { [x = x] {}; }", GLOBAL],
  ["void f() { [&x = y] { x; }; }", "variable after &"],
  ["auto v = [](int x) { return x; };", LOCAL],
  ["void f() { []<class x>() { sizeof(x); }; }", "template-parameter"],
  ["bool b = requires(int x) { x; };", LOCAL],
  ["void f() { enum { x }; x; }", "enumerator after {"],
  ["void f() { enum class E { x }; x; }", GLOBAL],
  ["void f() { union { int x; }; x; }", LOCAL],
  ["void f() { union { int x; } u; x; }", GLOBAL],
  ["void f() { int x(int); long x(long); x; }", "function after int,function after long"],
  ["namespace n { int x; } void f() { using n::x; x; }", LOCAL],
  ["void f() { struct L { void g() { x; } }; }", GLOBAL],
  ["void f() { struct L { int x; void g() { x; } }; }", LOCAL],
  ["struct B { int x; }; void f() { struct L : B { void g() { x; } }; }", LOCAL],
  ["void f() { static int x; struct L { void g() { x; } }; }", LOCAL],
  ["void f() { struct L { long x; void g() { struct M { void h(int x) { x; } }; } }; }", LOCAL],
  ["void f() { struct L { void g() { int x; } }; x; }", GLOBAL],
  ["void f() { not C++ int x; x; }", "unknown"],
  ["void f() { { not C++ int x; } x; }", GLOBAL],
  ["void f() { not C++ x->y; x; }", GLOBAL],
])("%s", async ([code, meaning]) => {
  expect(await meaningOfX(code)).toBe(meaning);
});

test("a local `using` can bring in an operator", async () => {
  const { index, entities } = await link({
    "a.cpp": "namespace n { int operator+(A, A); } void f() { using n::operator+; ; }",
  });
  const place = { entity: entities[2], at: entities[2].declaration.end - 2 };
  expect(index.lookup.unqualified("operator+", place, "any")).toHaveProperty("kind", "entities");
});

test("a name that cannot be local is looked up without a parse", async () => {
  const { index, entities } = await link({ "a.cpp": "int g(); void f(int p) { int n = g() + p; }" });
  const place = { entity: entities[1], at: entities[1].declaration.end - 2 };
  const parse = vi.spyOn(index.lookup.bodies, "ofFunction");
  const kinds = ["g", "p"].map((name) => index.lookup.unqualified(name, place, "any").kind);
  expect([kinds, parse.mock.calls.length]).toEqual([["entities", "entities"], 0]);
});

test("a local has one entity, and its initialiser is the one in the tree", async () => {
  const { index, entities } = await link({ "a.cpp": "void f() { int n = 1; }" });
  const { bodies, locals } = index.lookup;
  const { statement } = bodies.ofFunction(entities[0]);
  const first = statement.kind === "block" ? statement.statements[0] : undefined;
  const [{ declaration, initialiser }] = first?.kind === "declaration" ? first.declared : expect.unreachable();
  const local = locals.of(entities[0]).entityOf(declaration)!;
  expect(locals.of(entities[0]).all[0]).toBe(local);
  expect(bodies.initialiserOf(local)).toBe(initialiser);
});

test("a tree outlives an edit to another file, unless that changes what its names are", async () => {
  const { analysis, root } = await analyse({ "a.h": "int a;", "a.cpp": '#include "a.h"\nvoid f() { a * b; }' });
  const bodyAfter = async (header: string) => {
    analysis.setBuffer(`${root}/a.h`, header);
    await analysis.refresh();
    const { table, lookup }: FrontEnd = analysis["linked"]();
    return lookup.bodies.ofFunction(table.named("f")[0]).statement;
  };
  const product = await bodyAfter("int a;");
  expect(product).toMatchObject({ statements: [{ kind: "expression" }] });
  expect(await bodyAfter("long a, c;")).toBe(product);
  expect(await bodyAfter("struct a;")).toMatchObject({ statements: [{ kind: "declaration" }] });
});
