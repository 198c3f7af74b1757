import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import type { TestContext } from "vitest";
import { cppDefinitions } from "../../server/src/libraries/cpp-definitions";
import type { Linkable } from "../../server/src/libraries/lines/link-line";
import { demangle } from "../../server/src/libraries/names/demangle";
import { openPrebuilt, readPrebuilt } from "../../server/src/libraries/open";
import type { Archive, ObjectFile, Prebuilt, SharedLibrary } from "../../server/src/libraries/prebuilt";
import { fuzzRuns } from "../../server/test/fuzz-runs";
import { requireTools } from "../../server/test/requirements";
import { compareWithCxxfilt } from "./against-cxxfilt";
import { compareWithNm, outputOf } from "./against-nm";
import { makeSamples, SAMPLE_TOOLS } from "./samples";
import type { Sample } from "./samples";

const MINGW = "x86_64-w64-mingw32-gcc";
const folder = mkdtempSync(join(tmpdir(), "odrlint-"));
afterAll(() => rmSync(folder, { recursive: true }));

let made: Sample[] | undefined;
function samples(context: TestContext): Sample[] {
  requireTools(context, ...SAMPLE_TOOLS);
  return (made ??= makeSamples(folder));
}

function open<Kind extends Prebuilt = ObjectFile>(context: TestContext, name: string): Kind {
  samples(context);
  return openPrebuilt(`${folder}/${name}`) as Kind;
}

function run(command: string): void {
  execFileSync("sh", ["-c", command], { cwd: folder, stdio: "pipe" });
}

function installed(context: TestContext, compiler: string, name: string): string {
  requireTools(context, compiler, "llvm-nm");
  return outputOf([compiler, `-print-file-name=${name}`]).trim();
}

it("reads what Clang makes as nm does", (context) => {
  for (const { path, format, processor } of samples(context)) {
    const { symbols, differences } = compareWithNm(path, format, processor)!;
    expect(differences, path).toEqual([]);
    expect(symbols, path).toBeGreaterThan(5);
  }
});

it.for([
  ["gcc", "libc.so.6", "elf"],
  ["gcc", "libgcc.a", "elf"],
  ["gcc", "crt1.o", "elf"],
  [MINGW, "libws2_32.a", "coff"],
  [MINGW, "libmingw32.a", "coff"],
] as const)("reads %s's %s as nm does", ([compiler, name, format], context) => {
  const { symbols, differences } = compareWithNm(installed(context, compiler, name), format)!;
  expect(differences).toEqual([]);
  expect(symbols).toBeGreaterThan(5);
});

it("demangles libstdc++ as c++filt does, and finds its symbols by their qualified names", (context) => {
  const path = installed(context, "g++", "libstdc++.so");
  const { differences, mangled } = compareWithNm(path, "elf")!;
  expect(differences).toEqual([]);
  const { same, unread, different } = compareWithCxxfilt(mangled);
  expect({ unread, different }).toEqual({ unread: [], different: [] });
  expect(same).toBeGreaterThan(0.99 * mangled.length);

  const library = openPrebuilt(path) as SharedLibrary;
  const lost = mangled.filter((symbol) => {
    const { kind, qualifiedName } = demangle(symbol)!;
    const isAskedFor = kind === "function" || kind === "variable" || kind === "vtable";
    return isAskedFor && !cppDefinitions(library, qualifiedName).some((each) => each.symbol === symbol);
  });
  expect(lost).toEqual([]);
});

it.for(["i386-linux.so", "powerpc64-linux.a", "i386-windows.a", "x86_64-windows.a", "arm64-apple.a", "fat.dylib"])(
  "finds the same names in %s as the source has",
  (name, context) => {
    const library = open<Linkable>(context, name);
    const names = ["function", "größe", "variable", "replaceable", "needed", "local", "unction"];
    expect(names.filter((each) => library.symbols.defines(each))).toEqual(names.slice(0, 4));
    const defined = ["Shape", "~Shape", "area", "count", "operator bool"].map((member) => `geo::Shape::${member}`);
    const asked = [...defined, "geo::operator<", "geo::Box::put", "geo::area", "Shape::area", "geo::Shape::operator<"];
    expect(asked.filter((each) => cppDefinitions(library, each).length > 0)).toEqual(asked.slice(0, 7));
  },
);

it("tells what a shared library is called and needs", (context) => {
  expect(open(context, "powerpc-linux.so")).toMatchObject({ loadName: "libkit.so.1", runPaths: ["/opt/kit"] });
  expect(open(context, "arm64-apple.dylib")).toMatchObject({ loadName: "/kit.dylib", processor: "arm64" });
  const libm = openPrebuilt(installed(context, "gcc", "libm.so.6")) as SharedLibrary;
  expect(libm.needed).toContain("libc.so.6");
  // Only programs that were linked long ago can use it.
  expect(libm.symbols.all().some(({ name }) => name === "matherr")).toBe(true);
  expect(libm.symbols.defines("matherr")).toBe(false);
});

it.for(["gnu", "sysv"])("reads a library with a %s hash table and no section headers", (style, context) => {
  samples(context);
  run(`lld-14 -flavor gnu -shared --hash-style=${style} -o ${style}.so i386-linux.o`);
  run(`llvm-objcopy --strip-sections ${style}.so bare-${style}.so`);
  const [whole, bare] = [`${style}.so`, `bare-${style}.so`].map((name) => open<SharedLibrary>(context, name).symbols);
  expect(bare.all()).toEqual(whole.all());
  expect(bare.find("perThread")).toMatchObject({ kind: "thread-local", binding: "strong" });
});

