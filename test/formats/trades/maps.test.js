import { unzipSync, zipSync } from "fflate";
import initSqlJs from "sql.js";
import { describe, expect, test } from "vitest";
import { importFile } from "../../../core/formats/index.ts";
import { HyperPlane } from "../../../core/index.ts";
import { bytesOf, collection, feature, rectangle, textOf } from "../files.js";
import { again, HOSTILE, load, PARCELS, plot, refusal, save, sizes, total } from "./support.js";

const parcels = async () => (await load(PARCELS)).complex;
const featuresOf = async (complex, options) =>
  JSON.parse(textOf((await save(complex, "geojson", options)).bytes)).features;
const shapefile = async (text, name) => unzipSync((await save((await load(text)).complex, "shp", { name })).bytes);
const square = (properties) => collection([feature("Polygon", [plot(0, 0, 1, 1)], properties)]);

describe.each(["shp", "gpkg", "topojson"])("%s", (format) => {
  test("gives back the shapes, the attributes and the coordinate system", async () => {
    const original = await parcels();
    const { bytes, warnings } = await save(original, format, { name: `par"cels'; --` });
    const { complex, ...result } = await load(bytes);
    expect([warnings, result.warnings, result.format, result.layers.length]).toEqual([[], [], format, 1]);
    expect(sizes(complex, 2)).toEqual([100, 600, 1100]);
    expect(complex.counts()).toEqual(original.counts());
    expect(complex.properties()).toEqual({ crs: "EPSG:25832", unit: "m" });
    expect((await featuresOf(complex)).map((each) => each.properties)).toEqual(
      JSON.parse(PARCELS).features.map((each) => each.properties),
    );
  });

  test("keeps heights, long integers and features without geometry", async () => {
    const path = [
      [9, 50, 100],
      [9.5, 50, 120],
      [9.5, 51, 90.5],
    ];
    const text = collection([
      feature("LineString", path, { key: "LONG" }),
      { type: "Feature", properties: { key: 5 }, geometry: null },
    ]);
    const { complex } = await again((await load(text.replace('"LONG"', "9007199254740993"))).complex, format);
    const written = textOf((await save(complex, "geojson")).bytes);
    expect(written).toContain('"key":9007199254740993');
    expect(JSON.parse(written).features.map(({ geometry }) => geometry?.coordinates)).toEqual([path, undefined]);
  });

  test("with ids, each row names its cell", async () => {
    const original = await parcels();
    original.cut(new HyperPlane([0, 1], 5500005));
    const { complex } = await again(original, format, { ids: true });
    const ids = complex.cells(2).map((id) => complex.attributes(id).cell_id);
    expect(ids.toSorted()).toEqual(original.cells(2).toSorted());
    expect(ids.map((id) => original.measure(id))).toEqual(complex.cells(2).map((id) => complex.measure(id)));
  });

  test("a file that is cut short is refused", async () => {
    const { bytes } = await save(await parcels(), format);
    for (const part of [0.1, 0.5, 0.99])
      await refusal(importFile(bytes.slice(0, Math.floor(part * bytes.length))), "malformed-file", /cut short/);
  });
});

describe("Shapefile", () => {
  test("what dBASE shortens or changes is a warning", async () => {
    const { complex } = await load(
      square({ population_2010: 1, population_2020: 2, note: "ü".repeat(200), list: [1] }),
    );
    const { bytes, warnings } = await save(complex, "shp");
    expect(warnings.join("\n")).toMatch(
      /"population_2010".*"population"[^]*"populati_1"[^]*"note" were cut short[^]*"list"/,
    );
    const back = (await load(bytes)).complex;
    expect(back.attributes(back.cells(2)[0])).toEqual({
      population: 1,
      populati_1: 2,
      note: "ü".repeat(127),
      list: "[1]",
    });
  });

  test.each([
    ["ANSI 1251", 0, [0xde, 0xc0, 0xd0], "ЮАР"],
    ["88592", 0, [0xc8, 0x65, 0xb9], "Češ"],
    [undefined, 0x57, [0x80, 0x9c, 0xe3], "€œã"],
    [undefined, 0x02, [0x8e, 0x99, 0xe1], "ÄÖß"],
    [undefined, 0x57, [0xe6, 0x9d, 0xb1], "東"],
  ])("text with the .cpg %s and the language byte %i", async (cpg, language, stored, text) => {
    const { "a.shp": shp, "a.dbf": dbf } = await shapefile(square({ n: "xxx" }), "a");
    dbf[29] = language;
    dbf.set(stored, dbf.length - 4);
    const others = { "a.DBF": dbf, "a.cpg": cpg && bytesOf(cpg) };
    const { complex } = await load(shp, { name: "folder/a.shp", beside: (name) => others[name] });
    expect(complex.where("n", text)).toHaveLength(1);
  });

  test("a zip with several layers asks for a choice", async () => {
    const mixed = collection([
      feature("Polygon", [plot(0, 0, 2, 2)], { a: 1 }),
      feature("Point", [500009, 5500009], { a: 2 }),
    ]);
    const zip = zipSync({ data: await shapefile(mixed, "site"), "__MACOSX/data/._site_points.shp": bytesOf("junk") });
    const layers = ["site_polygons", "site_points"];
    await expect(importFile(zip)).rejects.toMatchObject({
      code: "several-layers",
      layers,
      message: /"site_polygons", "site_points"/,
    });
    await refusal(importFile(zip, { layer: "roads" }), "not-found", /"roads".*"site_polygons"/);
    expect((await load(zip, { layer: "SITE_POINTS" })).complex.counts()).toEqual([1, 0, 0]);
    const { complex } = await load(zip, { layer: layers });
    expect(layers.map((layer) => total(complex, complex.where("layer", layer)))).toEqual([4, 1]);
  });

  test("deleted records are left out, and a table of another length is refused", async () => {
    const files = await shapefile(PARCELS, "a");
    const dbf = files["a.dbf"];
    dbf[dbf[8] + 256 * dbf[9]] = "*".charCodeAt(0);
    expect(sizes((await load(zipSync(files))).complex, 2)).toEqual([100, 600]);
    dbf[4] = 1;
    await refusal(importFile(zipSync(files)), "malformed-file", /2 shapes.*1 records/);
  });
});

