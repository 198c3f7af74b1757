/** Runs the project's own compiler and linker on a copy of its sources. All that it writes is in a temporary folder. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { LinkStep } from "../../server/src/project/links/link-line";
import { isInside } from "../../server/src/workspace/paths";
import { ProjectError } from "./project";
import type { BuiltUnit, Project } from "./project";

export interface ObjectSymbols {
  /** Demangled, with their parameters. */
  strong: Set<string>;
  undefined: Set<string>;
}

const NAMES_AN_OUTPUT = /^-(o|MF|MT|MQ)$/;
const WRITES_BESIDE = /^-(MM?D|MP|save-temps.*|gsplit-dwarf|flto.*)$|^-Wl,--?(Map|dependency-file|out-implib)\b/;
const LINK_FAULT = /(undefined reference to|multiple definition of|undefined symbol:|duplicate symbol:) .*/g;

export class Workshop {
  private readonly folder = mkdtempSync(join(tmpdir(), "odrlint-plant-"));
  private readonly symbols = new Map<string, ObjectSymbols>();
  private outputs = 0;

  constructor(private readonly project: Project) {
    // Links are followed, so that no write to the copy can reach the original.
    for (const file of new Set(project.units.flatMap((unit) => project.filesOf(unit))))
      cpSync(file, this.copyOf(file), { dereference: true });
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Removes the objects and programs made so far. */
  sweep(): void {
    rmSync(join(this.folder, "made"), { recursive: true, force: true });
  }

  /** Compiles a unit, with one file's text replaced if given. Returns the object, or undefined if it does not compile. */
  compile(unit: BuiltUnit, flags: string[], change?: { file: string; text: string }): string | undefined {
    const object = this.newOutput(unit.object);
    const [compiler, ...words] = withoutOutputs(unit.command);
    const originalFolders = this.project.filesOf(unit).map((file) => `-idirafter${dirname(file)}`);
    const args = words.flatMap((word, i) => this.redirected(word, words[i - 1] ?? "", unit));
    if (change) this.write(change.file, change.text);
    const more = [...new Set(originalFolders), "-w", "-O0", "-g0", ...flags, "-o", object];
    const { succeeded } = run(compiler, [...args, ...more], unit.directory);
    if (change) this.write(change.file, this.project.source(change.file).text);
    return succeeded ? object : undefined;
  }

  /** Links the programs that take a unit's object with another in its place, until the linker objects. */
  linkerComplaint(unit: BuiltUnit, object: string): string | undefined {
    const { project } = this;
    const remade = new Map([[unit.object, object]]);
    // Libraries come before the programs that take them.
    const order = ["static-library", "object-library", "shared-library", "executable"];
    for (const step of project.linkSteps.toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind))) {
      if (![...remade.keys()].some((path) => project.inputsOf(step).has(path))) continue;
      const complaint = this.remake(step, remade).match(LINK_FAULT)?.[0];
      if (complaint) return complaint;
    }
    return undefined;
  }

  symbolsOf(object: string): ObjectSymbols {
    let symbols = this.symbols.get(object);
    if (symbols) return symbols;
    this.symbols.set(object, (symbols = { strong: new Set(), undefined: new Set() }));
    for (const [, type, name] of run("nm", ["-C", object], this.folder).said.matchAll(/^[\da-f ]+ ([TU]) (.+)$/gm))
      symbols[type === "T" ? "strong" : "undefined"].add(name.replace(/\[abi:\w+\]/g, ""));
    return symbols;
  }

  /** The size that an object's debug information gives a class. */
  sizeOf(className: string, object: string): number | undefined {
    const commands = ["-ex", "set language c++", "-ex", `print sizeof(${className})`];
    const size = /^\$1 = (\d+)/m.exec(run("gdb", ["-nx", "-batch", ...commands, object], this.folder).said)?.[1];
    return size === undefined ? undefined : Number(size);
  }

  private remake(step: LinkStep, remade: Map<string, string>): string {
    const output = this.newOutput(step.outputs[0]);
    const current = (word: string): string => remade.get(resolve(step.directory, word)) ?? word;
    const members = step.args.filter((word) => /\.(o|obj)$/.test(word));
    const [tool, ...args] =
      step.kind === "static-library"
        ? ["ar", "qcsT", output, ...members.map((word) => resolve(step.directory, current(word)))]
        : [...withoutOutputs(linkCommandOf(step)).map(current), "-o", output];
    const { succeeded, said } = run(tool, args, step.directory);
    if (succeeded) remade.set(step.outputs[0], output);
    return said;
  }

  /** A source is read from the copy. A folder is searched in the copy first, then in place for what was not copied. */
  private redirected(word: string, previous: string, { directory, file }: BuiltUnit): string[] {
    if (resolve(directory, word) === file) return [this.copyOf(file)];
    const isSeparate = /^-(I|isystem|iquote)$/.test(previous);
    const [, option, folder] = /^(-I|-isystem|-iquote)(.+)/.exec(isSeparate ? previous + word : word) ?? [];
    if (!option || !isInside(resolve(directory, folder), this.project.root)) return [word];
    const copy = this.copyOf(resolve(directory, folder));
    return [isSeparate ? copy : option + copy, option + folder];
  }

  private copyOf(path: string): string {
    return join(this.folder, "source", relative(this.project.root, path));
  }

  private write(file: string, text: string): void {
    rmSync(this.copyOf(file));
    writeFileSync(this.copyOf(file), text);
  }

  private newOutput(original: string): string {
    const folder = join(this.folder, "made", String(this.outputs++));
    mkdirSync(folder, { recursive: true });
    return join(folder, basename(original));
  }
}

function withoutOutputs(command: readonly string[]): string[] {
  return command.filter(
    (word, i) =>
      !NAMES_AN_OUTPUT.test(word) && !NAMES_AN_OUTPUT.test(command[i - 1] ?? "") && !WRITES_BESIDE.test(word),
  );
}

/** A step may be several commands joined by `&&`. Only the one that links is run. */
function linkCommandOf({ args }: LinkStep): readonly string[] {
  const output = args.indexOf("-o");
  const end = args.indexOf("&&", output);
  return args.slice(args.lastIndexOf("&&", output) + 1, end < 0 ? undefined : end);
}

function run(tool: string, args: string[], cwd: string): { succeeded: boolean; said: string } {
  if (!existsSync(cwd)) throw new ProjectError(`The build's folder ${cwd} does not exist.`);
  const env = { ...process.env, LC_ALL: "C", DEBUGINFOD_URLS: "" };
  const { status, stdout, stderr, error } = spawnSync(tool, args, { cwd, env, encoding: "utf8", maxBuffer: 1 << 28 });
  if (error) throw new ProjectError(`${tool} could not be run: ${error.message}`);
  return { succeeded: status === 0, said: stdout + stderr };
}
