import fc from "fast-check";
import { expect, it } from "vitest";
import { fuzzRuns } from "../../../test/fuzz-runs";
import type { CppName } from "./cpp-name";
import { demangle } from "./demangle";

const NAMES: [string, Partial<CppName>][] = [
  [
    "_ZN4lens5focusEPKc",
    { kind: "function", qualifiedName: "lens::focus", signature: "(const char*)", isInstance: false },
  ],
  ["_Z1fv", { qualifiedName: "f", signature: "()", parameters: [] }],
  ["_Z3logiPKcz", { signature: "(int, const char*, ...)", parameters: ["int", "const char*"], isVariadic: true }],
  [
    "_ZNKO1A1fEPKPcRVKj",
    { signature: "(char* const*, const volatile unsigned int&) const &&", qualifiers: "const &&" },
  ],
  [
    "_Z1fPFivERA3_KiM1AKFvvEMS4_iDn",
    { signature: "(int (*)(), const int (&)[3], void (A::*)() const, int A::*, nullptr_t)" },
  ],
  ["_ZN2ns1AC2ERKS0_", { qualifiedName: "ns::A::A", signature: "(const ns::A&)" }],
  ["_ZN2ns1AIiED0Ev", { qualifiedName: "ns::A::~A", isInstance: true, text: "ns::A<int>::~A()" }],
  ["_ZN1AnaEm", { qualifiedName: "A::operator new[]" }],
  ["_ZlsR1Ai", { qualifiedName: "operator<<", signature: "(A&, int)" }],
  ["_ZNK1AcvPKcEv", { qualifiedName: "A::operator const char*", signature: "() const" }],
  ["_ZN1AcvT_IiEEv", { qualifiedName: "A::operator int", isInstance: true }],
  ["_Zli3_kme", { qualifiedName: 'operator"" _km' }],
  ["_ZN2ns4nameB5cxx11Ev", { qualifiedName: "ns::name", abiTags: ["cxx11"] }],
  [
    "_ZNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE6appendEPKc",
    { qualifiedName: "std::basic_string::append", abiTags: ["cxx11"] },
  ],
  ["_ZNSt3__15mutex4lockEv", { qualifiedName: "std::mutex::lock" }],
  ["_ZN3fmt2v91fEv", { qualifiedName: "fmt::v9::f" }],
  ["_ZNSolsEi", { qualifiedName: "std::basic_ostream::operator<<" }],
  ["_Z4makeIJiRcEEvDpOT_", { qualifiedName: "make", parameters: ["int&&", "char&"] }],
  ["_Z1fIiEDTplfp_Li1EET_", { signature: "(int)" }],
  ["_Z1fITk1CiEvT_Q1DIS0_E", { qualifiedName: "f", signature: "(int)" }],
  ["_ZN1A5countE", { kind: "variable", qualifiedName: "A::count", signature: "", parameters: undefined }],
  ["_ZZ4nextvE4last", { kind: "variable", qualifiedName: "next()::last" }],
  ["_ZTVN2ns1AE", { kind: "vtable", qualifiedName: "ns::A", text: "vtable for ns::A" }],
  ["_ZTI1A", { kind: "typeinfo", qualifiedName: "A" }],
  ["_ZThn8_N1A1fEv", { kind: "thunk", qualifiedName: "A::f" }],
  ["_Z1fv.cold", { kind: "other" }],
  ["_Z7größei", { qualifiedName: "größe", signature: "(int)" }],
  ["?focus@lens@@YAHPEBD@Z", { kind: "function", qualifiedName: "lens::focus", signature: undefined }],
  ["?area@Shape@geo@@UEBANXZ", { qualifiedName: "geo::Shape::area", qualifiers: "const" }],
  ["?area@Shape@geo@@UBENXZ", { qualifiers: "const" }],
  ["?f@A@@QEHAAXXZ", { qualifiers: "&&" }],
  ["??1Shape@geo@@UEAA@XZ", { qualifiedName: "geo::Shape::~Shape" }],
  ["?count@Shape@geo@@2HA", { kind: "variable", qualifiedName: "geo::Shape::count", signature: "" }],
  ["??_7Shape@geo@@6B@", { kind: "vtable", qualifiedName: "geo::Shape" }],
  ["??_U@YAPEAX_K@Z", { qualifiedName: "operator new[]" }],
  ["?geo@0@YAXXZ", { qualifiedName: "geo::geo" }],
  [
    "??6?$basic_ostream@DU?$char_traits@D@std@@@std@@QEAAAEAV01@H@Z",
    { qualifiedName: "std::basic_ostream::operator<<", isInstance: true },
  ],
  ["??$call@P6AHH@Z$0BE@@ns@@YAXXZ", { qualifiedName: "ns::call", isInstance: true }],
];

it.each(NAMES)("reads %s", (symbol, name) => {
  expect(demangle(symbol)).toMatchObject(name);
});

it.each(["main", "_Z", "_Z3fo", "_Z1fS_", "_Z1fv!", "?", "?f@", "??_C@_02DKCKIIND@?$CFs?$AA@"])(
  "does not read %s",
  (symbol) => {
    expect(demangle(symbol)).toBeUndefined();
  },
);

it("gives up on a name that nests or expands beyond reason", () => {
  const doubling = Array.from(
    { length: 30 },
    (_, i) => `S_IS${i.toString(36).toUpperCase()}_S${i.toString(36).toUpperCase()}_E`,
  );
  for (const symbol of [
    `_Z1f${"P".repeat(1e5)}i`,
    `_ZN${"1a".repeat(1e5)}E`,
    `_Z1f1AIiE${doubling.join("")}`,
    "?" + "?$a@V".repeat(1e4),
  ])
    expect(demangle(symbol)).toBeUndefined();
});

it("never throws", () => {
  const symbols = fc.constantFrom(...NAMES.map(([symbol]) => symbol));
  const property = fc.property(
    symbols,
    symbols,
    fc.nat(30),
    fc.nat(30),
    fc.nat(30),
    fc.nat(9),
    (a, b, cut, from, to, more) => {
      const name = demangle(a.slice(0, cut + 2) + b.slice(from, from + more) + a.slice(to));
      expect(typeof (name?.qualifiedName ?? "")).toBe("string");
    },
  );
  fc.assert(property, fuzzRuns(3000));
});
