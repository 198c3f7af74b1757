/** A compile error is reported as one exactly where the build's own compiler, with its flags, rejects the code. */
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";
import { requireTools } from "../../test/requirements";

/** One fault to a line. */
const FAULTS = [
  "struct A { static int f(); }; static int A::f() { return 0; }",
  "struct B { static int n; }; static int B::n = 0;",
  "template <class T> struct C { static int f(); }; template <class T> static int C<T>::f() { return 0; }",
  "template <class T> struct D { static int n; }; template <class T> static int D<T>::n = 0;",
  "struct E { template <class T> static int f(); }; template <class T> static int E::f() { return 0; }",
  "template <class T> struct F { static int f(); }; template <> static int F<int>::f() { return 0; }",
  "template <class T> struct G { struct In { static int f(); }; }; template <class T> static int G<T>::In::f() { return 0; }",
  "template <class T> T::id first();",
  "template <class T> struct H { T::id member; };",
  "template <class T> void local() { T::id n = 0; }",
  "template <class> struct V { typedef int id; }; template <class T> void argument() { V<T::id> v; }",
  "template <class T> void aliased() { typedef T U; V<U::id> v; }",
  "template <class T> void nested() { V<V<T>::id> v; }",
  "template <class T> void nestedAlias() { typedef V<T> U; V<U::id> v; }",
  "template <class T> int call(T t) { return t.get<0>(); }",
];

test.for([
  "g++",
  "g++ -fpermissive",
  "g++ -fpermissive -fno-permissive",
  "g++ -fpermissive -Werror",
  "g++ -fpermissive -Werror -w",
  "g++ -fms-extensions",
  "clang++-22",
  "clang++-22 -fpermissive",
  "clang++-22 -fms-extensions",
])("%s", async (invocation, context) => {
  const [compiler, ...flags] = [...invocation.split(" "), "-std=c++17", "-fsyntax-only", "main.cpp"];
  requireTools(context, compiler);
  const command = [compiler, ...flags].join(" ");
  const { root, findings } = await analyse({
    "main.cpp": `${FAULTS.join("\n")}\n`,
    "compile_commands.json": JSON.stringify([{ directory: "$ROOT", file: "main.cpp", command }]),
  });
  const { stderr } = spawnSync(compiler, flags, { cwd: root, encoding: "utf8", env: { PATH: process.env.PATH } });
  const rejected = [...stderr.matchAll(/^main\.cpp:(\d+):\d+: error/gm)].map(([, line]) => Number(line));
  const severityAt = (line: number): string | undefined =>
    findings.find(({ location }) => location.line === line)?.severity;
  expect(FAULTS.map((fault, i) => [fault, severityAt(i + 1)])).toEqual(
    FAULTS.map((fault, i) => [fault, rejected.includes(i + 1) ? "error" : "warning"]),
  );
});
