/** Builds a copy of a project with its real tool. ccache keeps the objects, so after the first build only links cost. */
import { closeSync, mkdirSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import type { BuildSystemId } from "../../../server/src/project/scripts/evaluation";
import type { ScriptedProject } from "../../targets/real-targets";
import { runTool, ToolError, tryTool } from "../../targets/tool";
import type { ToolRun } from "../../targets/tool";
import { filesUnder, ProjectCopy } from "./project-copy";
import type { Changes } from "./project-copy";

/** Each runs in the build folder, with the copy in `$1` and its script in `$2`. */
const RECIPES: Partial<Record<BuildSystemId, string>> = {
  cmake: 'cmake -G Ninja "$1" && ninja -j1',
  meson: '{ test -f build.ninja || meson setup --wrap-mode=nodownload . "$1"; } && ninja -j1',
  qmake: 'qmake -r "$2" && make -j1',
  make: 'make -j1 -C "$1"',
};

/** They stand first on the PATH, so their flags come last whatever the script says. */
const COMPILERS = ["cc", "c++", "gcc", "g++"];
const STAND_IN = `#!/bin/sh
PATH=\${PATH#*:}
case " $* " in
  *" -c "*) exec ccache "\${0##*/}" "$@" -O0 -g0 -fno-lto -Wno-error ;;
  *" -o "*) exec "\${0##*/}" -Wl,--as-needed "$@" -O0 -g0 -fno-lto -Wno-error ;;
esac
exec "\${0##*/}" "$@"
`;

export class RealBuild {
  private readonly copy: ProjectCopy;
  private readonly recipe: string;

  /** All that it writes is under `folder`, but for ccache's own cache. */
  constructor(
    private readonly project: ScriptedProject,
    private readonly folder: string,
  ) {
    const recipe = RECIPES[project.tool.id];
    if (!recipe) throw new ToolError(`Faults are planted only in ${Object.keys(RECIPES).join(", ")} scripts.`);
    this.recipe = recipe;
    runTool("ccache", ["--version"], folder);
    this.copy = new ProjectCopy(project.root, join(folder, "built", basename(project.root)));
    for (const name of ["bin", "build"]) mkdirSync(join(folder, name));
    for (const name of COMPILERS) writeFileSync(join(folder, "bin", name), STAND_IN, { mode: 0o755 });
  }

  with(changes: Changes): ToolRun {
    const { copy, folder, project } = this;
    copy.change(changes);
    if (project.tool.id === "make" || project.tool.id === "qmake") this.removeBinaries();
    return tryTool("sh", ["-c", this.recipe, "sh", copy.root, join(copy.root, project.script)], join(folder, "build"), {
      PATH: join(folder, "bin") + delimiter + process.env.PATH,
      CCACHE_BASEDIR: folder,
      CCACHE_SLOPPINESS: "time_macros,include_file_mtime,include_file_ctime",
    });
  }

  /** Make does not notice that a command has changed, and an edit may take a header's folder away with a library. */
  private removeBinaries(): void {
    const { copy } = this;
    const build = join(this.folder, "build");
    const inSources = filesUnder(copy.root).flatMap((file) => (copy.isOriginal(file) ? [] : join(copy.root, file)));
    for (const file of [...inSources, ...filesUnder(build).map((each) => join(build, each))])
      if (isBinary(file)) rmSync(file);
  }
}

function isBinary(file: string): boolean {
  const [descriptor, magic] = [openSync(file, "r"), Buffer.alloc(4)];
  readSync(descriptor, magic);
  closeSync(descriptor);
  return ["\x7fELF", "!<ar", "!<th"].includes(magic.toString("latin1"));
}
