import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { requireTools } from "../../test/requirements";
import { ENCODED_FORMS } from "../../test/saved-forms";
import { temporaryFolder } from "../../test/temporary-folder";
import { decode, encode, readTextFile } from "./decode";

const raw = (text: string) => Buffer.from(text, "latin1");

test.for(Object.keys(ENCODED_FORMS))("%s is read, and an edit is written in it", (name) => {
  const { words, save } = ENCODED_FORMS[name];
  const original = `// ${words}\r\nint f();\rint g();\n`;
  const { text, form } = decode(save(original));
  expect(text).toBe(original);
  expect(encode(`inline ${text}// ${words}`, form)).toEqual(save(`inline ${original}// ${words}`));
});

test.for([
  ["a lone ideograph that ends in 0x5C", "// \x95\x5c\nint f();", "// 表\nint f();"],
  ["half-width katakana", "// \xc3\xbd\xc4 \x82\xcc\x95\x5c\n", "// ﾃｽﾄ の表\n"],
  [
    "Shift-JIS within UTF-8",
    "// \xe8\xa1\xa8\xe8\xa1\xa8\n// \x95\x5c\nint f();",
    "// 表表\n// \udc95\udc5c\nint f();",
  ],
  ["Latin-1 before a real backslash", 'puts("caf\xe9\\n");', 'puts("café\\n");'],
  ["Latin-1 that is also valid GBK", "// Gr\xf6\xdfe\n", "// Größe\n"],
  ["a Windows apostrophe", "// don\x92t\n", "// don\x92t\n"],
  ["a copyright sign", "/* \xa9 1999 */", "/* © 1999 */"],
  ["UTF-8 with one Latin-1 byte", "// \xc3\xa4 \xe8\xa1\xa8 \xe9\n", "// ä 表 \udce9\n"],
  ["a stray zero byte", "int a;\0\nint b;\nint c;\nint d;\n", "int a;\0\nint b;\nint c;\nint d;\n"],
  ["an empty file", "", ""],
])("decodes %s", ([, bytes, text]) => {
  const decoded = decode(raw(bytes));
  expect(decoded.text).toBe(text);
  expect(encode(text, decoded.form)).toEqual(raw(bytes));
});

test("any bytes that decode come back unchanged around an edit", () => {
  const starts = ["", "\xef\xbb\xbf", "\xff\xfe", "\xfe\xff", "\x82\xb1".repeat(200), "\xbc\xc6".repeat(200)];
  const tail = fc.array(fc.integer({ min: 9, max: 255 }), { maxLength: 40, size: "max" });
  const seen = new Set<string>();
  fc.assert(
    fc.property(fc.constantFrom(...starts), tail, (start, rest) => {
      const bytes = Buffer.concat([raw(start), Buffer.from(rest)]);
      const { text, form } = decode(bytes);
      seen.add(form.encoding);
      expect(encode(text, form).equals(bytes)).toBe(true);
      if (form.encoding.startsWith("utf-16")) return;
      expect(encode(`${text};`, form).equals(Buffer.concat([bytes, raw(";")]))).toBe(true);
    }),
    { numRuns: 3000, seed: 1 },
  );
  expect(seen.size).toBe(7);
});

test("both Shift-JIS spellings of one character are kept", () => {
  const bytes = raw("// \x82\xb1\x82\xea\x81\xe6\x87\x9a\xfa\x5b\n");
  const { text, form } = decode(bytes);
  expect([form.encoding, text.length]).toEqual(["shift_jis", 9]);
  expect(encode(text, form)).toEqual(bytes);
});

test("a character that the encoding lacks is refused", () => {
  expect(() => encode("表", decode(raw("caf\xe9 ")).form)).toThrow('its encoding, latin1, has no "表"');
});

test("says why a file cannot be read", (context) => {
  requireTools(context, "mkfifo");
  const root = temporaryFolder({
    "object.h": raw("\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0"),
    "wide.h": raw("\xff\xfe\0\0i\0\0\0n\0\0\0t\0\0\0"),
    "huge.h": "",
  });
  truncateSync(`${root}/huge.h`, 65 * 2 ** 20);
  execFileSync("mkfifo", [`${root}/pipe.h`]);
  expect(() => readTextFile(`${root}/object.h`)).toThrow("it is not a text file");
  expect(() => readTextFile(`${root}/wide.h`)).toThrow("UTF-32");
  expect(() => readTextFile(`${root}/huge.h`)).toThrow("it is over the limit of 64 MB");
  expect(() => readTextFile(`${root}/pipe.h`)).toThrow("it is not a regular file");
  expect(() => readTextFile(`${root}/gone.h`)).toThrow("it does not exist");
  expect(() => readTextFile(root)).toThrow("it is a folder");
});
