// Whether the interiors of two cells meet, in any dimension.
//
// If they do, what they share has an edge, along which d − 1 of their facets meet. So both are sliced just beside a
// facet, the slices just beside another, and so on down to intervals on a line. A point where those overlap is then
// tested against the cells themselves: rounding in the slices cannot make neighbours overlap.
import { highest, sortedBy } from "../base/collections.js";
import { between } from "../fold/math/arithmetic.js";
import { Blades } from "../fold/math/blades.js";
import { centreOf } from "../fold/math/separate.js";
import { cellOf, signOf, type Cell } from "../fold/table/incidence.js";
import { distance, dot, norm, type Coords } from "../geometry/vectors.js";
import { emptyBox, meets, toBounds, type Box } from "./box.js";
import { normalOf, offsetFrom, pointsOf, type Flat } from "./flat.js";
import { holders, isLarge } from "./points.js";
import type { Shapes } from "./shapes.js";
import { liveCells } from "./topology.js";

/** What is left of a cell after some slicing. It may have fallen apart: one of dimension 1 has an even number of ends. */
interface Slice {
  cell: Cell;
  facets: Slice[];
  /** Only in dimension 0. */
  point?: Coords;
}

type Height = (point: Coords) => number;

/** The slice one dimension lower, where the height is zero. A facet that two slices share stays shared. */
function sliced(slice: Slice, height: Height, done: Map<Slice, Slice | undefined>): Slice | undefined {
  if (done.has(slice)) return done.get(slice);
  const { cell, facets } = slice;
  let result: Slice | undefined;
  if (facets[0]?.point) {
    const above = facets.filter(({ point }) => height(point!) > 0);
    const a = above[0]?.point;
    const b = above.length % 2 && facets.find(({ point }) => height(point!) <= 0)?.point;
    if (a && b) result = { cell, facets: [], point: between(a, b, height(a) / (height(a) - height(b))) };
  } else {
    const left = facets.flatMap((facet) => sliced(facet, height, done) ?? []);
    if (left.length) result = { cell, facets: left };
  }
  done.set(slice, result);
  return result;
}

function cornersOf(slice: Slice): Coords[] {
  let level = [slice];
  while (!level[0].point) level = [...new Set(level.flatMap(({ facets }) => facets))];
  return level.map(({ point }) => point!);
}

/** The middles between neighbours among points on one line: all, or those inside both of two sets of intervals. */
function middles(ends: Coords[][], inBoth: boolean): Coords[] {
  const all = ends.flatMap((points, owner) => points.map((point) => ({ point, owner })));
  const start = highest(all, ({ point }) => distance(point, all[0].point)).point;
  let inside = 0;
  return sortedBy(all, ({ point }) => distance(point, start)).flatMap(({ point, owner }, i, sorted) =>
    ((inside ^= 1 << owner) === 3 || !inBoth) && sorted[i + 1] ? [between(point, sorted[i + 1].point, 0.5)] : [],
  );
}

/** Two cells in one flat, and the search for a point inside both. */
class Pair {
  private readonly wholes = new Map<Cell, Slice>();
  /** Of a large cell only the facets near the first wall are sliced, which leaves the slices open. */
  private readonly isOpen: boolean;
  /** The last point that was tested. Once `overlaps` has said yes, it lies in both cells. */
  lastTested: Coords | undefined;

  constructor(
    private readonly shapes: Shapes,
    private readonly cells: Cell[],
    /** The facets that both have, with the cells on opposite sides. These bound no overlap. */
    private readonly shared: Set<Cell>,
    private readonly tolerance: number,
  ) {
    this.isOpen = cells.some((cell) => isLarge(shapes.table, cell));
  }

  /** `common` is what their boxes share, and `corners` are their vertices in lexical order. */
  overlaps(common: Box, corners: Coords[][]): boolean {
    const { shapes, cells, shared, tolerance } = this;
    const { table } = shapes;
    if (shared.size && this.separates([...shared][0], corners)) return false;
    // Where the boundaries never touch, one cell can only lie wholly inside the other.
    if (cells.some((cell, side) => this.isIn(cell, corners[1 - side][0], tolerance))) return true;
    const { min, max } = toBounds(common);
    if (this.isInBoth(between(min, max, 0.5))) return true;

    const facets = cells.map(
      (cell) => new Set(table.facets(cell).filter((facet) => meets(common, shapes.box(facet), 0, tolerance))),
    );
    const facetsAt = (wall: Cell, side: number): Cell[] => {
      if (!this.isOpen) return [...facets[side]].filter((facet) => this.touch(wall, facet));
      const { min, max } = shapes.bounds(wall);
      return shapes.search(min, max, table.dim(wall), 2 * tolerance).filter((facet) => facets[side].has(facet));
    };
    const walls = facets.flatMap((own, side) =>
      [...own].filter((facet) => !shared.has(facet) && facetsAt(facet, 1 - side).length),
    );
    const slicesAt = (wall: Cell): Slice[] =>
      cells.map((cell, side) => ({ cell, facets: facetsAt(wall, side).map((facet) => this.whole(facet)) }));
    if (table.dim(cells[0]) === 1) return middles(corners, true).some((point) => this.isInBoth(point));
    if (this.isOpen) return walls.some((wall) => this.overlapBeside(wall, slicesAt(wall)));
    const wholes = cells.map((cell) => this.whole(cell));
    return (
      !walls.some((wall) => this.separates(wall, corners)) && walls.some((wall) => this.overlapBeside(wall, wholes))
    );
  }

