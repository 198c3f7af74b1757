/** The workspaces that the editors' tests start from. */

/** Two units that share a header. It links. */
export const SHARED_HEADER = {
  "twice.h": "#pragma once\n\nint half(int n);\n",
  "twice.cpp": '#include "twice.h"\n\nint half(int n) { return n / 2; }\n',
  "main.cpp": '#include "twice.h"\n\nint main() { return half(1); }\n',
};

export const TWICE = "int twice(int n) { return 2 * n; }\n";

/** The same, with a function defined on line 4 of the header. */
export const FUNCTION_IN_HEADER = { ...SHARED_HEADER, "twice.h": SHARED_HEADER["twice.h"] + TWICE };

/** A function defined in a header that has no source file of its own. */
export const HEADER_WITHOUT_SOURCE = {
  "twice.h": `#pragma once\n\n${TWICE}`,
  "other.cpp": '#include "twice.h"\n\nint other() { return twice(0); }\n',
  "main.cpp": '#include "twice.h"\n\nint other();\nint main() { return other() + twice(0); }\n',
};

export function under(folder: string, files: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}