it("reads a dylib's exports where its symbol table is gone", (context) => {
  samples(context);
  const bytes = readFileSync(`${folder}/arm64-apple.dylib`);
  // LC_SYMTAB and its size; the count of symbols is 12 bytes on.
  bytes.writeUInt32LE(0, bytes.indexOf(Buffer.from([2, 0, 0, 0, 24, 0, 0, 0])) + 12);
  writeFileSync(`${folder}/bare.dylib`, bytes);
  const [whole, bare] = ["arm64-apple.dylib", "bare.dylib"].map((name) =>
    open<SharedLibrary>(context, name)
      .symbols.all()
      .flatMap((each) => (each.isDefined ? `${each.name} ${each.binding}` : [])),
  );
  expect(bare.sort()).toEqual(whole.sort());
});

it("gives an archive's members in order, with their needs", (context) => {
  samples(context);
  run("cp i386-linux.o second.o && llvm-ar rcs twice.a i386-linux.o second.o");
  const members = open<Archive>(context, "twice.a").membersDefining("function");
  expect(members.map(({ name }) => name)).toEqual(["i386-linux.o", "second.o"]);
  const { symbols } = members[1].read() as ObjectFile;
  expect(symbols.needs()).toContainEqual(expect.objectContaining({ name: "optional", binding: "weak" }));
  expect(symbols.find("hidden")?.visibility).toBe("hidden");
});

it("reads what only Windows has", (context) => {
  const object = open(context, "i386-windows.o");
  expect(object.defaultLibraries).toEqual(["ws2_32.lib"]);
  expect(object.symbols.find("called")?.spelling).toBe("_called@4");
  const [put] = cppDefinitions(open(context, "i386-windows-with-classes.o"), "geo::Box::put");
  expect(open(context, "i386-windows-with-classes.o").symbols.find(put.symbol)?.binding).toBe("comdat");

  requireTools(context, MINGW);
  writeFileSync(`${folder}/kit.c`, "int variable = 1; int function(void) { return 0; }");
  run(`${MINGW} -c -Wa,-mbig-obj kit.c -o big.o && ${MINGW} -shared big.o -o kit.dll -Wl,--out-implib,libkit.dll.a`);
  expect(compareWithNm(`${folder}/big.o`, "coff")).toMatchObject({ symbols: 2, differences: [] });
  const names = ["function", "__imp_function", "__imp_variable", "variable"];
  for (const file of ["kit.dll", "libkit.dll.a", "i386-windows.lib"])
    expect(
      names.filter((name) => open(context, file).symbols.defines(name)),
      file,
    ).toEqual(names.slice(0, 3));
  for (const file of ["libkit.dll.a", "i386-windows.lib"])
    expect(open<Archive>(context, file).membersDefining("function")[0].read()).toMatchObject({ isImport: true });
});

it("knows code for link-time optimisation only by an archive's index", (context) => {
  samples(context);
  run("gcc -flto -c plain.c -o slim.o && gcc-ar rcs slim.a slim.o && llvm-ar rcs blind.a slim.o");
  run("clang-22 -flto -c plain.c -o bitcode.o");
  const unknown = { kind: "unreadable", reason: "it holds only code for link-time optimisation" };
  for (const name of ["slim.o", "bitcode.o", "blind.a"]) expect(open(context, name), name).toEqual(unknown);
  expect(open<Archive>(context, "slim.a").membersDefining("function")[0].read()).toEqual(unknown);
});

it("keeps a file's tables until it changes", (context) => {
  samples(context);
  run("cp i386-linux.a changing.a");
  const before = open<Archive>(context, "changing.a");
  expect(open(context, "changing.a")).toBe(before);
  truncateSync(`${folder}/changing.a`, 900);
  expect(before.members()).toEqual({ kind: "unreadable", reason: "it changed while it was being read" });
  expect(open(context, "changing.a")).toEqual({ kind: "unreadable", reason: "it is cut short or damaged" });
});

/** Asks everything, and returns the reasons for what could not be read. */
function reasonsIn(prebuilt: Prebuilt): string[] {
  if (prebuilt.kind === "unreadable") return [prebuilt.reason];
  if (prebuilt.kind === "script") return [];
  prebuilt.symbols.defines("function");
  cppDefinitions(prebuilt, "geo::Shape::Shape");
  if (prebuilt.kind !== "archive") {
    for (const { name } of [...prebuilt.symbols.needs(), ...prebuilt.symbols.all()])
      demangle(prebuilt.symbols.find(name)?.name ?? name);
    return [];
  }
  const members = prebuilt.members();
  const all = [...prebuilt.membersDefining("function"), ...("reason" in members ? [] : members)];
  return all.flatMap((member) => (typeof member.name === "string" ? reasonsIn(member.read()) : []));
}

it("gives a damaged file a reason of its own, and never throws", (context) => {
  const files = samples(context).map(({ path }) => readFileSync(path));
  // Most of a linked file is padding, so the damage goes to bytes that hold something.
  const places = files.map((bytes) => [...bytes.keys()].filter((at) => bytes[at] !== 0 || bytes[at - 1] > 0));
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.constantFrom(0, 1, 0x7f, 0xff), fc.nat(255))), {
    minLength: 1,
  });
  const property = fc.property(fc.nat(files.length - 1), changes, fc.option(fc.nat(), { freq: 2 }), (i, edits, cut) => {
    const bytes = Buffer.from(files[i]);
    for (const [place, shift, value] of edits) bytes[places[i][place % places[i].length] + shift] = value;
    writeFileSync(`${folder}/damaged`, bytes.subarray(0, cut === null || cut % 3 > 0 ? undefined : cut % bytes.length));
    for (const reason of reasonsIn(readPrebuilt(`${folder}/damaged`))) expect(reason).toMatch(/^(its?|a) /);
  });
  fc.assert(property, fuzzRuns(600));
});
