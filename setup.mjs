// Installs and builds, each only when it is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const filesUnder = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
// Standard output stays clean for what the command itself prints.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

if (modified("node_modules/.package-lock.json") < modified("package-lock.json"))
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");

const sources = ["esbuild.config.mjs", "package.json", ...["core", "store", "server", "client"].flatMap(filesUnder)];
const built = modified("dist/types/core/index.d.ts");
if (sources.some((source) => modified(source) > built)) run("npm run --silent build");
