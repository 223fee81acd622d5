import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { EditableGeoComplex } from "../../../core/index.ts";
import { bytesOf, collection, feature, rectangle, textOf } from "../files.js";
import { drawing, line, load, named, PARCELS, plot, refusal, save, sizes } from "./support.js";

const place = (position, more) => collection([feature("Point", position)], more);

// The expected positions are GDAL's.
test.each([
  ["EPSG:25832", [9.5, 50], [535833.459, 5538750.477], 0.01],
  ["EPSG:2263", [-74, 40.7], [984250.0, 194305.339], 5],
  ["EPSG:27700", [-0.1, 51.5], [531979.293, 179606.909], 5],
  ["EPSG:28992", [4.9, 52.4], [121841.807, 490351.663], 1],
  ["EPSG:2056", [7.4, 46.9], [2597056.203, 1194321.876], 1],
  ["EPSG:2048", [18.5, -33.9], [46246.675, 3752681.842], 0.01],
])("%s puts %j where it belongs", async (crs, position, expected, allowed) => {
  const { complex } = await load(place(position), { crs });
  const [x, y] = complex.bounds().min;
  expect(Math.hypot(x - expected[0], y - expected[1])).toBeLessThan(allowed);
  expect(complex.properties().crs).toBe(crs);
});

test("there and back again, neighbours still share their border and the tolerance fits the unit", async () => {
  const { complex: original } = await load(PARCELS);
  const degrees = await save(original, "geojson", { crs: "urn:ogc:def:crs:OGC:1.3:CRS84" });
  expect([degrees.warnings, JSON.parse(textOf(degrees.bytes)).crs]).toEqual([[], undefined]);
  const { complex } = await load(degrees.bytes, { crs: "epsg:25832" });
  expect(complex.counts()).toEqual(original.counts());
  sizes(complex, 2).forEach((area, k) => expect(area).toBeCloseTo(sizes(original, 2)[k], 4));
  expect((await load(PARCELS, { crs: "EPSG:4326" })).snapshot.tolerance).toBeLessThan(original.tolerance / 1e4);
});

test("a document remembers its system, and refuses a layer in another", async () => {
  const { complex } = await load(PARCELS);
  const reopened = EditableGeoComplex.load(complex.save());
  expect(reopened.properties()).toEqual({ crs: "EPSG:25832", unit: "m" });
  const [inDegrees, projected] = await Promise.all(
    [{}, { crs: "EPSG:25832" }].map((options) => load(place([9, 49.6]), options)),
  );
  expect(() => reopened.insert(inDegrees.snapshot)).toThrow(/EPSG:4326.*EPSG:25832/);
  expect(reopened.hash()).toBe(complex.hash());
  reopened.insert(projected.snapshot);
  expect(reopened.counts()[0]).toBe(complex.counts()[0] + 1);
  complex.undo();
  expect(complex.properties()).toEqual({});
});

test("Esri's .prj, which has no code, is recognised", async () => {
  const files = unzipSync((await save((await load(PARCELS)).complex, "shp", { name: "a" })).bytes);
  files["a.prj"] = bytesOf(
    'PROJCS["ETRS_1989_UTM_Zone_33N",GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],' +
      'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],' +
      'PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",15.0],PARAMETER["Scale_Factor",0.9996],' +
      'PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]',
  );
  expect((await load(zipSync(files))).complex.properties().crs).toBe("EPSG:25833");
});

test("what cannot be projected is refused", async () => {
  const metres = collection([feature("Polygon", [plot(0, 0, 1, 1)])]);
  await refusal(load(metres, { crs: "EPSG:4326" }), "invalid-argument", /does not say which coordinate system/);
  await refusal(load(PARCELS, { crs: "EPSG:99999" }), "invalid-argument", /EPSG:99999 is not known/);
  await refusal(
    load(place([500000, 5500000], named("EPSG:4326")), { crs: "EPSG:3857" }),
    "invalid-argument",
    /cannot be projected/,
  );
  await refusal(load(drawing([line(0, 0, 900, 900)]), { crs: "EPSG:4326" }), "invalid-argument", /does not say/);
  await refusal(save((await load(metres)).complex, "gpkg", { crs: "EPSG:4326" }), "invalid-argument", /property crs/);
  const { complex } = await load(metres, { sourceCrs: "EPSG:32632", crs: "EPSG:4326" });
  expect(complex.bounds().min[0]).toBeCloseTo(9, 9);
});

test("a floor plan in GeoJSON is not taken for degrees, and a drawing is taken to be where it is put", async () => {
  expect((await load(collection([feature("Polygon", [rectangle(0, 0, 10, 8)])]))).complex.properties()).toEqual({});
  expect((await load(place([20, 20]), { sourceCrs: null })).complex.properties()).toEqual({});
  const { complex, warnings } = await load(drawing([line(0, 0, 900, 900)]), { crs: "EPSG:25832" });
  expect([complex.bounds().max, warnings]).toEqual([[900, 900], [expect.stringMatching(/taken to be in EPSG:25832/)]]);
});
