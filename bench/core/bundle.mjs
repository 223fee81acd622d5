import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

/** All of geocomplex/client for a browser, Yjs included, minified and gzipped. */
export async function bundle() {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL("../../dist/client.browser.js", import.meta.url))],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    logLevel: "error",
  });
  return { kB: gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000 };
}
