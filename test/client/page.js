// An app's page, built as an outside project would build it: from the package's exports, with no Node shims.
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const PACKAGE = fileURLToPath(new URL("../..", import.meta.url));

/** Serves a page that has the exports of these entries as globals. */
export async function servePage(entries = ["geocomplex/client"]) {
  const project = mkdtempSync(join(tmpdir(), "geocomplex-page-"));
  mkdirSync(join(project, "node_modules"));
  symlinkSync(PACKAGE, join(project, "node_modules/geocomplex"), "junction");
  const contents = entries
    .map((entry, i) => `import * as m${i} from "${entry}"; Object.assign(globalThis, m${i});`)
    .join("");
  const options = { bundle: true, minify: true, platform: "browser", write: false, logLevel: "error" };
  const { outputFiles } = await build({ stdin: { contents, resolveDir: project }, ...options }).finally(() =>
    rmSync(project, { recursive: true }),
  );
  const script = outputFiles[0].contents;
  const server = createServer(({ url }, response) => {
    const isScript = url === "/app.js";
    response.setHeader("Content-Type", isScript ? "text/javascript" : "text/html");
    response.end(isScript ? script : '<!doctype html><meta charset="utf-8"><script src="/app.js"></script>');
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { origin: `http://127.0.0.1:${server.address().port}`, script, close: () => void server.close() };
}
