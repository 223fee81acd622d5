// Which cells hold a point, and which is nearest to it.
import { addScaled, combine, distance, dot, sub, type Coords } from "../geometry/vectors.js";
import { AffineFrame, highest } from "../kernel/arithmetic.js";
import { encloses, SHEAR } from "../kernel/enclosure.js";
import { cellOf, signOf, termOf, type Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import type { Table } from "../table/table.js";
import { ascending, closure } from "../table/walk.js";
import { boxAround, crossedBy, distanceFrom, meets, type BoxQuery } from "./box.js";
import { MAXIMAL } from "./cell-index.js";
import { offsetFrom, simplicesOf } from "./flat.js";
import { byRow, type Shapes } from "./shapes.js";

/** Whether the cell has so many facets that the index finds those at some place sooner than a walk over them all. */
export function isLarge(table: Table, cell: Cell): boolean {
  let link = table.dim(cell) > 1 ? table.firstFacet(cell) : NONE;
  for (let count = 0; count < 100 && link !== NONE; count++) link = table.nextFacet(link);
  return link !== NONE;
}

/** The cell's closure, lowest dimension first. Cells whose boxes fail the test may be left out. */
export function partsOf(shapes: Shapes, cell: Cell, passes: BoxQuery<boolean>): Cell[] {
  const { table } = shapes;
  if (!isLarge(table, cell)) return ascending(closure(table, [cell]));
  const parts = new Set([cell]);
  for (let dim = table.dim(cell) - 1; dim >= 0; dim--)
    for (const part of shapes.tree(dim).find(passes))
      if (table.liveCofaces(part).some((coface) => parts.has(coface))) parts.add(part);
  return [...parts].reverse();
}

const nearestOf = (points: Coords[], point: Coords): Coords => highest(points, (each) => -distance(each, point));

export function nearestInSimplex(simplex: readonly Coords[], point: Coords): Coords {
  const frame = new AffineFrame(simplex, 0, simplex.length - 1);
  const corners = frame.corners.map((index) => simplex[index]);
  const weights = frame.weights(point);
  const sides = corners.filter((_, i) => weights[i] < 0).map((left) => corners.filter((corner) => corner !== left));
  const spokes = corners.map((corner) => sub(corner, corners[0]));
  if (!sides.length) return combine(corners[0], weights, spokes);
  return nearestOf(
    sides.map((side) => nearestInSimplex(side, point)),
    point,
  );
}

export const sheetsOf = (table: Table, cell: Cell): Coords[][] =>
  simplicesOf(table, cell).map((corners) => corners.map((vertex) => table.position(vertex)));

/** Whether a point of the cell's own space is inside its boundary. On the boundary the answer may be either. */
export function isInside(shapes: Shapes, cell: Cell, point: Coords): boolean {
  const { table } = shapes;
  const { dimension } = table;
  if (table.dim(cell) < dimension) return encloses(table, table.boundary(cell), point, shapes.flat(cell).axes);
  const axes = point.map((_, axis) => axis);
  if (!isLarge(table, cell)) return encloses(table, table.boundary(cell), point, axes);
  // `encloses` counts crossings on one sheared line through the point, so it needs only the facets along that line.
  const direction = axes.map((axis) => Number(axis === dimension - 1));
  for (let i = dimension - 2; i >= 0; i--)
    for (let j = i + 1; j < dimension; j++) direction[i] -= SHEAR[i + j] * direction[j];
  const chain = shapes
    .tree(dimension - 1)
    .find(crossedBy({ origin: point, direction }, shapes.toleranceAt(shapes.box(cell))))
    .flatMap((facet) =>
      table.coboundary(facet).flatMap((term) => (cellOf(term) === cell ? termOf(facet, signOf(term)) : [])),
    );
  return chain.length > 0 && encloses(table, chain, point, axes);
}

/** The point of the cell's interior that is nearest to the given one, if there is one and it is `within` reach. */
export function footOn(shapes: Shapes, cell: Cell, point: Coords, within: number): Coords | undefined {
  const { table } = shapes;
  const dim = table.dim(cell);
  let foot = point;
  if (dim === 0) foot = table.position(cell);
  else if (dim === 1) {
    const link = table.firstFacet(cell);
    const start = table.position(cellOf(table.term(link)));
    const run = sub(table.position(cellOf(table.term(table.nextFacet(link)))), start);
    const share = dot(sub(point, start), run) / dot(run, run);
    if (!(share > 0 && share < 1)) return undefined;
    foot = addScaled(start, share, run);
  } else if (dim < table.dimension) {
    const flat = shapes.flat(cell);
    foot = flat.warped
      ? nearestOf(
          sheetsOf(table, cell).map((sheet) => nearestInSimplex(sheet, point)),
          point,
        )
      : sub(point, offsetFrom(flat, point));
  }
  return distance(foot, point) <= within && (dim < 2 || isInside(shapes, cell, foot)) ? foot : undefined;
}

/** The cells of the closure whose relative interior holds the point. A point near a cell's boundary belongs to that. */
export function holders(shapes: Shapes, cell: Cell, point: Coords, tolerance: number): Cell[] {
  const { table } = shapes;
  const box = boxAround(point, point, tolerance);
  const found: Cell[] = [];
  const touched = new Set<Cell>();
  for (const part of partsOf(shapes, cell, (boxes, at) => meets(box, boxes, at))) {
    if (found.length && table.facets(part).some((facet) => touched.has(facet))) touched.add(part);
    else if ((part === cell || meets(box, shapes.box(part))) && footOn(shapes, part, point, tolerance)) {
      found.push(part);
      touched.add(part);
    }
  }
  return found;
}

/** Whether the closed cell holds the point. */
export function contains(shapes: Shapes, cell: Cell, point: Coords): boolean {
  const box = shapes.box(cell);
  const tolerance = shapes.toleranceAt(box);
  return meets(boxAround(point, point, tolerance), box) && holders(shapes, cell, point, tolerance).length > 0;
}

export function locate(shapes: Shapes, point: Coords): Cell[] {
  const { table } = shapes;
  const tolerance = shapes.toleranceAt(point);
  const found = new Set<Cell>();
  for (const cell of shapes.search(point, point, MAXIMAL, tolerance))
    for (const holder of holders(shapes, cell, point, tolerance)) found.add(holder);
  return [...found].sort((a, b) => table.dim(a) - table.dim(b) || byRow(a, b));
}

export interface Near {
  cell: Cell;
  point: Coords;
  distance: number;
}

/** Of equally near cells, the one of the lowest dimension, and then the oldest. */
export function nearest(shapes: Shapes, point: Coords, within: number, only?: number): Near | undefined {
  const { table } = shapes;
  const away = distanceFrom(point);
  let best: Near | undefined;
  for (let dim = only ?? 0; dim <= (only ?? table.dimension); dim++) {
    let reach = best ? best.distance - shapes.toleranceAt(point) : within;
    shapes.tree(dim).approach(away, reach, (cell) => {
      // Where every dimension is searched, a cell's boundary has had its turn.
      const parts = only === undefined ? [cell] : partsOf(shapes, cell, (boxes, at) => away(boxes, at) <= reach);
      for (const part of parts.reverse()) {
        const foot = footOn(shapes, part, point, reach);
        if (!foot || (best?.distance === distance(foot, point) && best.cell <= cell)) continue;
        best = { cell, point: foot, distance: (reach = distance(foot, point)) };
      }
      return reach;
    });
  }
  return best;
}
