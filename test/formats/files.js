// Builds small files in every format, and looks at snapshots without the product's help.
import { expect } from "vitest";
import { GeoComplexError } from "../../core/base/errors.ts";
import { read } from "../../core/formats/index.ts";

export const bytesOf = (file) => (typeof file === "string" ? new TextEncoder().encode(file) : file);
export const textOf = (bytes) => new TextDecoder().decode(bytes);

/** Faces wound outward. */
export function box(min = [0, 0, 0], max = [1, 1, 1]) {
  const points = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) =>
    [0, 1, 2].map((axis) => (bits & (1 << axis) ? max : min)[axis]),
  );
  const faces = ["0231", "4576", "0154", "2673", "0462", "1375"].map((corners) => [...corners].map(Number));
  return { points, faces };
}

export const cube = (low, high) => box([low, low, low], [high, high, high]);
export const inverted = ({ points, faces }) => ({ points, faces: faces.map((face) => face.toReversed()) });
export const triangulated = ({ points, faces }) => ({
  points,
  faces: faces.flatMap((face) => face.slice(2).map((corner, k) => [face[0], face[k + 1], corner])),
});

export function together(...meshes) {
  const all = { points: [], faces: [] };
  for (const { points, faces } of meshes) {
    for (const face of faces) all.faces.push(face.map((corner) => corner + all.points.length));
    for (const point of points) all.points.push(point);
  }
  return all;
}

const lines = (...parts) => `${parts.flat().join("\n")}\n`;
const spaced = (rows) => rows.map((row) => row.join(" "));
const counted = (rows) => rows.map((row) => [row.length, ...row]);

export const off = ({ points, faces }, keyword = "OFF") =>
  lines(keyword, `${points.length} ${faces.length} 0`, spaced(points), spaced(counted(faces)));

export const obj = ({ points, faces }) =>
  lines(
    points.map((point) => `v ${point.join(" ")}`),
    faces.map((face) => `f ${face.map((corner) => corner + 1).join(" ")}`),
  );

export const stl = (mesh, name = "") =>
  lines(
    `solid ${name}`,
    triangulated(mesh).faces.flatMap((face) => [
      "facet normal 0 0 0",
      "outer loop",
      ...face.map((corner) => `vertex ${mesh.points[corner].join(" ")}`),
      "endloop",
      "endfacet",
    ]),
    `endsolid ${name}`,
  );

const plyHeader = ({ points, faces }, format) =>
  lines(
    ["ply", `format ${format} 1.0`, `element vertex ${points.length}`],
    [..."xyz"].map((axis) => `property float ${axis}`),
    [`element face ${faces.length}`, "property list uchar int vertex_indices", "end_header"],
  );

export const ply = (mesh) => plyHeader(mesh, "ascii") + lines(spaced(mesh.points), spaced(counted(mesh.faces)));

/** Text, then runs of numbers such as ["Int32", 8, 6, 0]. */
export function packed(text, littleEndian, runs) {
  const parts = runs.map(([type, ...values]) => {
    const size = Number(/\d+/.exec(type)[0]) / 8;
    const view = new DataView(new ArrayBuffer(size * values.length));
    values.forEach((value, k) => view[`set${type}`](size * k, value, littleEndian));
    return new Uint8Array(view.buffer);
  });
  return new Uint8Array(Buffer.concat([bytesOf(text), ...parts]));
}

export const binaryPly = (mesh, littleEndian = true) =>
  packed(plyHeader(mesh, `binary_${littleEndian ? "little" : "big"}_endian`), littleEndian, [
    ["Float32", ...mesh.points.flat()],
    ...mesh.faces.flatMap((face) => [
      ["Uint8", face.length],
      ["Int32", ...face],
    ]),
  ]);

export function binaryStl(mesh, header = "solid or so", bits = 0) {
  const { points, faces } = triangulated(mesh);
  const records = faces.flatMap((face) => [
    ["Float32", 0, 0, 0, ...face.flatMap((corner) => points[corner])],
    ["Uint16", bits],
  ]);
  return packed(header.padEnd(80), true, [["Uint32", faces.length], ...records]);
}

/** Geomview's layout, or with `littleEndian` that of OpenMesh. */
export const binaryOff = ({ points, faces }, littleEndian = false) =>
  packed("OFF BINARY\n", littleEndian, [
    ["Int32", points.length, faces.length, 0],
    ["Float32", ...points.flat()],
    ...faces.map((face) => ["Int32", face.length, ...face, ...(littleEndian ? [] : [0])]),
  ]);

