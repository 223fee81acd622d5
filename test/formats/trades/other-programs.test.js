// GDAL and ezdxf read what we write, and we read what they write.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { HyperPlane } from "../../../core/index.ts";
import { programFor } from "../../support/programs.js";
import { HOSTILE, house, load, PARCELS, save, sizes, total } from "./support.js";

const cwd = mkdtempSync(join(tmpdir(), "geocomplex-trades-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const run = (program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8" });
const ogr2ogr = programFor("files in GDAL", "ogr2ogr");
// The program "ezdxf" comes with the library, and its first line names the Python that has it.
const ezdxf = programFor("files in ezdxf", "ezdxf");
const python = ezdxf && /^#!\s*(?:\S*env\s+)?(\S+)/.exec(readFileSync(ezdxf, "latin1"))[1];

describe.runIf(ogr2ogr)("GDAL", () => {
  test.each([
    ["shp", "a.shp.zip"],
    ["gpkg", "a.gpkg"],
    ["topojson", "a.topojson"],
  ])("reads our %s: valid, with the same areas and attributes", async (format, name) => {
    const { complex } = await load(PARCELS);
    complex.cut(new HyperPlane([1, 3], 500050 + 3 * 5500005));
    writeFileSync(join(cwd, name), (await save(complex, format, { name: "land" })).bytes);
    const geometry = format === "gpkg" ? "geom" : "geometry";
    const sql = `SELECT owner, lot, share, ST_IsValid(${geometry}) AS valid, ST_Area(${geometry}) AS area FROM land`;
    const { stdout, stderr } = spawnSync(
      ogr2ogr,
      ["-f", "GeoJSON", "/vsistdout/", name, "-dialect", "SQLite", "-sql", sql],
      { cwd, encoding: "utf8" },
    );
    expect(stderr).toBe("");
    const rows = JSON.parse(stdout).features.map(({ properties }) => properties);
    for (const { owner, lot, share } of JSON.parse(PARCELS).features.map(({ properties }) => properties)) {
      const pieces = rows.filter((row) => row.lot === lot);
      expect(pieces.length).toBeGreaterThan(1);
      for (const piece of pieces) expect(piece).toMatchObject({ owner, share, valid: 1 });
      expect(pieces.reduce((sum, { area }) => sum + area, 0)).toBeCloseTo(total(complex, complex.where("lot", lot)), 5);
    }
    // GDAL before 3.11 does not look for a coordinate system in TopoJSON.
    if (format !== "topojson") expect(run(ogr2ogr, "-f", "GeoJSON", "/vsistdout/", name)).toContain("EPSG::25832");
  });

  test("writes curves, measures and an Esri .prj, and we read them", async () => {
    const csv = (wkt) => writeFileSync(join(cwd, "in.csv"), `name,WKT\nŽluť,"${wkt}"\n`);
    csv("CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,10 -10,20 0),(20 0,0 0)))");
    run(ogr2ogr, "curved.gpkg", "in.csv", "-a_srs", "EPSG:2056");
    const curved = (await load(readFileSync(join(cwd, "curved.gpkg")))).complex;
    expect(sizes(curved, 2)[0] / (50 * Math.PI)).toBeCloseTo(1, 2);
    expect([curved.bounds().min[1], curved.properties().crs]).toEqual([-10, "EPSG:2056"]);

    csv(
      "MULTIPOLYGON ZM(((0 0 1 9,4 0 2 9,4 4 3 9,0 4 4 9,0 0 1 9),(1 1 0 9,2 1 0 9,2 2 0 9,1 1 0 9)),((5 0 0 9,6 0 0 9,6 2 0 9,5 0 0 9)))",
    );
    run(ogr2ogr, "measured.shp.zip", "in.csv", "-a_srs", "EPSG:2056", "-lco", "ENCODING=CP1250");
    const { complex, warnings } = await load(readFileSync(join(cwd, "measured.shp.zip")));
    expect([sizes(complex, 2), complex.where("name", "Žluť").length, complex.where("altitude", 3).length]).toEqual([
      [1, 15.5],
      2,
      1,
    ]);
    expect([warnings, complex.properties().crs]).toEqual([["Measures (M values) are not kept."], "EPSG:2056"]);
  });
});

describe.runIf(ezdxf)("ezdxf", () => {
  test("finds no fault in our files, and the same areas and texts", async () => {
    const { complex } = await load(PARCELS);
    const [first] = complex.cells(2);
    complex.set(first, "name", "Küche\n0\nEOF");
    complex.set(first, "layer", "Räume");
    complex.set(complex.vertices(complex.cells(2)[2])[0], "altitude", 5);
    complex.set(complex.vertices(complex.cells(2)[2])[1], "altitude", 6);
    writeFileSync(join(cwd, "plan.dxf"), (await save(complex, "dxf")).bytes);
    writeFileSync(join(cwd, "house.dxf"), (await save(house(), "dxf")).bytes);
    const script = `
import ezdxf, json
from ezdxf.math import area
plan, house = ezdxf.readfile("plan.dxf"), ezdxf.readfile("house.dxf")
audits = [plan.audit(), house.audit()]
rings = plan.modelspace().query("LWPOLYLINE POLYLINE")
corners = lambda ring: ring.vertices() if ring.dxftype() == "LWPOLYLINE" else ring.points()
print(json.dumps({
  "faults": [fault.message for audit in audits for fault in audit.errors + audit.fixes],
  "rings": [[ring.dxf.layer, ring.is_closed, round(abs(area(corners(ring))))] for ring in rings],
  "owner": json.loads("".join(tag.value for tag in rings[0].get_xdata("GEOCOMPLEX")))["attributes"]["owner"],
  "texts": [text.dxf.text for text in plan.modelspace().query("TEXT")],
  "volume": round(sum(f[0].dot(f[1].cross(f[2])) for f in house.modelspace().query("3DFACE")) / 6),
}))`;
    expect(JSON.parse(run(python, "-c", script))).toEqual({
      faults: [],
      rings: [
        ["Räume", true, 1200],
        ["Räume", true, 100],
        ["0", true, 600],
        ["0", true, 100],
      ],
      owner: HOSTILE,
      texts: ["Küche 0 EOF"],
      volume: 142,
    });
  });

  test("writes binary files, splines, multilines and meshes, and we read them", async () => {
    const script = `
import ezdxf
from ezdxf.render import forms
drawing = ezdxf.new("R2010")
space = drawing.modelspace()
space.add_rational_spline([(10, 0), (10, 10), (0, 10)], [1, 0.5 ** 0.5, 1], degree=2, dxfattribs={"layer": "spline"})
space.add_ellipse((0, 0), (2, 0), 0.5, dxfattribs={"layer": "ellipse"})
space.add_mline([(0, 0), (5, 0), (5, 5)], dxfattribs={"layer": "wall"})
forms.cube().scale(1, 2, 3).render_mesh(space, dxfattribs={"layer": "solids"})
forms.cube().translate(9, 0, 0).render_polyface(space, dxfattribs={"layer": "solids"})
drawing.saveas("binary.dxf", fmt="bin")`;
    run(python, "-c", script);
    const layer = async (name) => (await load(readFileSync(join(cwd, "binary.dxf")), { layer: name })).complex;
    for (const [name, length] of Object.entries({ spline: 5 * Math.PI, ellipse: 9.68845, wall: 22 })) {
      const complex = await layer(name);
      expect(total(complex, complex.cells(1)) / length, name).toBeCloseTo(1, 3);
    }
    expect(sizes(await layer("solids"), 3)).toEqual([1, 6]);
  });
});
