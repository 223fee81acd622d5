import type { Cells } from "../table/cells.js";
import { cellOf, signOf, type Cell, type Chain } from "../table/incidence.js";
import { cornerOf } from "../table/walk.js";
import { minus, type Vec } from "./arithmetic.js";

/** An oriented measure: a multivector, indexed by sets of axes as bits. Its norm is a length, an area, a volume… */
export type Blade = readonly number[];

/** Adds factor · vector ∧ blade to `into`. */
export function wedge(vector: Vec, blade: Blade, into = blade.map(() => 0), factor = 1): number[] {
  for (let axes = 0; axes < blade.length; axes++) {
    let part = blade[axes] * factor;
    if (!part) continue;
    for (let axis = 0; axis < vector.length; axis++) {
      if (axes & (1 << axis)) part = -part;
      else into[axes | (1 << axis)] += vector[axis] * part;
    }
  }
  return into;
}

/** The axes onto which the blade projects largest. */
export function mainAxes(blade: Blade): number[] {
  let main = 0;
  for (let axes = 1; axes < blade.length; axes++) if (Math.abs(blade[axes]) > Math.abs(blade[main])) main = axes;
  const axes: number[] = [];
  for (let axis = 0; main >> axis; axis++) if (main & (1 << axis)) axes.push(axis);
  return axes;
}

/** The blades of cells, by cones from a corner. Each operation takes a new one, so nothing a reader cached reaches the fold. */
export class Blades {
  private readonly known = new Map<Cell, Blade>();

  constructor(readonly table: Cells) {}

  of(cell: Cell): Blade {
    const dim = this.table.dim(cell);
    if (dim === 0) return this.zero().fill(1, 0, 1);
    if (dim < 3) return this.cone(this.table.boundary(cell));
    let blade = this.known.get(cell);
    if (!blade) this.known.set(cell, (blade = this.cone(this.table.boundary(cell))));
    return blade;
  }

  /** The blade of the region that a closed chain bounds. */
  cone(chain: Chain): Blade {
    const { table } = this;
    const blade = this.zero();
    const dim = table.dim(cellOf(chain[0])) + 1;
    const apex = cornerOf(table, cellOf(chain[0]));
    const origin = table.position(apex);
    for (const term of chain) {
      const corner = cornerOf(table, cellOf(term));
      if (corner === apex) continue;
      const arm = minus(table.position(corner), origin);
      if (dim > 1) wedge(arm, this.of(cellOf(term)), blade, signOf(term) / dim);
      else for (let axis = 0; axis < arm.length; axis++) blade[1 << axis] += signOf(term) * arm[axis];
    }
    return blade;
  }

  private zero(): number[] {
    const blade: number[] = [];
    for (let axes = 1 << this.table.dimension; axes > 0; axes--) blade.push(0);
    return blade;
  }
}
