import { codeOf, create } from "../support/complexes.js";

export { codeOf, create };

export const rectangle = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

/** The measure of the parts of an intersection that have this dimension. */
export const measureOf = (geometry, dim) =>
  (geometry?.parts ?? (geometry ? [geometry] : []))
    .filter((part) => part.dim() === dim)
    .reduce((sum, part) => sum + part.complex.measure(part.id), 0);

export const totalOf = (complex, dim) => complex.cells(dim).reduce((sum, id) => sum + complex.measure(id), 0);

/** Unit boxes grown at random in a small grid, apart and joined into one cell, which may have holes and touch itself. */
export function blob(random, dimension, count, shift = 0) {
  const corners = new Map([[`${Array(dimension).fill(1)}`, Array(dimension).fill(1)]]);
  while (corners.size < count) {
    const corner = [...random.pick([...corners.values()])];
    corner[random.int(dimension)] += random.pick([-1, 1]);
    if (corner.every((x) => x >= 0 && x < (dimension > 2 ? 3 : 4))) corners.set(`${corner}`, corner);
  }
  const boxes = create(dimension);
  for (const corner of corners.values())
    boxes.addBox(
      corner.map((x) => x + shift),
      corner.map((x) => x + shift + 1),
    );
  const joined = boxes.fork();
  const cell = joined.geometry(joined.join(joined.cells(dimension)));
  return { boxes, joined, cell, corners: [...corners.values()].map((corner) => corner.map((x) => x + shift)) };
}
