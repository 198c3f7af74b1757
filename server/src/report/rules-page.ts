/** The text of docs/rules.md. `npm run docs` writes it. */
import type { RuleInfo } from "../rules/rule-info";
import { codeSpan, joinBlocks, table } from "./markdown-text";
import { ruleAsMarkdown } from "./rule-help";

const INTRODUCTION = `# Rules

<!-- Written by "npm run docs" from the metadata in server/src/rules/ and server/src/report/rules-page.ts. -->

This page lists what odrlint reports. \`odrlint explain RULE\` prints one rule's section in a terminal.

## Terms

| Term | Meaning |
| --- | --- |
| Unit | What one run of the compiler sees: a source file, everything it includes, and its flags. The standard says "translation unit". |
| Program | What one run of the linker makes: an executable or a shared library, static libraries included. A shared library is judged by itself, and its exports count as defined in the programs that link it. |
| Known, inferred | A program is known if the build tells odrlint what goes into it. If not, odrlint infers it from the sources. When a build lists its units, a source file missing from that list belongs to no program. |
| Header | Any included file that lacks a source suffix such as \`.c\` or \`.cpp\`. A file named like a header counts even before anything includes it. |
| Shared header | A header that reaches the same program through at least two units. |
| Use | Emitted code that needs the definition (an odr-use): calling, reading, taking an address, binding a reference, running a constructor or destructor implicitly, or constructing a class, which needs its virtual functions. A name inside \`sizeof\`, \`decltype\`, \`noexcept\` or \`requires\` needs none. |

## Severities

| Severity | What to expect |
| --- | --- |
| \`error\` | The build fails, at compile time or at link time. |
| \`warning\` | The build succeeds today, but the program may behave wrongly, or one more \`#include\` will break the link. |
| \`info\` | Most likely harmless, but check that you meant it. |

An inferred program may not be what you really link. So a finding that is an error only because two units meet, or fail to meet, in one program is a warning there. It stays an error when there is just one way to link the workspace: a single \`main\`, and no source files that stand in for each other.

## One finding for each cause

Where several rules describe the same mistake, only the most exact one speaks:

| This rule | Takes the place of |
| --- | --- |
| \`macro-mismatch\` | the other mismatch rules |
| \`source-included\` | \`duplicate-definition\` |
| \`extern-c-mismatch\`, \`definition-not-visible\` | \`undefined-symbol\` |

A finding stands where you would make the change, and lists the other places as related. If either of two places would do, it stands in the file whose path sorts first. Code that comes out of a macro is reported where the macro is used.

## When odrlint cannot tell

A header may be missing, a declaration may not parse, or a type may not resolve. odrlint does not guess: it reports nothing about the code concerned, and adds a note that says what it could not read. A run with no findings says most when it also has no notes.

## All rules`;

export function renderRulesPage(infos: readonly RuleInfo[]): string {
  const rows = infos.map(({ id, severity, summary }) => [
    `[${codeSpan(id)}](#${id})`,
    severity,
    summary.replaceAll("|", "\\|"),
  ]);
  return joinBlocks([
    INTRODUCTION,
    table(["Rule", "Highest severity", "Reports"], rows),
    ...infos.map((info) => ruleAsMarkdown(info, 2).trimEnd()),
  ]);
}
