// The inputs, as snapshots.
import { seeded } from "../../test/support/random.js";

const snapshot = (dimension, cells) => ({ format: "geocomplex", version: 1, dimension, cells });
const edge = (id, from, to) => ({
  id,
  dim: 1,
  boundary: [
    [from, -1],
    [to, 1],
  ],
});

/** N × N unit squares as a full complex: (2N + 1)² cells. The face `f${y * N + x}` has its lowest corner at (x, y). */
export function grid(n) {
  const cells = [];
  const vertex = (x, y) => `v${y * (n + 1) + x}`;
  const [across, up] = [(x, y) => `h${y * n + x}`, (x, y) => `u${y * (n + 1) + x}`];
  const each = (width, height, make) => {
    for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) cells.push(make(x, y));
  };
  each(n + 1, n + 1, (x, y) => ({ id: vertex(x, y), dim: 0, position: [x, y] }));
  each(n, n + 1, (x, y) => edge(across(x, y), vertex(x, y), vertex(x + 1, y)));
  each(n + 1, n, (x, y) => edge(up(x, y), vertex(x, y), vertex(x, y + 1)));
  each(n, n, (x, y) => ({
    id: `f${y * n + x}`,
    dim: 2,
    boundary: [
      [across(x, y), 1],
      [up(x + 1, y), 1],
      [across(x, y + 1), -1],
      [up(x, y), -1],
    ],
  }));
  return snapshot(2, cells);
}

/** Different squares of the grid, each with a line that cuts it in two. */
export function cutsOf(n, count, seed) {
  const random = seeded(seed);
  const squares = new Set();
  while (squares.size < count) squares.add(random.int(n * n));
  return [...squares].map((square) => {
    const [x, y, axis] = [square % n, Math.floor(square / n), random.int(2)];
    return { square, x, y, normal: [1 - axis, axis], offset: (axis ? y : x) + 0.2 + 0.6 * random() };
  });
}

/** A torus of 2 × around × across triangles. The coordinates are exact in single precision, which the peer reads. */
export function torusMesh(around, across) {
  const [points, triangles] = [[], []];
  const at = (i, j) => (i % around) * across + (j % across);
  for (let i = 0; i < around; i++)
    for (let j = 0; j < across; j++) {
      const [u, v] = [(2 * Math.PI * i) / around, (2 * Math.PI * j) / across];
      points.push([(3 + Math.cos(v)) * Math.cos(u), (3 + Math.cos(v)) * Math.sin(u), Math.sin(v)].map(Math.fround));
      triangles.push([at(i, j), at(i + 1, j), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i, j + 1)]);
    }
  return { points, triangles };
}

export function solidOf({ points, triangles }) {
  const edges = new Map();
  const side = (a, b) => {
    const id = `e${Math.min(a, b)}-${Math.max(a, b)}`;
    edges.set(id, edge(id, `v${Math.min(a, b)}`, `v${Math.max(a, b)}`));
    return [id, a < b ? 1 : -1];
  };
  const faces = triangles.map(([a, b, c], i) => ({
    id: `f${i}`,
    dim: 2,
    boundary: [side(a, b), side(b, c), side(c, a)],
  }));
  const vertices = points.map((position, i) => ({ id: `v${i}`, dim: 0, position }));
  return snapshot(3, [
    ...vertices,
    ...edges.values(),
    ...faces,
    { id: "solid", dim: 3, boundary: faces.map(({ id }) => [id, 1]) },
  ]);
}