/** A cube of side 2 in any dimension above 3, with its cell lists. Each cell is a word of -, + and * (free). */
export function hypercube(dimension) {
  let words = [""];
  for (let axis = 0; axis < dimension; axis++)
    words = words.flatMap((word) => [..."-+*"].map((letter) => word + letter));
  const levels = Array.from({ length: dimension }, (_, dim) =>
    words.filter((word) => word.split("*").length === dim + 1),
  );
  const ring = (word) =>
    ["--", "+-", "++", "-+"].map(([a, b]) => levels[0].indexOf(word.replace("*", a).replace("*", b)));
  const facets = (word, dim) =>
    [...word].flatMap((letter, k) =>
      letter === "*" ? [..."-+"].map((end) => levels[dim - 1].indexOf(word.slice(0, k) + end + word.slice(k + 1))) : [],
    );
  return lines(
    `${dimension}OFF`,
    [0, 2, 1, 3, 4, 5, 6]
      .slice(0, dimension)
      .map((dim) => levels[dim].length)
      .join(" "),
    spaced(levels[0].map((word) => [...word].map((letter) => `${letter}1`))),
    spaced(counted(levels[2].map(ring))),
    levels.slice(3).flatMap((level, k) => spaced(counted(level.map((word) => facets(word, k + 3))))),
  );
}

export const rectangle = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
  [x0, y0],
];
export const feature = (type, coordinates, properties = {}, more = {}) => ({
  type: "Feature",
  properties,
  geometry: { type, coordinates },
  ...more,
});
export const collection = (features, more = {}) =>
  JSON.stringify({ type: "FeatureCollection", ...more, features }, null, 1);

/** Throws unless every boundary is closed, and made of distinct, earlier cells of one dimension less. */
export function checkValid({ dimension, cells }) {
  const seen = new Map();
  for (const cell of cells) {
    const sums = new Map();
    for (const [id, sign] of cell.boundary ?? [])
      for (const [ridge, inner] of seen.get(id).boundary ?? [["", 1]])
        sums.set(ridge, (sums.get(ridge) ?? 0) + sign * inner);
    const isValid = cell.dim
      ? cell.boundary.length >= 2 &&
        new Set(cell.boundary.map(([id]) => id)).size === cell.boundary.length &&
        cell.boundary.every(([id]) => seen.get(id).dim === cell.dim - 1) &&
        ![...sums.values()].some(Boolean)
      : cell.position.length === dimension && cell.position.every(Number.isFinite);
    if (!isValid || seen.has(cell.id) || cell.dim > dimension) throw new Error(`Invalid cell ${JSON.stringify(cell)}`);
    seen.set(cell.id, cell);
  }
  return seen;
}

export const tripleProduct = (a, b, c) =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);

/** Reads a file. `sizes` are the signed areas of a plan's faces or the signed volumes of solids, in order of size. */
export function open(file, options) {
  const result = read(bytesOf(file), options);
  const { dimension, cells } = result.snapshot;
  const byId = checkValid(result.snapshot);
  const ofDim = (dim) => cells.filter((cell) => cell.dim === dim);
  const origin = cells[0]?.position;
  const sides = (face) =>
    face.boundary.map(([edge, sign]) =>
      byId
        .get(edge)
        .boundary.toSorted((a, b) => sign * (a[1] - b[1]))
        .map(([id]) => byId.get(id).position.map((x, axis) => x - origin[axis])),
    );
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const area = (face) => sum(sides(face).map(([a, b]) => (a[0] * b[1] - a[1] * b[0]) / 2));
  const cone = (face) => sum(sides(face).map(([a, b], _, [[apex]]) => tripleProduct(apex, a, b) / 6));
  const volume = (solid) => sum(solid.boundary.map(([face, sign]) => sign * cone(byId.get(face))));
  const sizes = dimension === 2 ? ofDim(2).map(area) : dimension === 3 ? ofDim(3).map(volume) : [];
  return {
    ...result,
    counts: Array.from({ length: dimension + 1 }, (_, dim) => ofDim(dim).length),
    sizes: sizes.map((size) => Number(size.toPrecision(7))).sort((a, b) => a - b),
    attributes: (dim) => ofDim(dim).map((cell) => cell.attributes),
  };
}

export function expectRefusal(file, code, message, options) {
  let error;
  try {
    read(bytesOf(file), options);
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(GeoComplexError);
  expect({ code: error.code, message: error.message }).toEqual({ code, message: expect.stringMatching(message) });
}
