/** Reads a `.sln` or `.slnx`: its projects, each with the configuration that the solution's own stands for. */
import { folderOf } from "../../../workspace/paths";
import { ScriptFailure } from "../budget";
import type { ScriptPlace } from "../evaluation";
import { chooseConfiguration, configurationIn, isSameName, parseConfiguration } from "./configurations";
import type { Configuration } from "./configurations";
import type { ProjectRequest } from "./project";
import type { Session } from "./scope";
import { childrenNamed, readXml, unreadable } from "./xml";
import type { Element } from "./xml";

/** Of every language. */
export function projectsOfSolution(file: string, session: Session): ProjectRequest[] {
  return /\.slnx$/i.test(file) ? readSlnx(file, session) : readSln(file, session);
}

function readSln(file: string, { context, paths, budget }: Session): ProjectRequest[] {
  const top = { file, start: 0, end: 0 };
  const text = context.read(file);
  if (text === undefined) throw unreadable(file, context, top);
  if (!text.includes("Microsoft Visual Studio Solution File"))
    throw new ScriptFailure(top, "it lacks the first line of a solution");
  const projects: { path: string; id: string; at: ScriptPlace }[] = [];
  const offered: Configuration[] = [];
  const mapped = new Map<string, string>();
  let section = "";
  for (const { 0: line, index } of text.matchAll(/\S[^\r\n]*/g)) {
    const at = { file, start: index, end: index + line.length };
    budget.step(at, 0.25);
    const [key, value = ""] = line.split("=", 2).map((part) => part.trim());
    if (line.startsWith("Project(")) {
      // Project("{type}") = "name", "path", "{id}"
      const fields = line.split('"');
      if (fields.length < 9) throw new ScriptFailure(at, "it has a malformed `Project` line");
      const start = index + fields.slice(0, 5).join('"').length + 1;
      projects.push({ path: fields[5], id: fields[7], at: { file, start, end: start + fields[5].length } });
    } else if (/^(End)?GlobalSection/.test(key)) section = key;
    else if (section === "GlobalSection(SolutionConfigurationPlatforms)") offered.push(parseConfiguration(key));
    else if (section === "GlobalSection(ProjectConfigurationPlatforms)") mapped.set(key.toLowerCase(), value);
  }
  const chosen = chooseConfiguration(offered, configurationIn(context.variables));
  return projects.map(({ path, id, at }) => {
    const own = mapped.get(`${id}.${chosen.configuration}|${chosen.platform}.ActiveCfg`.toLowerCase());
    return { file: paths.resolve(path, folderOf(file)), at, configuration: own ? parseConfiguration(own) : chosen };
  });
}

function readSlnx(file: string, { context, paths }: Session): ProjectRequest[] {
  const root = readXml(file, context, { file, start: 0, end: 0 });
  const namesOf = (kind: string, usual: string[]): string[] => {
    const elements = childrenNamed(root, "configurations").flatMap((each) => childrenNamed(each, kind));
    const names = elements.flatMap(({ attributes }) => attributes.get("name")?.text ?? []);
    return names.length > 0 ? names : usual;
  };
  const wanted = configurationIn(context.variables);
  const choose = (part: keyof Configuration, names: string[]): string =>
    chooseConfiguration(
      names.map((name) => ({ configuration: "", platform: "", [part]: name })),
      wanted,
    )[part];
  const chosen = {
    configuration: choose("configuration", namesOf("buildtype", ["Debug", "Release"])),
    platform: choose("platform", namesOf("platform", [])),
  };
  // <BuildType Solution="Debug|*" Project="Debug DLL" />
  const mapped = (project: Element, kind: string): string | undefined =>
    childrenNamed(project, kind)
      .findLast(({ attributes }) => {
        const rule = parseConfiguration(attributes.get("solution")?.text ?? "");
        const fits = (part: keyof Configuration): boolean =>
          /^\*?$/.test(rule[part]) || isSameName(rule[part], chosen[part]);
        return fits("configuration") && fits("platform");
      })
      ?.attributes.get("project")?.text;
  const projects = [root, ...childrenNamed(root, "folder")].flatMap((parent) => childrenNamed(parent, "project"));
  return projects.flatMap((project) => {
    const path = project.attributes.get("path");
    const configuration = {
      configuration: mapped(project, "buildtype") ?? chosen.configuration,
      platform: mapped(project, "platform") ?? chosen.platform,
    };
    return path ? { file: paths.resolve(path.text, folderOf(file)), at: path.at, configuration } : [];
  });
}
