// Whether the interiors of two cells meet, in any dimension.
//
// If they do, what they share has an edge, along which d − 1 of their facets meet. So both are sliced just beside a
// facet, the slices just beside another, and so on down to intervals on a line. A point where those overlap is then
// tested against the cells themselves: rounding in the slices cannot make neighbours overlap.
import { distance, dot, norm, type Coords } from "../geometry/vectors.js";
import { between, highest, sortedBy } from "../kernel/arithmetic.js";
import { Blades } from "../kernel/blades.js";
import { cellOf, signOf, type Cell } from "../table/incidence.js";
import { ascending, closure } from "../table/walk.js";
import { meets, toBounds } from "./box.js";
import { normalOf, offsetFrom, pointsOf } from "./flat.js";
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
  if (facets[0].point) {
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

/** The middle of each stretch that two sets of intervals on one line have in common. */
function commonMiddles(ends: Coords[][]): Coords[] {
  const all = ends.flatMap((points, owner) => points.map((point) => ({ point, owner })));
  const start = highest(all, ({ point }) => distance(point, all[0].point)).point;
  let inside = 0;
  return sortedBy(all, ({ point }) => distance(point, start)).flatMap(({ point, owner }, i, sorted) =>
    (inside ^= 1 << owner) === 3 && sorted[i + 1] ? [between(point, sorted[i + 1].point, 0.5)] : [],
  );
}

/** Whether two live cells of one dimension, 1 or more, lie in one affine space and overlap by more than the tolerance. */
export function interiorsMeet(shapes: Shapes, a: Cell, b: Cell): boolean {
  const { table } = shapes;
  const { dimension } = table;
  const dim = table.dim(a);
  const pair = [a, b];
  const [boxA, boxB] = pair.map((cell) => shapes.box(cell));
  const tolerance = shapes.toleranceAt([...boxA, ...boxB]);
  const common = boxA.map((x, i) => (i < dimension ? Math.max : Math.min)(x, boxB[i]));
  const { min, max } = toBounds(common);
  if (min.filter((x, axis) => max[axis] - x > tolerance / 2).length < dim || !meets(boxA, boxB, 0, tolerance))
    return false;

  const corners = pair.map((cell) => pointsOf(table, cell));
  const flat = highest([shapes.flat(a), shapes.flat(b)], (each) => each.basis.length);
  const holdsAll = (cell: Cell): boolean =>
    corners.every((points) => points.every((point) => norm(offsetFrom(shapes.flat(cell), point)) <= tolerance));
  if (pair.some((cell) => shapes.flat(cell).basis.length < dim) || (dim < dimension && !pair.some(holdsAll)))
    return false;

  // Two cells on one side of a facet that they share overlap there. Any other shared facet bounds no overlap.
  const signs = new Map(table.boundary(a).map((term) => [cellOf(term), signOf(term)]));
  const sharedTerms = table.boundary(b).filter((term) => signs.has(cellOf(term)));
  if (sharedTerms.length) {
    const blades = new Blades(table);
    const turn = Math.sign(dot(blades.of(a), blades.of(b)));
    if (sharedTerms.some((term) => signOf(term) * signs.get(cellOf(term))! === turn)) return true;
  }
  const shared = new Set(sharedTerms.map(cellOf));

  const heightOver = (facet: Cell): Height | undefined => {
    const { origin } = shapes.flat(facet);
    const normal = normalOf(shapes.flat(facet), flat);
    return normal && ((point) => point.reduce((sum, x, axis) => sum + (x - origin[axis]) * normal[axis], 0));
  };
  const separates = (facet: Cell, [first, second]: Coords[][]): boolean => {
    const height = heightOver(facet);
    const keepTo = (points: Coords[], side: number): boolean =>
      points.every((point) => side * height!(point) >= -tolerance);
    return !!height && [1, -1].some((side) => keepTo(first, side) && keepTo(second, -side));
  };
  const isDeepIn = (cell: Cell, point: Coords): boolean =>
    holders(shapes, cell, point, dim < dimension ? tolerance : tolerance / 2)[0] === cell;
  const isInBoth = (point: Coords): boolean => pair.every((cell) => isDeepIn(cell, point));
  const touch = (facet: Cell, other: Cell): boolean => meets(shapes.box(facet), shapes.box(other), 0, 2 * tolerance);

  if (shared.size && separates(cellOf(sharedTerms[0]), corners)) return false;
  // Where the boundaries never touch, one cell can only lie wholly inside the other.
  if (isInBoth(between(min, max, 0.5)) || isDeepIn(a, corners[1][0]) || isDeepIn(b, corners[0][0])) return true;
  const facets = pair.map((cell) =>
    table.facets(cell).filter((facet) => meets(common, shapes.box(facet), 0, tolerance)),
  );
  const walls = facets.flatMap((own, side) => {
    const others = new Set(facets[1 - side]);
    const around = (facet: Cell): Cell[] => {
      if (!isLarge(table, pair[1 - side])) return facets[1 - side];
      const { min, max } = shapes.bounds(facet);
      return shapes.search(min, max, dim - 1, tolerance).filter((other) => others.has(other));
    };
    return own.filter((facet) => !shared.has(facet) && around(facet).some((other) => touch(facet, other)));
  });

  const overlap = (slices: Slice[], points: Coords[][], walls: Cell[]): boolean => {
    if (slices[0].facets[0].point) return commonMiddles(points).some(isInBoth);
    if (walls.some((wall) => separates(wall, points))) return false;
    return walls.some((wall, index) =>
      [1.5, -1.5].some((offset) => {
        const height = heightOver(wall);
        const done = new Map<Slice, Slice | undefined>();
        const parts = slices.flatMap(
          (slice) => (height && sliced(slice, (at) => height(at) - offset * tolerance, done)) ?? [],
        );
        if (parts.length < 2) return false;
        const left = new Set(parts.flatMap((part) => part.facets.map(({ cell }) => cell)));
        // The first wall is one where the boundaries touch; the others may be any, and are taken in one order only.
        const next = slices[0] === whole.get(a) ? [...left] : walls.slice(index + 1);
        return overlap(
          parts,
          parts.map(cornersOf),
          next.filter((other) => other !== wall && left.has(other) && !shared.has(other) && touch(wall, other)),
        );
      }),
    );
  };
  const whole = new Map<Cell, Slice>();
  for (const cell of ascending(closure(table, pair))) {
    const point = table.dim(cell) ? undefined : table.position(cell);
    whole.set(cell, { cell, point, facets: table.facets(cell).map((facet) => whole.get(facet)!) });
  }
  return overlap([whole.get(a)!, whole.get(b)!], corners, walls);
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
