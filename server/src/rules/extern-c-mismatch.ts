import { labelOfFile } from "../link/libraries/link-lines";
import type { LinkedIndex } from "../link/linked-index";
import type { Unresolved } from "../link/undefined/passes";
import { UnresolvedSymbols } from "../link/undefined/unresolved";
import { fileOf } from "../sema/entities";
import type { Entity } from "../sema/model";
import { isSourceFile } from "../workspace/file-kinds";
import { languageLinkageCause } from "./causes";
import { shortName } from "./phrases";
import type { Fault, Rule } from "./rule";
import { evidenceOf } from "./unresolved-symbols";

export const externCMismatch: Rule = {
  info: {
    id: "extern-c-mismatch",
    summary: "A function is used with C++ linkage and defined with C linkage, or the reverse.",
    severity: "error",
    explanation:
      "C++ encodes a function's namespace and parameters in its symbol, and C does not. If the caller and the definition " +
      "disagree about the language, they name different symbols and the linker reports an undefined reference. The same " +
      "holds for a variable in a namespace.\n\n" +
      'Declare it `extern "C"` wherever C++ sees it. In a header that C includes too, put that between `#ifdef __cplusplus` ' +
      "and `#endif`.",
    silentOn:
      'Headers with such a guard, headers included inside `extern "C" { }`, global variables, and functions that the ' +
      "other language never uses.",
    bad: {
      "parity.h": "#pragma once\nint parity(int value);\n",
      "parity.c": '#include "parity.h"\nint parity(int value) { return value & 1; }\n',
      "main.cpp": '#include "parity.h"\nint main() { return parity(4); }\n',
    },
    good: {
      "parity.h": '#pragma once\n#ifdef __cplusplus\nextern "C"\n#endif\nint parity(int value);\n',
      "parity.c": '#include "parity.h"\nint parity(int value) { return value & 1; }\n',
      "main.cpp": '#include "parity.h"\nint main() { return parity(4); }\n',
    },
    fixes: ["add-extern-c"],
  },

  *check(placement, index) {
    for (const unresolved of yield* index.service(UnresolvedSymbols).declaredIn(placement)) {
      const { declared, nearMiss, otherLanguage } = unresolved;
      if (otherLanguage) yield reportPrebuilt(unresolved, labelOfFile(otherLanguage.file), index);
      if (nearMiss?.reason !== "language") continue;
      const { definition } = nearMiss;
      const message = `defined here with ${index.symbols.hasCLinkage(definition) ? "C" : "C++"} linkage`;
      yield {
        rule: "extern-c-mismatch",
        ...evidenceOf(unresolved, [{ ...index.nameSpan(definition), message }], index),
        message: explain(unresolved, definition, index),
        cause: isSourceFile(fileOf(declared)) ? undefined : languageLinkageCause(declared, index),
        at: index.nameSpan(declared),
        subject: declared,
        others: [definition],
      };
    }
  },

  watchesOtherCode: (placement, index) => index.service(UnresolvedSymbols).hasGaps(placement),
};

function reportPrebuilt(unresolved: Unresolved, library: string, index: LinkedIndex): Fault {
  const { declared, use } = unresolved;
  const isUsedAsC = index.symbols.hasCLinkage(declared);
  const [used, defined] = isUsedAsC ? ["C", "C++"] : ["C++", "C"];
  const remedy = isUsedAsC ? 'Call it from C++, without `extern "C"`' : 'Declare it `extern "C"`';
  return {
    rule: "extern-c-mismatch",
    ...evidenceOf(unresolved, [], index),
    message: `${index.fileLabel(use.unit.file)} uses ${shortName(declared, index)} with ${used} linkage, but ${library} defines it with ${defined} linkage, so the linker will report an undefined reference. ${remedy}.`,
    cause: isSourceFile(fileOf(declared)) ? undefined : languageLinkageCause(declared, index),
    at: index.nameSpan(declared),
    subject: declared,
  };
}

function explain({ declared, use }: Unresolved, definition: Entity, index: LinkedIndex): string {
  const [user, definer] = [use.unit.file, fileOf(definition)].map((file) => index.fileLabel(file));
  const isDefinedAsC = index.symbols.hasCLinkage(definition);
  const isHeader = !isSourceFile(fileOf(declared));
  const isReadAsC = (isDefinedAsC ? definition : declared).placement.tokens.language === "c";
  const isShared = isHeader && isReadAsC && definition.placement.home.files.includes(fileOf(declared));
  const remedy = isShared
    ? 'Declare it `extern "C"`, inside `#ifdef __cplusplus`'
    : `Write \`extern "C"\` before ${isDefinedAsC ? "this declaration" : "that definition"}`;
  const [used, defined] = isDefinedAsC ? ["C++", "C"] : ["C", "C++"];
  return `${user} uses ${shortName(declared, index)} with ${used} linkage, but ${definer} defines it with ${defined} linkage, so the linker will report an undefined reference. ${remedy}.`;
}
