/** Reads the case files under test-fixtures/cases. Their format is described in test-fixtures/README.md. */
import { execSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Finding } from "../src/analysis/results";
import { relativeTo } from "../src/workspace/paths";
import { temporaryFolder } from "./temporary-folder";

const CASES = join(__dirname, "../../test-fixtures/cases");
const MARK = /[ \t]*\/\/([!?-]) ([a-z]+(?:-[a-z]+)+)(?::(error|warning|info))?/g;

interface Mark {
  kind: string;
  rule: string;
  severity: string | undefined;
  file: string;
  line: number;
}

export interface Case {
  name: string;
  keys: Record<string, string | undefined>;
  /** Without their marks. */
  files: Record<string, string>;
  marks: Mark[];
}

export function allCases(): Case[] {
  const names = readdirSync(CASES, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".txt"));
  return names.sort().map((name) => parseCase(name.slice(0, -".txt".length), readFileSync(join(CASES, name), "utf8")));
}

function parseCase(name: string, text: string): Case {
  const [head, ...parts] = text.split(/^-- (.+) --\n/m);
  const keys = Object.fromEntries([...head.matchAll(/^(\w+): (.*)$/gm)].map(([, key, value]) => [key, value]));
  const parsed: Case = { name, keys, files: {}, marks: [] };
  for (let i = 0; i < parts.length; i += 2) {
    const file = parts[i];
    parsed.files[file] = parts[i + 1].replace(MARK, "");
    parts[i + 1].split("\n").forEach((line, index) => {
      for (const [, kind, rule, severity] of line.matchAll(MARK))
        parsed.marks.push({ kind, rule, severity, file, line: index + 1 });
    });
  }
  return parsed;
}

/** The tools that a shell command of a case starts. */
export function toolsOf(command: string = ""): string[] {
  return ["g++", "gcc", "cmake", "meson", "ninja"].filter((tool) => command.toLowerCase().split(/\s+/).includes(tool));
}

export function unpack({ files, keys }: Case): string {
  const root = temporaryFolder(files);
  if (keys.prepare) execSync(keys.prepare, { cwd: root, stdio: "pipe" });
  return root;
}

/** Gives one of the values of the `truth` key, and what the tools said. */
export function buildAndRun({ keys }: Case, root: string): { outcome: string; said: string } {
  const run = (command: string) => spawnSync(command, { shell: true, cwd: root, encoding: "utf8", timeout: 100_000 });
  const built = run(keys.build!);
  const said = built.stdout + built.stderr;
  if (built.status !== 0)
    return { outcome: /multiple definition|undefined reference/.test(said) ? "link-error" : "compile-error", said };
  return { outcome: run("./app").status === 0 ? "clean" : "misbehaves", said };
}

/** Every way in which the findings depart from the marks. */
export function disagreements({ marks }: Case, findings: Finding[], root: string): string[] {
  const isAt = (mark: Mark, place: { file: string; line: number }) =>
    relativeTo(root, place.file) === mark.file && place.line === mark.line;
  const matches = (mark: Mark, finding: Finding) =>
    finding.rule === mark.rule && [finding.location, ...finding.related].some((place) => isAt(mark, place));
  const complaints: string[] = [];
  for (const mark of marks) {
    const where = `${mark.rule} at ${mark.file}:${mark.line}`;
    const hits = findings.filter((finding) => matches(mark, finding));
    if (mark.kind === "!" && !hits.some(({ severity }) => severity === (mark.severity ?? severity))) {
      complaints.push(hits.length > 0 ? `${where} is ${hits[0].severity}` : `missed ${where}`);
    }
    if (mark.kind === "-" && hits.some(({ location }) => isAt(mark, location))) complaints.push(`not silent: ${where}`);
  }
  for (const finding of findings) {
    if (finding.severity === "info" || marks.some((mark) => mark.kind !== "-" && matches(mark, finding))) continue;
    complaints.push(
      `false alarm at ${relativeTo(root, finding.location.file)}:${finding.location.line}: ${finding.message}`,
    );
  }
  return complaints;
}
