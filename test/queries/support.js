import { EditableGeoComplex, HyperPlane } from "../../core/index.js";
import { codeOf, create, U } from "../support/complexes.js";

export { codeOf, create, U };
export const fork = (complex, author = "bob") => EditableGeoComplex.load(complex.save(), { author });
export const fill = (length, value) =>
  Array.from({ length }, (_, i) => (typeof value === "function" ? value(i) : value));
export const sorted = (list) => [...list].sort();
export const rounded = (value) =>
  JSON.parse(JSON.stringify(value), (_, x) => (typeof x === "number" ? Math.round(x * 1e6) / 1e6 + 0 : x));
export const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
];

/** A polygon, swept from 0 to `height` along every further axis. */
export function prism(complex, outline, holes = [], height = 1) {
  const lift = (ring) => ring.map((point) => fill(complex.dimension, (axis) => point[axis] ?? 0));
  let cells = [complex.addPolygon(lift(outline), { holes: holes.map(lift) })];
  for (let axis = 2; axis < complex.dimension; axis++)
    cells = complex.extrude(
      cells,
      fill(complex.dimension, (i) => (i === axis ? height : 0)),
    );
  return cells[0];
}

/** A snapshot of faces, each a loop of indices into the points. With `solid`, they bound one. */
export function mesh(points, faces, { solid = false, tolerance } = {}) {
  const cells = points.map((position, i) => ({ id: `v${i}`, dim: 0, position }));
  const edges = new Set();
  const polygons = faces.map((loop, i) => {
    const boundary = loop.map((a, k) => {
      const b = loop[(k + 1) % loop.length];
      const [low, high] = a < b ? [a, b] : [b, a];
      const id = `e${low}-${high}`;
      if (edges.size < edges.add(id).size)
        cells.push({
          id,
          dim: 1,
          boundary: [
            [`v${low}`, -1],
            [`v${high}`, 1],
          ],
        });
      return [id, a < b ? 1 : -1];
    });
    return { id: `f${i}`, dim: 2, boundary };
  });
  const body = solid ? [{ id: "solid", dim: 3, boundary: polygons.map(({ id }) => [id, 1]) }] : [];
  return {
    format: "geocomplex",
    version: 1,
    dimension: points[0].length,
    tolerance,
    cells: cells.concat(polygons, body),
  };
}

/** `side` × `side` quadrilaterals. `vertex(i, j)` gives a corner's index, and so can glue the sheet to itself. */
export const quads = (side, vertex) =>
  fill(side * side, (k) => square(k % side, Math.floor(k / side), 1).map(([i, j]) => vertex(i, j)));

export const grid = (side) =>
  mesh(
    fill((side + 1) ** 2, (k) => [k % (side + 1), Math.floor(k / (side + 1))]),
    quads(side, (i, j) => i + j * (side + 1)),
  );

/** A torus of radii 2 and 1 around the z axis. With a `twist`, its faces are warped. */
export function torus(side, { twist = 0, ...options } = {}) {
  const points = fill(side * side, (k) => {
    const [u, v] = [k % side, Math.floor(k / side)].map((step) => (2 * Math.PI * step) / side);
    const [radius, angle] = [2 + Math.cos(v), u + twist * Math.sin(v)];
    return [radius * Math.cos(angle), radius * Math.sin(angle), Math.sin(v)];
  });
  return mesh(
    points,
    quads(side, (i, j) => (i % side) + (j % side) * side),
    options,
  );
}

export function randomPlane(random, through) {
  const normal = through.map(() => random() - 0.5);
  return new HyperPlane(
    normal,
    normal.reduce((sum, x, axis) => sum + x * through[axis], 0),
  );
}

/** Any kind of edit, anywhere in the box from 0 to 8. It may be refused. */
export function randomEdit(complex, random) {
  const n = complex.dimension;
  const any = (dim = random.int(n + 1)) => random.pick(complex.cells(dim));
  const nudge = () => fill(n, () => random() - 0.5);
  const corner = fill(n, () => random.int(7));
  const draw = () =>
    complex.addBox(
      corner,
      corner.map((x) => x + 1 + random.int(2)),
    );
  const room = any(n);
  if (!room) return codeOf(draw);
  const cut = () => complex.cut(randomPlane(random, complex.centroid(room)), { cells: [room] });
  return codeOf(
    random.pick([
      draw,
      cut,
      cut,
      () => complex.addVertex(corner),
      () => complex.addCell([any(0), any(0)]),
      () => complex.translate([any(0)], nudge()),
      () => complex.translate([room], nudge()),
      () => complex.join([room, random.pick(complex.neighbors(room)) ?? room]),
      () => complex.remove([any()]),
      () => (complex.remove([room]), complex.translate([any(0) ?? room], nudge()), complex.restore([room])),
      () => complex.extrude([any(n - 1)], nudge()),
      () => complex.set(any(), "use", random.int(3)),
      () => complex.weld(),
      () => complex.undo(),
      () => complex.undo(),
      () => complex.redo(),
      () =>
        complex.transact(
          "given up",
          () => (cut(), complex.locate(corner), complex.measure(room), complex.addVertex([])),
        ),
    ]),
  );
}
