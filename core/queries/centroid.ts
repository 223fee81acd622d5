import { Blades, wedge } from "../fold/math/blades.js";
import { cellOf, signOf, type Cell } from "../fold/table/incidence.js";
import type { Table } from "../fold/table/table.js";
import { ascending, closure, cornerOf } from "../fold/table/walk.js";
import { addScaled, dot, scale, sub, type Coords } from "../geometry/vectors.js";

/** The centre of mass, from the signed cones over the facets. A cell without extent gets the mean of its facets'. */
export function centroid(table: Table, cell: Cell): number[] {
  const blades = new Blades(table);
  // Relative to a corner, so that far-off coordinates lose no digits.
  const origin = table.position(cornerOf(table, cell));
  const centres = new Map<Cell, Coords>();
  for (const part of ascending(closure(table, [cell]))) {
    const dim = table.dim(part);
    const apex = sub(table.position(cornerOf(table, part)), origin);
    const whole = blades.of(part);
    const size = whole.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    const direction = scale(whole, 1 / size);
    const boundary = table.boundary(part);
    let [moment, mean, total, gross] = [scale(apex, 0), scale(apex, 0), 0, 0];
    for (const term of boundary) {
      const arm = sub(centres.get(cellOf(term))!, apex);
      const weight = signOf(term) * dot(wedge(arm, blades.of(cellOf(term))), direction);
      moment = addScaled(moment, (weight * dim) / (dim + 1), arm);
      mean = addScaled(mean, 1 / boundary.length, arm);
      total += weight;
      gross += Math.abs(weight);
    }
    centres.set(part, total > gross * 1e-12 ? addScaled(apex, 1 / total, moment) : addScaled(apex, 1, mean));
  }
  return addScaled(origin, 1, centres.get(cell)!);
}
