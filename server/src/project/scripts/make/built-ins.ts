/** The variables and rules that GNU Make has before it reads a Makefile, as far as they lead to C and C++ objects. */
import { Budget } from "../budget";
import { parseExpression } from "./expression";
import type { Rule } from "./rules";
import type { Span } from "./source";
import type { Variable } from "./variables";

const VARIABLES = {
  AR: "ar",
  ARFLAGS: "rv",
  AS: "as",
  CC: "cc",
  CXX: "g++",
  CPP: "$(CC) -E",
  LD: "ld",
  LEX: "lex",
  YACC: "yacc",
  OBJC: "cc",
  RM: "rm -f",
  MAKE: "make",
  MAKE_VERSION: "4.3",
  MAKEFLAGS: "",
  MFLAGS: "",
  SHELL: "/bin/sh",
  ".FEATURES": "target-specific order-only second-expansion else-if shortest-stem undefine oneshell grouped-target",
  OUTPUT_OPTION: "-o $@",
  "COMPILE.c": "$(CC) $(CFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c",
  "COMPILE.cc": "$(CXX) $(CXXFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c",
  "COMPILE.cpp": "$(COMPILE.cc)",
  "COMPILE.C": "$(COMPILE.cc)",
  "COMPILE.m": "$(OBJC) $(OBJCFLAGS) $(CPPFLAGS) $(TARGET_ARCH) -c",
  "COMPILE.s": "$(AS) $(ASFLAGS) $(TARGET_MACH)",
  "COMPILE.S": "$(CC) $(ASFLAGS) $(CPPFLAGS) $(TARGET_MACH) -c",
  "LINK.o": "$(CC) $(LDFLAGS) $(TARGET_ARCH)",
  "LINK.c": "$(CC) $(CFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)",
  "LINK.cc": "$(CXX) $(CXXFLAGS) $(CPPFLAGS) $(LDFLAGS) $(TARGET_ARCH)",
  "LINK.cpp": "$(LINK.cc)",
  "LINK.C": "$(LINK.cc)",
};

/** In the order that decides between suffix rules. */
export const DEFAULT_SUFFIXES = ".out .a .ln .o .c .cc .C .cpp .p .f .F .m .r .y .l .s .S .h".split(" ");

const RECIPES = [
  ...["o", "c", "cc", "C", "cpp"].map((suffix) => [`.${suffix}`, `$(LINK.${suffix}) $^ $(LOADLIBES) $(LDLIBS) -o $@`]),
  ...["c", "cc", "C", "cpp", "m"].map((suffix) => [`.${suffix}.o`, `$(COMPILE.${suffix}) $(OUTPUT_OPTION) $<`]),
  ...["s", "S"].map((suffix) => [`.${suffix}.o`, `$(COMPILE.${suffix}) -o $@ $<`]),
  [".f.o", "f77 -c -o $@ $<"],
  [".y.c", "$(YACC) $<"],
  [".l.c", "$(LEX) $<"],
];

function spanOf(text: string): Span {
  return { source: { text }, start: 0, end: text.length };
}

export const BUILT_IN_VARIABLES: readonly [string, Variable][] = Object.entries(VARIABLES).map(([name, text]) => {
  const value = parseExpression(spanOf(text), { budget: new Budget(), at: { file: "", start: 0, end: 0 } });
  return [name, { value, isSimple: false, origin: "default" }];
});

/** By the name of their suffix rule. */
export const BUILT_IN_RECIPES = new Map<string, Rule["recipe"]>(
  RECIPES.map(([name, text]) => [name, [{ span: spanOf(text) }]]),
);

/** For a member of an archive: `libx.a(a.o)`. */
export const MEMBER_RECIPE: Rule["recipe"] = [{ span: spanOf("$(AR) $(ARFLAGS) $@ $<") }];
