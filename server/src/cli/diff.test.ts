import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { requireTools } from "../../test/requirements";
import { ENCODED_FORMS } from "../../test/saved-forms";
import { temporaryFolder, writeFiles } from "../../test/temporary-folder";
import { renderDiff } from "./diff";

const text = (before: string | undefined, after: string) => ({
  before: before === undefined ? undefined : Buffer.from(before),
  after: Buffer.from(after),
});

const FILES: Record<string, { before: Buffer | undefined; after: Buffer }> = {
  "crlf.h": text("a\r\nb\r\nc\r\n", "a\r\ninline b\r\nc\r\n"),
  "cr.h": text("a\rb\rc\r", "a\rinline b\rc\r"),
  "unended.h": text("a\nb", "a\ninline b"),
  "newly-ended.h": text("a", "a\nb\n"),
  "empty.c": text("", "a\n"),
  "emptied.c": text("a\n", ""),
  "new folder/new file.cpp": text(undefined, "a\r\nb"),
  'größe "x"\t.h': text("-- a\n", "++ b\n"),
  "dated 2020-01-01 10:00:00": text("a\n", "b\n"),
  ...Object.fromEntries(
    Object.entries(ENCODED_FORMS).map(([name, { words, save }]) => [
      `${name}.h`,
      { before: save(`f(); // ${words}\r\ng();\r\n`), after: save(`inline f(); // ${words}\r\ng();\r\n`) },
    ]),
  ),
};

test.for(["no repository", "a repository's top", "a repository's subfolder"])(
  "git applies it in %s",
  (where, context) => {
    requireTools(context, "git");
    const top = temporaryFolder();
    const root = where.endsWith("subfolder") ? `${top}/sub` : top;
    if (where !== "no repository") execFileSync("git", ["init", "-q", top]);
    const rewrites = Object.entries(FILES).map(([name, bytes]) => ({ file: `${root}/${name}`, ...bytes }));
    for (const [name, { before }] of Object.entries(FILES)) if (before) writeFiles(root, { [name]: before });

    execFileSync("git", ["apply", "--whitespace=nowarn"], { cwd: root, input: renderDiff(rewrites, root) });
    for (const { file, after } of rewrites) expect(readFileSync(file), file).toEqual(after);
  },
);
