// Small files in the trades' formats, and short ways to read them.
import { expect } from "vitest";
import { exportFile, importFile } from "../../../core/formats/index.ts";
import { EditableGeoComplex } from "../../../core/index.ts";
import { bytesOf, collection, feature, rectangle } from "../files.js";

/** The result of `importFile`, and its snapshot in a new document. */
export async function load(file, options) {
  const result = await importFile(bytesOf(file), options);
  const { dimension, tolerance } = result.snapshot;
  const complex = new EditableGeoComplex({ dimension, tolerance });
  complex.insert(result.snapshot);
  expect(complex.validate()).toEqual([]);
  return { ...result, complex };
}

export async function save(complex, format, options) {
  const warnings = [];
  const bytes = await exportFile(complex, format, { ...options, onWarning: (message) => warnings.push(message) });
  return { bytes, warnings };
}

export const again = async (complex, format, options) => load((await save(complex, format, options)).bytes);

export const refusal = (promise, code, message) =>
  expect(promise).rejects.toMatchObject({ name: "GeoComplexError", code, message: expect.stringMatching(message) });

export const total = (complex, ids) => ids.reduce((sum, id) => sum + complex.measure(id), 0);
export const sizes = (complex, dim) =>
  complex
    .cells(dim)
    .map((id) => Number(complex.measure(id).toFixed(6)))
    .sort((a, b) => a - b);

export const named = (name) => ({ crs: { type: "name", properties: { name } } });
export const plot = (x0, y0, x1, y1) => rectangle(500000 + x0, 5500000 + y0, 500000 + x1, 5500000 + y1);

/** Text that would break out of SQL, DXF or STEP if it were not escaped. */
export const HOSTILE = `Żó'"); DROP TABLE x;--\n0\nEOF \\U+0041 \\X2\\ %%d ^J 東😀`;

/** In UTM: a parcel of 1,100 m² with a hole, and one of 700 m² in two parts, of which the first is its neighbour. */
export const PARCELS = collection(
  [
    feature("Polygon", [plot(0, 0, 40, 30), plot(10, 10, 20, 20)], {
      owner: HOSTILE,
      lot: 7,
      share: 0.25,
      sold: true,
      since: "2001-02-03",
    }),
    feature("MultiPolygon", [[plot(40, 0, 60, 30)], [plot(70, 0, 80, 10)]], {
      owner: "Čeněk",
      lot: -8,
      share: 1e-9,
      sold: false,
      since: null,
    }),
  ],
  named("EPSG:25832"),
);

/** A hall of 60 m³ and a room of 36 m³ that share a wall, and on top a loft of 46 m³ with a shaft through it. */
export function house() {
  const complex = new EditableGeoComplex({ dimension: 3 });
  const label = (id, attributes) => Object.entries(attributes).forEach(([key, value]) => complex.set(id, key, value));
  label(complex.addBox([0, 0, 0], [5, 4, 3]), { name: "0.1", longName: HOSTILE, storey: "Ground", heated: true });
  label(complex.addBox([5, 0, 0], [8, 4, 3]), { name: 2, storey: "Ground", uses: ["work", { hours: 7.5 }] });
  const lifted = (ring) => ring.slice(0, -1).map(([x, y]) => [x, y, 4]);
  const floor = complex.addPolygon(lifted(rectangle(0, 0, 6, 4)), { holes: [lifted(rectangle(1, 1, 2, 2))] });
  label(complex.extrude([floor], [0, 0, 2])[0], { name: "loft", storey: "Upper" });
  return complex;
}

/** Each record is its type and then group codes and values, as in `["LINE", 10, 0, 20, 0, …]`. */
export function drawing(entities, blocks = [], header = []) {
  const section = (name, records, own = []) => [["SECTION", 2, name, ...own], ...records, ["ENDSEC"]];
  const records = [
    ...section("HEADER", [], header),
    ...section("BLOCKS", blocks),
    ...section("ENTITIES", entities),
    ["EOF"],
  ];
  return `${records.flatMap((record) => [0, ...record]).join("\n")}\n`;
}

export const line = (x0, y0, x1, y1, layer = "0") => ["LINE", 8, layer, 10, x0, 20, y0, 11, x1, 21, y1];
export const polyline = (points, flags = 1) => [
  "LWPOLYLINE",
  70,
  flags,
  ...points.flatMap(([x, y, bulge = 0]) => [10, x, 20, y, 42, bulge]),
];
export const block = (name, entities, base = [0, 0]) => [
  ["BLOCK", 2, name, 10, base[0], 20, base[1]],
  ...entities,
  ["ENDBLK"],
];

/** A glTF file whose mesh 0 is a tetrahedron of volume 1 along the axes, with its top at y = 3. */
export function gltf(nodes, more = {}) {
  const positions = Buffer.from(new Float32Array([0, 0, 0, 1, 0, 0, 0, 3, 0, 0, 0, 2]).buffer);
  const data = Buffer.concat([positions, Buffer.from([0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2])]);
  const json = {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes,
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 4, type: "VEC3" },
      { bufferView: 0, byteOffset: 48, componentType: 5121, count: 12, type: "SCALAR" },
    ],
    bufferViews: [{ buffer: 0, byteLength: data.length }],
    buffers: [{ byteLength: data.length, uri: `data:application/octet-stream;base64,${data.toString("base64")}` }],
    ...more,
  };
  return { text: JSON.stringify(json), data };
}
