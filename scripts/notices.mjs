// Writes the licences of the code that is shipped. The list comes from the bundler, so it cannot go out of date.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./root.mjs";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice|third-?party-?notices)\b/i;

/** `bundles` are esbuild's results, with their metafiles; `copiedPackages` name those whose files are shipped whole. */
export function writeNotices(bundles, copiedPackages) {
  const inputs = bundles.flatMap(({ metafile }) =>
    Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs)),
  );
  const folders = [
    ...inputs.flatMap(([path, { bytesInOutput }]) => (bytesInOutput > 0 && PACKAGE_FOLDER.exec(path)?.[0]) || []),
    ...copiedPackages.map((name) => `node_modules/${name}`),
  ];
  const notices = new Set([...new Set(folders)].map((folder) => noticeOf(join(ROOT, folder))).sort());
  const text = ["odrlint includes the following software.", ...notices].join(`\n\n${"=".repeat(80)}\n\n`);
  writeFileSync(join(ROOT, "dist/THIRD-PARTY-NOTICES.txt"), `${text}\n`);
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  if (files.length === 0) throw new Error(`${name} is shipped with odrlint, and has no licence file to pass on.`);
  const texts = files.sort().map((file) => readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}
