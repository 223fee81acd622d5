// What the relay's benchmarks share. They run the built command line, so build first.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The envelope and the wire codecs, which the package does not export. */
export const internals = await (async () => {
  const contents = ["protocol", "fold/coding/envelope"].map((name) => `export * from "./core/${name}.ts";`).join("\n");
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: pathOf("..") },
    bundle: true,
    format: "esm",
    write: false,
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
})();

/** A sealed item about as large as a small edit's. `time` rides along, to measure latency with. */
export function item(time = 0) {
  const body = Buffer.alloc(200, 1);
  body[1] = 2;
  body.writeDoubleLE(time, 2);
  return internals.seal(body);
}

export const timeOf = (item) => Buffer.from(item).readDoubleLE(internals.ENVELOPE_BYTES + 2);

export const percentile = (values, share) => Float64Array.from(values).sort()[Math.ceil(share * values.length) - 1];

/** In the system's temporary directory: set TMPDIR to one on a real disk, or flushes cost nothing. */
export function scratch() {
  const directory = mkdtempSync(join(tmpdir(), "geocomplex-bench-"));
  process.once("exit", () => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** Starts a server that prints a line, ending in its port, when it listens. */
export async function startServer(script, args, env = {}) {
  const child = spawn(process.execPath, [pathOf(script), ...args], {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const kill = () => (child.kill("SIGKILL"), process.off("exit", kill), exited);
  process.prependOnceListener("exit", kill);
  const [line] = await Promise.race([once(child.stdout, "data"), exited]);
  const port = /(\d+)\n/.exec(line)?.[1];
  if (!port) throw new Error(`${script} did not start`);
  return { port, url: `ws://127.0.0.1:${port}`, kill };
}

export const startRelay = (data) =>
  startServer("../dist/cli.js", ["serve", "--port", "0", "--data", data, "--log-level", "warn"]);
