/** FetchContent. A project that would be downloaded is an unknown library; one that is in the workspace is read. */
import { isInside } from "../../../../workspace/paths";
import { addSubdirectory } from "../commands/directories";
import type { Handlers, Run } from "../run";
import { byKeyword } from "../values";

/** Returns the folder of the sources, which is a hole for a download. */
function populate(run: Run, name: string): string {
  const lower = name.toLowerCase();
  const stated =
    run.text(`FETCHCONTENT_SOURCE_DIR_${name.toUpperCase()}`) ||
    (run.globalProperties.get(` content ${lower}`)?.[0]?.text ?? "");
  const isHere = stated !== "" && run.context.isFolder(stated) && !isInside(stated, run.context.buildDir);
  const source = isHere ? stated : run.holes.make(run.unknown(`the downloaded project \`${name}\``));
  const unknown = run.holes.unknownIn(source);
  if (unknown) {
    run.fetched.add(source);
    run.unknowns.push(unknown);
    run.unknownNames.push({ prefix: `${name.toUpperCase()}_`, unknown });
  }
  run.globalProperties.set(` populated ${lower}`, [run.item(source)]);
  setVariables(run, lower);
  return source;
}

function setVariables(run: Run, lower: string): void {
  const source = run.globalProperties.get(` populated ${lower}`);
  run.set(`${lower}_POPULATED`, source ? "TRUE" : "FALSE");
  if (!source) return;
  run.set(`${lower}_SOURCE_DIR`, source);
  run.set(`${lower}_BINARY_DIR`, `${run.context.buildDir}/_deps/${lower}-build`);
}

export const FETCH_COMMANDS: Handlers = {
  fetchcontent_declare(run, [name, ...args]) {
    const folder = byKeyword(args, "SOURCE_DIR").get("SOURCE_DIR")?.[0];
    if (folder)
      run.globalProperties.set(` content ${name.text.toLowerCase()}`, [
        run.item(run.resolve(folder.text, run.directory.binary)),
      ]);
  },
  fetchcontent_getproperties: (run, [name]) => name && setVariables(run, name.text.toLowerCase()),
  fetchcontent_populate: (run, [name]) => void (name && populate(run, name.text)),
  fetchcontent_makeavailable(run, names) {
    for (const { text, dependsOn } of run.holes.spread(names)) {
      const lower = text.toLowerCase();
      if (run.isDefined(run.globalProperties.get(` populated ${lower}`)) === true) setVariables(run, lower);
      else
        run.branches.maybe(dependsOn, () => {
          const source = populate(run, text);
          if (!run.isFetched(source) && run.context.isFile(`${source}/CMakeLists.txt`))
            addSubdirectory(run, source, run.text(`${lower}_BINARY_DIR`));
        });
    }
  },
};
