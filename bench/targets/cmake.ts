/** CMake's targets, from its file API. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { TargetKind } from "../../server/src/project/description";
import { runTool } from "./tool";
import type { RealTarget, RealTool } from "./tool";

interface TargetReply {
  name: string;
  type: string;
  sources?: { path: string; compileGroupIndex?: number }[];
}

const KINDS: Partial<Record<string, TargetKind>> = {
  EXECUTABLE: "executable",
  STATIC_LIBRARY: "static-library",
  SHARED_LIBRARY: "shared-library",
  MODULE_LIBRARY: "shared-library",
  OBJECT_LIBRARY: "object-library",
};

export const CMAKE: RealTool = {
  id: "cmake",
  scripts: [/^CMakeLists\.txt$/],
  targetsOf(script: string, build: string): RealTarget[] {
    const [query, reply] = ["query", "reply"].map((name) => join(build, ".cmake/api/v1", name));
    mkdirSync(query, { recursive: true });
    writeFileSync(join(query, "codemodel-v2"), "");
    runTool("cmake", ["-S", dirname(script), "-B", build, "-DFETCHCONTENT_FULLY_DISCONNECTED=ON"], build);
    return readdirSync(reply)
      .filter((file) => file.startsWith("target-"))
      .flatMap((file) => {
        const { name, type, sources = [] } = JSON.parse(readFileSync(join(reply, file), "utf8")) as TargetReply;
        const compiled = sources.filter(({ compileGroupIndex }) => compileGroupIndex !== undefined);
        const kind = KINDS[type];
        return kind ? { name, kind, sources: compiled.map(({ path }) => resolve(dirname(script), path)) } : [];
      });
  },
};
