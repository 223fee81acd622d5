// GDAL, which most GIS programs read GeoJSON with, judges what is written after edits.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { read, write } from "../../core/formats/index.ts";
import { EditableGeoComplex, HyperPlane } from "../../core/index.ts";
import { programFor } from "../support/programs.js";
import { bytesOf, collection, feature, rectangle } from "./files.js";

const ogr2ogr = programFor("GeoJSON in GDAL", "ogr2ogr");

test.skipIf(!ogr2ogr)("cut features are valid, and have their areas and keys", () => {
  const yard = [
    rectangle(0, 0, 6, 6),
    rectangle(1, 1, 2, 2),
    [
      [0, 3],
      [1, 4],
      [1, 3],
      [0, 3],
    ],
  ];
  const file = collection([
    feature("MultiPolygon", [yard, [rectangle(7, 0, 9, 6)]], { key: "FARM" }),
    feature("Polygon", [rectangle(6, 0, 7, 6).map((position) => [...position, 9])], { key: "LANE" }),
  ])
    .replace('"FARM"', "410020030040050061")
    .replace('"LANE"', "410020030040050062");
  const complex = new EditableGeoComplex({ dimension: 2 });
  complex.insert(read(bytesOf(file)).snapshot);
  for (const plane of [new HyperPlane([1, 0], 1.5), new HyperPlane([0, 1], 3), new HyperPlane([1, -1], 0)])
    complex.cut(plane);

  const query =
    "SELECT CAST(key AS TEXT) AS digits, MIN(ST_IsValid(geometry)) AS valid, SUM(ST_Area(geometry)) AS area FROM plan GROUP BY key";
  const folder = mkdtempSync(join(tmpdir(), "geocomplex-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "plan.geojson");
  writeFileSync(path, write(complex, "geojson"));
  const args = ["-f", "CSV", "/vsistdout/", path, "-dialect", "sqlite", "-sql", query];
  const table = execFileSync(ogr2ogr, args, { encoding: "utf8" });
  expect(table.replaceAll('"', "").trim().split(/\s+/).slice(1)).toEqual([
    "410020030040050061,1,46.5",
    "410020030040050062,1,6",
  ]);
});
