// Whether a closed chain winds around a point, in any dimension, in time linear in its closure.
//
// With the point at the origin, a cell of dimension k is *pierced* where its first k coordinates are zero. Its facets' piercings
// lie on a line along the next axis; the signs of those on the positive side add up to how often the cell is pierced, and
// the nearest on each side tell where. Every cell answers once for all its cofaces, so rounding cannot open a gap between them.
import type { Cells } from "../table/cells.js";
import { cellOf, signOf, type Cell, type Chain } from "../table/incidence.js";
import { between, type Vec } from "./arithmetic.js";

interface Piercing {
  count: number;
  at: Vec;
}

/** Space is sheared by irrational steps, so that the lines above miss the corners of shapes drawn on a grid. */
export const SHEAR = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43].map((prime) => Math.sqrt(prime) / 7);

/** Seen along `axes`, which are as many as the enclosed region has dimensions. A point on the chain may count as either. */
export function encloses(table: Cells, chain: Chain, point: Vec, axes: readonly number[]): boolean {
  if (axes.length !== table.dim(cellOf(chain[0])) + 1) return false;
  const known = new Map<Cell, Piercing | undefined>();

  const sheared = (vertex: Cell): number[] => {
    const { data, stride } = table.places;
    const start = table.place(vertex) * stride;
    const at = axes.map((axis) => data[start + axis] - point[axis]);
    for (let i = 0; i < at.length; i++) for (let j = i + 1; j < at.length; j++) at[i] += SHEAR[i + j] * at[j];
    return at;
  };

  const pierceInside = (boundary: Chain, axis: number): Piercing | undefined => {
    let count = 0;
    let before: Vec | undefined, after: Vec | undefined;
    for (const term of boundary) {
      const piercing = pierce(cellOf(term), axis);
      if (!piercing) continue;
      const { at } = piercing;
      if (at[axis] > 0) {
        count += signOf(term) * piercing.count;
        if (!after || at[axis] < after[axis]) after = at;
      } else if (!before || at[axis] > before[axis]) before = at;
    }
    if (!count || !before || !after) return undefined;
    return { count, at: between(before, after, before[axis] / (before[axis] - after[axis])) };
  };

  const pierce = (cell: Cell, dim: number): Piercing | undefined => {
    if (dim === 0) return { count: 1, at: sheared(cell) };
    if (dim === 1 || dim === axes.length - 1) return pierceInside(table.boundary(cell), dim - 1);
    if (!known.has(cell)) known.set(cell, pierceInside(table.boundary(cell), dim - 1));
    return known.get(cell);
  };

  return pierceInside(chain, axes.length - 1) !== undefined;
}
