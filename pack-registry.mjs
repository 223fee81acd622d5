// An esbuild plugin that builds the EPSG registry into the bundle, packed to a twentieth of its eight megabytes.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateRawSync } from "node:zlib";

const require = createRequire(import.meta.url);

export const packRegistry = {
  name: "pack-registry",
  setup(build) {
    build.onResolve({ filter: /^epsg-index\/all\.json$/ }, () => ({ path: "epsg-index", namespace: "packed" }));
    build.onLoad({ filter: /./, namespace: "packed" }, () => {
      const entries = Object.values(JSON.parse(readFileSync(require.resolve("epsg-index/all.json"), "utf8")));
      const used = entries.map(({ code, name, wkt, proj4, bbox }) => [code, { code, name, wkt, proj4, bbox }]);
      const packed = deflateRawSync(JSON.stringify(Object.fromEntries(used))).toString("base64");
      const contents = `
        import { inflateSync, strFromU8, strToU8 } from "fflate";
        export default JSON.parse(strFromU8(inflateSync(strToU8(atob("${packed}"), true))));`;
      return { contents, loader: "js", resolveDir: dirname(fileURLToPath(import.meta.url)) };
    });
  },
};
