// Runs the tests that touch Yjs's internals against the lowest version that the peer range allows.
//   node .ci/lowest-yjs.mjs
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SUITES = [
  "test/core/log.test.js",
  "test/core/file.test.js",
  "test/core/other-yjs.test.js",
  "test/relay/guard.test.js",
  "test/relay/sync.test.js",
  "test/client/device.test.js",
  "test/client/sync.test.js",
];
/** These import Yjs themselves. Through a link they would find the usual one, so they are copied. */
const USERS_OF_YJS = ["y-protocols", "y-websocket"];

const project = fileURLToPath(new URL("..", import.meta.url));
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const [lowest] = /\d+\.\d+\.\d+/.exec(manifestIn(project).peerDependencies.yjs);
const missing = SUITES.filter((suite) => !existsSync(join(project, suite)));
if (missing.length) throw new Error(`These suites have moved: ${missing.join(", ")}`);

const copy = mkdtempSync(join(tmpdir(), "geocomplex-lowest-yjs-"));
const run = (program, ...args) => execFileSync(program, args, { cwd: copy, stdio: ["ignore", "inherit", "inherit"] });
try {
  const skipped = [".git", "node_modules", "docs", "examples", "bench"];
  for (const name of readdirSync(project).filter((name) => !skipped.includes(name))) {
    cpSync(join(project, name), join(copy, name), { recursive: true });
  }
  const yjs = join(copy, "node_modules/yjs");
  mkdirSync(yjs, { recursive: true });
  run("npm", "pack", "--silent", `yjs@${lowest}`);
  run("tar", "-xzf", `yjs-${lowest}.tgz`, "-C", yjs, "--strip-components=1");
  for (const name of readdirSync(join(project, "node_modules")).filter((name) => !/^(\.|yjs$)/.test(name))) {
    const [from, to] = [project, copy].map((root) => join(root, "node_modules", name));
    if (USERS_OF_YJS.includes(name)) cpSync(from, to, { recursive: true, dereference: true });
    else symlinkSync(from, to);
  }
  console.log(`Testing with yjs ${manifestIn(yjs).version}`);
  run(process.execPath, "node_modules/vitest/vitest.mjs", "run", ...SUITES, ...process.argv.slice(2));
} finally {
  rmSync(copy, { recursive: true, force: true });
}
