// Builds dist/: the library's entries, the command line and the editor.
import { existsSync, rmSync } from "node:fs";
import { build } from "esbuild";

const entries = {
  index: "core/index.ts",
  formats: "core/formats/index.ts",
  store: "store/index.ts",
  "store.browser": "store/browser.ts",
  client: "client/index.ts",
  "client.browser": "client/browser.ts",
  server: "server/index.ts",
  cli: "server/cli/main.ts",
};

rmSync("dist", { recursive: true, force: true });

// The entries share chunks, so that a class is one class whichever entry it is reached through.
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, source]) => existsSync(source))),
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "es2022",
  packages: "external",
  sourcemap: true,
  logLevel: "warning",
});

if (existsSync("client/editor/build.mjs")) await (await import("./client/editor/build.mjs")).buildEditor("dist/editor");