describe("zip", () => {
  const withDeclaredSize = (size) => {
    const zip = Buffer.from(zipSync({ "a.shp": new Uint8Array(100_000) }));
    zip.writeUInt32LE(size, zip.indexOf("PK\x01\x02") + 24);
    return zip;
  };

  test("one that unpacks past the limit, or past what it declares, is refused", async () => {
    await refusal(importFile(withDeclaredSize(4e9)), "limit-exceeded", /once it is unpacked/);
    await refusal(importFile(withDeclaredSize(100)), "malformed-file", /more than the zip declares/);
  });

  test("a changed byte is noticed", async () => {
    const zip = zipSync(await shapefile(PARCELS, "a"), { level: 0 });
    zip[250] ^= 1;
    await refusal(importFile(zip), "malformed-file", /checksum/);
  });

  test("a file of another format is read from it", async () => {
    const { format, complex } = await load(
      zipSync({ "readme.txt": bytesOf("hello"), "parcels.geojson": bytesOf(PARCELS) }),
    );
    expect([format, sizes(complex, 2)]).toEqual(["geojson", [100, 600, 1100]]);
  });
});

describe("GeoPackage", () => {
  async function changed(sql) {
    const database = new (await initSqlJs()).Database((await save(await parcels(), "gpkg", { name: "land" })).bytes);
    database.run(sql);
    return database.export();
  }

  test("keeps lists, and columns named like its own", async () => {
    const attributes = { fid: "x", geom: 1.5, [HOSTILE.replace("\n0\n", "")]: 2, list: [1, { a: null }] };
    const { complex } = await again((await load(square(attributes))).complex, "gpkg");
    expect(complex.attributes(complex.cells(2)[0])).toEqual(attributes);
  });

  test("a view is never run", async () => {
    const bytes = await changed(`
      CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i AS geom FROM n WHERE i < 0;
      INSERT INTO gpkg_geometry_columns VALUES ('endless', 'geom', 'POINT', 4326, 0, 0);`);
    await refusal(importFile(bytes), "several-layers", /"land", "endless"/);
    await refusal(importFile(bytes, { layer: "endless" }), "unknown-format", /is a view/);
  });

  test("a broken geometry names its row", async () => {
    const bytes = await changed("UPDATE land SET geom = substr(geom, 1, 70) WHERE fid = 2");
    await refusal(importFile(bytes), "malformed-file", /^Row 2 of "land"/);
  });
});

describe("TopoJSON", () => {
  const topology = (arcs) =>
    JSON.stringify({
      arcs: [
        [
          [0, 0],
          [4, 0],
          [0, 4],
          [-4, 0],
          [0, -4],
        ],
      ],
      objects: { a: { type: "Polygon", arcs } },
      transform: { scale: [0.5, 2], translate: [1000, 2000] },
      type: "Topology",
    });

  test("quantised arcs are decoded", async () => {
    expect((await load(topology([[-1]]))).complex.bounds()).toEqual({ min: [1000, 2000], max: [1002, 2008] });
  });

  test("an arc that is not there is refused", () =>
    refusal(importFile(bytesOf(topology([[3]]))), "malformed-file", /arc "3"/));
});

test("options are checked", async () => {
  const bytes = bytesOf(collection([feature("Polygon", [rectangle(0, 0, 1, 1)])]));
  await refusal(importFile(bytes, { layers: "a" }), "invalid-argument", /no option "layers"/);
  await refusal(importFile(bytes, { up: "x" }), "invalid-argument", /"y" or "z"/);
  await refusal(importFile(bytes, { layer: "a" }), "not-found", /no layers/);
  await refusal(importFile(bytes, { fill: true }), "invalid-argument", /only to DXF/);
  await refusal(save(await parcels(), "dwg"), "unknown-format", /gpkg/);
});
