/** Parses `platformio.ini`, which follows Python's `configparser`. */
import { ScriptFailure } from "../budget";
import type { ScriptPlace } from "../evaluation";

export interface Line {
  text: string;
  at: ScriptPlace;
}

export interface Option {
  /** Of its name and the sign behind that. */
  at: ScriptPlace;
  /** Trimmed, and without comments and empty ones. */
  lines: Line[];
}

export interface Section {
  name: string;
  /** Of the name between the brackets. */
  at: ScriptPlace;
  options: Map<string, Option>;
}

/** Older names that still work. */
const RENAMED = new Map([
  ["src_filter", "build_src_filter"],
  ["src_build_flags", "build_src_flags"],
  ["env_default", "default_envs"],
  ["extra_script", "extra_scripts"],
]);

export function optionName(written: string): string {
  const name = written.trim().toLowerCase();
  return RENAMED.get(name) ?? name;
}

/** Adds to `sections`, where an option replaces an earlier file's. Returns the first line that makes no sense. */
export function parseIni(text: string, file: string, sections: Map<string, Section>): ScriptFailure | undefined {
  let section: Section | undefined;
  let open: { option: Option; indent: number } | undefined;
  let failure: ScriptFailure | undefined;
  for (const { 0: whole, index } of text.matchAll(/[^\r\n]+/g)) {
    const comment = whole.search(/(?<!\S)[;#]/);
    const code = whole.slice(0, comment < 0 ? undefined : comment).trimEnd();
    const lineFrom = (from: number): Line => {
      const rest = code.slice(from).trimStart();
      return { text: rest, at: { file, start: index + code.length - rest.length, end: index + code.length } };
    };
    const line = lineFrom(0);
    const indent = line.at.start - index;
    const sign = code.search(/[=:]/);
    if (code === "") continue;
    if (open && indent > open.indent) open.option.lines.push(line);
    else if (line.text[0] === "[" && line.text.includes("]")) {
      const name = line.text.slice(1, line.text.lastIndexOf("]"));
      const at = { file, start: line.at.start + 1, end: line.at.start + 1 + name.length };
      section = sections.get(name) ?? { name, at, options: new Map<string, Option>() };
      sections.set(name, section);
      open = undefined;
    } else if (section && sign > indent) {
      const value = lineFrom(sign + 1);
      open = { option: { at: { ...line.at, end: index + sign + 1 }, lines: value.text ? [value] : [] }, indent };
      section.options.set(optionName(code.slice(0, sign)), open.option);
    } else failure ??= new ScriptFailure(line.at, "a line is neither a section nor an option within one");
  }
  return failure;
}
