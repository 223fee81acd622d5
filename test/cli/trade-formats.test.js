import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { collection, feature, rectangle } from "../formats/files.js";
import { drawing, line, load, PARCELS, plot, polyline, save } from "../formats/trades/support.js";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "geocomplex-cli-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const put = (name, contents) => writeFileSync(join(cwd, name), contents);
const run = (words, input) => spawnSync(process.execPath, [CLI, ...words.split(" ")], { cwd, input, encoding: "utf8" });

test("a layer in degrees is projected into a document in metres, and one without a system is refused", async () => {
  put("parcels.gpkg", (await save((await load(PARCELS)).complex, "gpkg")).bytes);
  expect(run("import parcels.gpkg town.geoc").stderr).toBe("");
  expect(run("import - town.geoc", collection([feature("Polygon", [rectangle(9, 49.66, 9.001, 49.661)])])).stderr).toBe(
    "",
  );
  const before = readFileSync(join(cwd, "town.geoc"));
  const refused = run("import - town.geoc", collection([feature("Polygon", [plot(0, 0, 1, 1)])]));
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/EPSG:25832.*--source-crs/)]);
  expect(readFileSync(join(cwd, "town.geoc"))).toEqual(before);

  put("out.qix", "the index of an earlier file");
  expect(run("export town.geoc out.shp --ids").stderr).toBe("");
  expect(readdirSync(cwd).filter((name) => name.startsWith("out."))).toEqual(
    ["cpg", "dbf", "prj", "shp", "shx"].map((end) => `out.${end}`),
  );
  const facts = JSON.parse(run("info out.shp --json").stdout);
  expect(facts).toMatchObject({ format: "shp", crs: "EPSG:25832", unit: "m", layers: ["out"] });
  expect(facts.attributes).toContain("cell_id");
  // A thousandth of a degree each way is about 72 by 111 m there.
  expect(facts.measures[2] - 1800).toBeCloseTo(8020, -2);
});

test("the chosen layers of a drawing become rooms", () => {
  put(
    "plan.dxf",
    drawing([
      polyline([
        [0, 0],
        [10, 0],
        [10, 4],
        [0, 4],
      ]),
      line(4, 0, 4, 3, "Walls"),
      line(0, 2, 10, 2, "Grid"),
    ]),
  );
  const facts = JSON.parse(run("info plan.dxf --layer 0 --layer Walls --gap 1 --json").stdout);
  expect([facts.counts[2], facts.measures[2], facts.layers]).toEqual([2, 40, ["0", "Walls", "Grid"]]);
});
