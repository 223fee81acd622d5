// A release's own code, bundled from its source, so that logs are written and judged by the release and not by today's code.
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { buildSync } from "esbuild";

const ENTRY = `
  export { EditableGeoComplex, GeoComplexError, HyperPlane } from "./core/index.ts";
  export { ByteWriter } from "./core/log/bytes.ts";
  export { seal } from "./core/log/envelope.ts";
  export { encodeEvent, LogEvent } from "./core/log/event.ts";
  export { OperationWriter } from "./core/log/operation-writer.ts";
  export { parseName } from "./core/table/name.ts";`;

/** `folder` is a checkout of commit 13553b7 with its dependencies installed. */
export function loadRelease(folder) {
  const { outputFiles } = buildSync({
    stdin: { contents: ENTRY, resolveDir: resolve(folder) },
    bundle: true,
    write: false,
    format: "cjs",
    platform: "node",
  });
  const module = { exports: {} };
  new Function("module", "require", outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports;
}
