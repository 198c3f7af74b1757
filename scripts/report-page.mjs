// Bundles the report page's script and styles into the module "virtual:report-page", for esbuild and for Vitest.
import { build } from "esbuild";
import { ROOT } from "./root.mjs";

const MODULE = "virtual:report-page";

async function bundle(file) {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: [`server/src/report/page/${file}`],
    bundle: true,
    minify: true,
    write: false,
    // The Chromium of VS Code 1.91, and the browsers of its time.
    target: ["chrome122", "firefox121", "safari17"],
    logLevel: "warning",
  });
  return outputFiles[0].text;
}

async function moduleText() {
  const [script, style] = await Promise.all([bundle("main.tsx"), bundle("page.css")]);
  return `export const script = ${JSON.stringify(script)};\nexport const style = ${JSON.stringify(style)};\n`;
}

export const reportPageForEsbuild = {
  name: "report-page",
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^${MODULE}$`) }, () => ({ path: MODULE, namespace: "report-page" }));
    bundler.onLoad({ filter: /./, namespace: "report-page" }, async () => ({ contents: await moduleText() }));
  },
};

export const reportPageForVitest = {
  name: "report-page",
  resolveId: (id) => (id === MODULE ? `\0${MODULE}` : undefined),
  load: (id) => (id === `\0${MODULE}` ? moduleText() : undefined),
};
