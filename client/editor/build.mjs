// Bundles the editor into a folder of static files.
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

export async function buildEditor(outdir) {
  const options = { outdir, bundle: true, minify: true, target: "es2022", logLevel: "warning" };
  await build({
    ...options,
    format: "esm",
    entryPoints: [
      { in: source("main.tsx"), out: "editor" },
      { in: source("styles/index.css"), out: "editor" },
      { in: source("files/import-worker.ts"), out: "import-worker" },
    ],
  });
  cpSync(source("static"), outdir, { recursive: true });

  const files = readdirSync(outdir).filter((file) => file !== "sw.js");
  const hash = createHash("sha256");
  for (const file of files.sort()) hash.update(readFileSync(join(outdir, file)));
  await build({
    ...options,
    entryPoints: { sw: source("service-worker.ts") },
    define: { VERSION: JSON.stringify(hash.digest("hex").slice(0, 16)), FILES: JSON.stringify(files) },
  });
}