  /** The first wall is one where the boundaries touch. The `later` ones may be any, and are taken in one order only. */
  private overlapBeside(wall: Cell, slices: Slice[], later?: Cell[]): boolean {
    const { isOpen, tolerance } = this;
    const height = this.heightOver(wall);
    return [1.5, -1.5].some((offset) => {
      if (!height) return false;
      const done = new Map<Slice, Slice | undefined>();
      const parts = slices.flatMap((slice) => sliced(slice, (at) => height(at) - offset * tolerance, done) ?? []);
      if (parts.length < (isOpen ? 1 : 2)) return false;
      const corners = parts.map(cornersOf);
      if (parts[0].facets[0].point) return middles(corners, !isOpen).some((point) => this.isInBoth(point));
      const left = new Set(parts.flatMap((part) => part.facets.map(({ cell }) => cell)));
      const walls = (later ?? [...left]).filter(
        (next) => next !== wall && left.has(next) && !this.shared.has(next) && this.touch(wall, next),
      );
      if (!isOpen && walls.some((next) => this.separates(next, corners))) return false;
      return walls.some((next, index) => this.overlapBeside(next, parts, walls.slice(index + 1)));
    });
  }

  private whole(cell: Cell): Slice {
    const { table } = this.shapes;
    if (!this.wholes.has(cell)) {
      const point = table.dim(cell) ? undefined : table.position(cell);
      this.wholes.set(cell, { cell, point, facets: table.facets(cell).map((facet) => this.whole(facet)) });
    }
    return this.wholes.get(cell)!;
  }

  private heightOver(facet: Cell): Height | undefined {
    const flat = this.shapes.flat(facet);
    const normal = normalOf(flat, this.shapes.flat(this.cells[0]));
    return normal && ((point) => point.reduce((sum, x, axis) => sum + (x - flat.origin[axis]) * normal[axis], 0));
  }

  private separates(facet: Cell, [first, second]: Coords[][]): boolean {
    const height = this.heightOver(facet);
    const keepTo = (points: Coords[], side: number): boolean =>
      points.every((point) => side * height!(point) >= -this.tolerance);
    return !!height && [1, -1].some((side) => keepTo(first, side) && keepTo(second, -side));
  }

  private touch(facet: Cell, other: Cell): boolean {
    return meets(this.shapes.box(facet), this.shapes.box(other), 0, 2 * this.tolerance);
  }

  /** Inside the cell, and farther than `clearance` from its boundary. */
  private isIn(cell: Cell, point: Coords, clearance: number): boolean {
    this.lastTested = point;
    return holders(this.shapes, cell, point, clearance)[0] === cell;
  }

  /** The middle of an overlap as wide as the tolerance has half of it to spare; but the flats may be that far apart too. */
  private isInBoth(point: Coords): boolean {
    const fillsSpace = this.shapes.table.dim(this.cells[0]) === point.length;
    return this.cells.every((cell) => this.isIn(cell, point, fillsSpace ? this.tolerance / 2 : this.tolerance));
  }
}

/** Whether two live cells of one dimension, 1 or more, lie in one affine space and overlap by more than the tolerance. */
export const interiorsMeet = (shapes: Shapes, a: Cell, b: Cell): boolean => pointInBoth(shapes, a, b) !== undefined;

/** A point of the overlap, perhaps on its rim, if the interiors meet. */
export function pointInBoth(shapes: Shapes, a: Cell, b: Cell): Coords | undefined {
  const { table } = shapes;
  const { dimension } = table;
  const dim = table.dim(a);
  const boxA = shapes.box(a);
  const boxB = shapes.box(b);
  const tolerance = Math.max(shapes.toleranceAt(boxA), shapes.toleranceAt(boxB));
  // Most neighbours end here: what their boxes share is too thin to hold a cell of their dimension.
  const common = emptyBox(dimension);
  let wideAxes = 0;
  for (let low = 0, high = dimension; low < dimension; low++, high++) {
    common[low] = Math.max(boxA[low], boxB[low]);
    common[high] = Math.min(boxA[high], boxB[high]);
    if (common[high] - common[low] > tolerance / 2) wideAxes++;
  }
  if (wideAxes < dim || !meets(boxA, boxB, 0, tolerance)) return undefined;

  const corners = [pointsOf(table, a), pointsOf(table, b)];
  const flats = [shapes.flat(a), shapes.flat(b)];
  const holdsBoth = (flat: Flat): boolean =>
    corners.every((points) => points.every((point) => norm(offsetFrom(flat, point)) <= tolerance));
  if (flats.some(({ basis }) => basis.length < dim) || (dim < dimension && !flats.some(holdsBoth))) return undefined;

  // Two cells on one side of a facet that they share overlap there.
  const signs = new Map(table.boundary(a).map((term) => [cellOf(term), signOf(term)]));
  const shared = table.boundary(b).filter((term) => signs.has(cellOf(term)));
  if (shared.length) {
    const blades = new Blades(table);
    const turn = Math.sign(dot(blades.of(a), blades.of(b)));
    const wall = shared.find((term) => signOf(term) * signs.get(cellOf(term))! === turn);
    if (wall !== undefined) return centreOf(table, cellOf(wall));
  }
  const pair = new Pair(shapes, [a, b], new Set(shared.map(cellOf)), tolerance);
  return pair.overlaps(common, corners) ? pair.lastTested : undefined;
}

/** The pairs of full-dimensional cells whose interiors meet. */
export function overlaps(shapes: Shapes): [Cell, Cell][] {
  const { table } = shapes;
  return liveCells(table, table.dimension).flatMap((cell) => {
    const { min, max } = shapes.bounds(cell);
    return shapes
      .search(min, max, table.dimension, -shapes.tolerance() / 2)
      .filter((other) => other > cell && interiorsMeet(shapes, cell, other))
      .map((other): [Cell, Cell] => [cell, other]);
  });
}
