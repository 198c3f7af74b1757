/** How each kind of build is configured by its own tool. */
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { realPathOf } from "../../workspace/listing";
import { folderOf, isInside, joinPath, nameOf, normalizePath } from "../../workspace/paths";
import { WorkspaceError } from "../../workspace/workspace-error";
import { replaceFile } from "../../workspace/write-files";
import { exists, readOptionalFile } from "../configured/build-files";
import { DRY_RUN, type DryRun } from "../configured/dry-run";
import type { BuildSystemId } from "../scripts/evaluation";
import { dryRun } from "./dry-run";
import { runTool, ToolFailure, type Supervision } from "./run-tool";

export interface Job {
  root: string;
  script: string;
  /** It exists. */
  buildDir: string;
  /** `NAME=VALUE`. */
  variables: readonly string[];
  /** The paths of the tool's `programs`, in their order. */
  programs: readonly string[];
  supervision: Supervision;
}

export interface Tool {
  /** For the user. */
  name: string;
  /** Each program that it needs, by the names that it may have. */
  programs: readonly (readonly string[])[];
  /** It has no build folder of its own, so what the scripts write goes among the sources. */
  runsInSources?: boolean;
  configure(job: Job): Promise<void>;
}

const MAKE = ["gmake", "make", "mingw32-make"];

/** What a compiler writes for make to include. Every real build changes it. */
const DEPENDENCY_FILE = /\.(d|dep|deps|depend|P|Po|Plo)$/;

async function runFirstProgram({ programs: [program], buildDir, supervision }: Job, args: string[]): Promise<void> {
  const result = await runTool({ program, args, directory: buildDir }, supervision);
  if (result.failure) throw new ToolFailure(program, result);
}

/** It is dated from the start, so that a script which was saved meanwhile counts as newer. */
function saveDryRun(buildDir: string, run: DryRun, started: Date): void {
  const file = joinPath(buildDir, DRY_RUN);
  replaceFile(file, JSON.stringify(run));
  utimesSync(file, started, started);
}

async function configureCmake(job: Job): Promise<void> {
  const { script, buildDir, variables } = job;
  const query = `${buildDir}/.cmake/api/v1/query/client-odrlint`;
  mkdirSync(query, { recursive: true });
  writeFileSync(`${query}/codemodel-v2`, "");
  await runFirstProgram(job, ["-S", folderOf(script), "-B", buildDir, ...variables.map((each) => `-D${each}`)]);
}

async function configureMeson(job: Job): Promise<void> {
  const { script, buildDir, variables } = job;
  const again = exists(`${buildDir}/meson-private/coredata.dat`) ? ["--reconfigure"] : [];
  await runFirstProgram(job, ["setup", ...again, ...variables.map((each) => `-D${each}`), buildDir, folderOf(script)]);
}

async function configureQmake(job: Job): Promise<void> {
  const { root, script, variables, programs, supervision } = job;
  const started = new Date();
  await runFirstProgram(job, ["-r", "-o", "Makefile", script, ...variables]);
  // The Makefile reaches the sources through `..`, which starts from the real folder.
  const directory = realPathOf(job.buildDir) ?? job.buildDir;
  const call = { program: programs[1], directory, makefile: "Makefile", variables: [], scratchDir: directory };
  const { commands, makefiles } = await dryRun(call, supervision);
  const roots = [root, realPathOf(root) ?? root];
  const scripts = makefiles.flatMap(projectFilesOf).filter((file) => roots.some((each) => isInside(file, each)));
  saveDryRun(directory, { system: "qmake", script, variables, scripts: [script, ...scripts], commands }, started);
}

/** The files that qmake read for a Makefile are the prerequisites of the rule that makes it again. */
function projectFilesOf(makefile: string): string[] {
  const text = readOptionalFile(makefile).replace(/\\\r?\n/g, " ");
  const rule = text.split("\n").find((line) => line.startsWith(`${nameOf(makefile)}: `)) ?? "";
  const names = rule.match(/(?:\\ |\S)+/g)?.slice(1) ?? [];
  return names.map((name) => normalizePath(name.replaceAll("\\ ", " "), folderOf(makefile)));
}

async function configureMake(job: Job, system: "make" | "automake" = "make"): Promise<void> {
  const { script, buildDir, variables, programs, supervision } = job;
  const started = new Date();
  const directory = folderOf(script);
  const makefile = system === "automake" ? "Makefile" : nameOf(script);
  if (!exists(joinPath(directory, makefile)))
    throw new WorkspaceError(`There is no Makefile beside ${script} yet. Run the project's ./configure first.`);
  const call = { program: programs[0], directory, makefile, variables, scratchDir: buildDir };
  const { commands, makefiles } = await dryRun(call, supervision);
  const written = makefiles.filter((file) => !DEPENDENCY_FILE.test(file));
  const scripts = [...written, ...written.map((file) => `${file}.am`).filter(exists)];
  saveDryRun(buildDir, { system, script, variables, scripts, commands }, started);
}

export const TOOLS: Partial<Record<BuildSystemId, Tool>> = {
  cmake: { name: "CMake", programs: [["cmake"]], configure: configureCmake },
  meson: { name: "Meson", programs: [["meson"]], configure: configureMeson },
  qmake: { name: "qmake", programs: [["qmake", "qmake6", "qmake-qt5"], MAKE], configure: configureQmake },
  make: { name: "make -n", programs: [MAKE], runsInSources: true, configure: configureMake },
  automake: {
    name: "make -n",
    programs: [MAKE],
    runsInSources: true,
    configure: (job) => configureMake(job, "automake"),
  },
};
