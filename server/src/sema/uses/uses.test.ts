import { expect, test, vi } from "vitest";
import { link } from "../../../test/linked";
import { unoptimisedRootsOf } from "../../link/needs/emission";
import { Needs } from "../../link/needs/needs";
import { has, Is } from "../../syntax/facts";
import { libraryModel } from "../known/library-model";
import { Semantics } from "../semantics";
import { When } from "./use";

const PRELUDE = `#include <utility>
  struct Box { int n; int items[2]; int get() const; void set(int); };
  extern int x; extern Box box; bool ask(); void copy(int); void look(const int&); void change(int&); void point(int*);
  template <class T> struct Unseen;
`;

/** How and when the statements use `x` or `box`. */
async function usesIn(statements: string) {
  const { index, entities } = await link({ "a.cpp": `${PRELUDE}void f() { ${statements} }\n` });
  const uses = index.service(Semantics).uses.ofDefinition(entities.find(({ qualifiedName }) => qualifiedName === "f")!);
  return uses.filter(({ target }) => ["x", "box"].includes(target.entity.qualifiedName));
}

test.for([
  ["copy(x);", "read"],
  ["int y = x + 1;", "read"],
  ["x = 1;", "write"],
  ["x += 1;", "update"],
  ["++box.items[0];", "update"],
  ["point(&x);", "address"],
  ["point(box.items);", "address"],
  ["change(x);", "reference"],
  ["box.set(1);", "reference"],
  ["look(box.n);", "const-reference"],
  ["box.get();", "const-reference"],
  ["copy(std::move(x));", "read"],
  ["(void)x;", "none"],
  ["elsewhere(x);", "unknown"],
])("%s is a %s", async ([statements, access]) => {
  expect((await usesIn(statements)).map((use) => use.access)).toEqual([access]);
});

test.for<[string, When[]]>([
  ["x = 1;", [When.Always]],
  ["do x = 1; while (0);", [When.Always]],
  ["if (ask()) ask(); x = 1;", [When.Always]],
  ["while (ask()) x = 1;", [When.InLoop]],
  ["if (ask()) x = 1;", [When.Sometimes]],
  ["if (ask()) return; x = 1;", [When.Sometimes]],
  ["if (Unseen<int>::value) x = 1;", [When.Perhaps]],
  ["if (Unseen<int>::value) return; x = 1;", [When.Perhaps]],
  ["if (1 > 2) x = 1;", []],
  ["return; x = 1;", []],
])("in %s the use has the condition %j", async ([statements, expected]) => {
  expect((await usesIn(statements)).map((use) => use.when)).toEqual(expected);
});

test("a template that computes for ever is given up", async () => {
  const main = `template <int N> struct Up { static const int value = Up<N + 1>::value + Up<N + 2>::value; };
    template <class T> void grow(T value) { grow(&value); }
    void missing();
    int main() { grow(1); missing(); return Up<0>::value; }`;
  const { findings, index } = await link({ "main.cpp": main });
  const needs = [...index.service(Needs).from(unoptimisedRootsOf(index.units[0], index), index.units[0])];
  expect(findings.map(({ symbol }) => symbol)).toEqual(["missing()"]);
  expect(needs.flatMap((need) => need?.target.entity.qualifiedName ?? [])).toEqual(["missing"]);
});

test.for([
  ["N < 3", "Box"],
  ["N < Unseen<int>::value", undefined],
])("a recursion that goes on while %s gives the type %s", async ([condition, expected]) => {
  const { index, entities } = await link({
    "a.cpp": `${PRELUDE}template <int N> constexpr auto step();
      template <int N> constexpr auto rest() {
        if constexpr (${condition}) { constexpr auto tail = step<N + 1>(); return tail; } else return Box{};
      }
      template <int N> constexpr auto step() { return rest<N>(); }
      auto f() { return step<0>(); }`,
  });
  const { uses } = index.service(Semantics);
  const read = vi.spyOn(uses, "of");
  const entity = entities.find(({ qualifiedName }) => qualifiedName === "f")!;
  const { returns } = uses.of({ entity, bindings: [] }, index.units[0]);
  expect(returns.kind === "class" ? returns.name : undefined).toBe(expected);
  expect(read).toHaveBeenCalledTimes(expected ? 9 : 3);
});

test("operands of one type choose their constructors by category, by being zero and by their items", async () => {
  const { index, entities } = await link({
    "a.cpp": `struct Box {}; struct Inner { Inner(int, int); }; struct Other { Other(Box*, Box*); };
      struct A {
        A(Box& kept); A(Box&& moved); A(Box* null, Box*); A(...);
        A(Inner numbers, Box, Box); A(Other boxes, Box, Box);
      };
      void f(Box box, Box* p) {
        A a(box), b(static_cast<Box&&>(box)), c(box), d(0, p), e(1, p), g({1, 2}, box, box), h({p, p}, box, box);
      }`,
  });
  const uses = index.service(Semantics).uses.ofDefinition(entities.find(({ qualifiedName }) => qualifiedName === "f")!);
  const chosen = uses.flatMap(({ target: { entity } }) => {
    const { type } = entity.declaration;
    if (entity.qualifiedName !== "A::A" || type?.kind !== "function") return [];
    return type.variadic ? "..." : entity.placement.tokens.text(type.parameters[0].nameAt);
  });
  expect(chosen).toEqual(["kept", "moved", "kept", "null", "...", "numbers", "boxes"]);
});

test("the model of the standard library is read whole", async () => {
  await link({ "a.cpp": "" });
  const { entities, lookup } = libraryModel();
  const isUnread = (entity: (typeof entities)[number]) => {
    const { declaration } = entity;
    if (declaration.kind === "unknown" || has(declaration, Is.Uncertain)) return true;
    return declaration.kind === "function" && !!declaration.body && lookup.bodies.ofFunction(entity).unread.length > 0;
  };
  const spell = ({ declaration, placement }: (typeof entities)[number]) =>
    placement.tokens.spell(declaration.start, declaration.end);
  expect(entities.filter(isUnread).map(spell)).toEqual([]);
  expect(entities.length).toBeGreaterThan(1000);
});
