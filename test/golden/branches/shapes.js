// Where the histories start. The corners lie on a small grid, so that cuts often pass through them and run along walls.

/** A ring from its coordinates in a row: x, y, x, y… */
export const ring = (...numbers) => numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]]));

const fill = (complex, value) => Array(complex.dimension).fill(value);
const padded = (complex, point) => fill(complex, 0).map((zero, axis) => point[axis] ?? zero);

/** A polygon, swept along every further axis. */
export function prism(complex, outline, ...holes) {
  const lift = (points) => points.map((point) => padded(complex, point));
  let cells = [complex.addPolygon(lift(outline), { holes: holes.map(lift) })];
  for (let axis = 2; axis < complex.dimension; axis++)
    cells = complex.extrude(cells, fill(complex, 0).fill(8, axis, axis + 1));
  return cells[0];
}

/** A cell, by default a box, with cavities, which `drawCavities` draws as cells and gives. */
export function hollow(complex, drawCavities, outer = complex.addBox(fill(complex, 0), fill(complex, 8))) {
  const solids = [outer, ...drawCavities()];
  const shells = solids.flatMap((solid) => complex.boundary(solid).map(({ cell }) => cell));
  complex.transact("Hollow out", () => {
    complex.addCell(shells);
    complex.remove(solids);
  });
}

/** A diamond in the plane, an octahedron in space: a cut can graze it at a corner or along an edge. */
function diamond(complex, HyperPlane, centre, radius) {
  const sketch = new complex.constructor({ dimension: complex.dimension });
  let cell = sketch.addBox(fill(complex, -1), fill(complex, 9));
  for (let signs = 0; signs < 2 ** complex.dimension; signs++) {
    const normal = centre.map((_, axis) => ((signs >> axis) & 1 ? -1 : 1));
    const offset = radius + normal.reduce((sum, x, axis) => sum + x * centre[axis], 0);
    const { below, above } = sketch.cut(new HyperPlane(normal, offset), { cells: [cell] });
    sketch.remove(above);
    cell = below[0];
  }
  const snapshot = sketch.toJSON();
  const renamed = new Map(snapshot.cells.map(({ id }, index) => [id, `${index}`]));
  const cells = snapshot.cells.map(({ id, dim, position, boundary }) => ({
    id: renamed.get(id),
    dim,
    position: position?.map(Math.round),
    boundary: boundary?.map(([facet, sign]) => [renamed.get(facet), sign]),
  }));
  return complex.insert({ ...snapshot, cells }).get(renamed.get(cell));
}

/** Boxes in a row that touch but share no cell, for a weld. */
function unwelded(complex) {
  for (const x of [0, 4, 4]) {
    const sketch = new complex.constructor({ dimension: complex.dimension });
    sketch.addBox(padded(complex, [x]), fill(complex, 4).fill(x + 4, 0, 1));
    for (const id of complex.insert(sketch.toJSON()).values())
      if (x && complex.dimOf(id) === 0 && complex.position(id)[1] === 0) complex.set(id, "use", 1);
  }
}

export const SHAPES = {
  box: (complex) => complex.addBox(fill(complex, 0), fill(complex, 8)),
  rooms: (complex) => [0, 2, 4].map((x) => complex.addBox(padded(complex, [x]), fill(complex, 4).fill(x + 2, 0, 1))),
  unwelded,
  comb: (complex) => prism(complex, ring(0, 0, 8, 0, 8, 8, 6, 8, 6, 2, 4, 4, 2, 2, 2, 8, 0, 8)),
  yards: (complex) =>
    prism(complex, ring(0, 0, 8, 0, 8, 8, 0, 8), ring(2, 2, 4, 4, 2, 6), ring(6, 2, 7, 4, 6, 6, 5, 4)),
  cavity: (complex) => hollow(complex, () => [complex.addBox(fill(complex, 2), fill(complex, 4))]),
  diamond: (complex, { HyperPlane }) => hollow(complex, () => [diamond(complex, HyperPlane, fill(complex, 4), 2)]),
};
