// Tools for imprints and booleans.
import { create } from "./complexes.js";

/** A complex of boxes, each given as [min, max, attributes]. */
export function boxes(...list) {
  const complex = create(list[0][0].length);
  for (const [min, max, attributes = {}] of list) {
    const id = complex.addBox(min, max);
    for (const [key, value] of Object.entries(attributes)) complex.set(id, key, value);
  }
  return complex;
}

export const box = (min, max, attributes) => boxes([min, max, attributes]);

/** Points given as "x,y x,y …". */
export const points = (text) => text.split(" ").map((point) => point.split(",").map(Number));

export function polygon(ring, ...holes) {
  const outline = points(ring);
  const complex = create(outline[0].length);
  complex.addPolygon(outline, { holes: holes.map(points) });
  return complex;
}

/** Turns a whole complex about a point, in the plane of its first axis and another. */
export function turn(complex, axis, angle, centre) {
  const rows = centre.map((_, i) => centre.map((_, k) => Number(i === k)));
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  [rows[0][0], rows[0][axis], rows[axis][0], rows[axis][axis]] = [cosine, -sine, sine, cosine];
  const matrix = rows.map((row, i) => [...row, centre[i] - row.reduce((sum, x, k) => sum + x * centre[k], 0)]);
  complex.transform(complex.cells(0), matrix);
  return complex;
}

/** A box near the cube from 0 to 8. Half lie on the grid, where they meet walls exactly; the others are turned. */
export function randomTool(random, dimension) {
  const min = Array.from({ length: dimension }, () => random.int(7) - 1);
  const tool = box(
    min,
    min.map((x) => x + 2 + random.int(5)),
  );
  const centre = min.map(() => 3.5 + random());
  if (random() < 0.5) for (let axis = 1; axis < dimension; axis++) turn(tool, axis, 0.1 + random(), centre);
  return tool;
}
