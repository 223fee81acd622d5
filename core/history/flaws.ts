// The defects among the cells that contested edits shaped, whoever is to blame.
import { dot, minus, norm, type Vec } from "../fold/math/arithmetic.js";
import { toleranceAmong } from "../fold/math/flatland.js";
import { tangleIn } from "../fold/math/tangles.js";
import { areParallel } from "../fold/operations/shift.js";
import type { Cell } from "../fold/table/incidence.js";
import { NONE } from "../fold/table/pool.js";
import type { Table } from "../fold/table/table.js";
import { ascending, closure, star } from "../fold/table/walk.js";
import { courseOf } from "../queries/defects.js";
import { flatOf } from "../queries/flat.js";
import { interiorsMeet } from "../queries/overlap.js";
import type { Shapes } from "../queries/shapes.js";
import type { Contests } from "./contests.js";
import type { View } from "./views.js";

export interface Flaw {
  kind: "overlap" | "tangled" | "doubled" | "warped" | "slanted" | "sliver";
  cells: Cell[];
  /** All that `isIn` depends on, beside the cells and the view. */
  detail?: string;
  /** Whether an author could see it. Nothing if their view tells neither way. */
  isIn(view: View): boolean | undefined;
}

/** Walls that run within this part of their common length of each other are one border, drawn twice. */
const HAIR = 1 / 100;

export function flawsOf(contests: Contests, shapes: Shapes): Flaw[] {
  const { table, suspects } = contests;
  const shaped = ascending(star(table, suspects));
  const rooms = shaped.filter((cell) => table.dim(cell) > 0 && !table.boundsLiveCell(cell));
  const isWall = (cell: Cell): boolean =>
    table.dim(cell) > 0 &&
    (table.boundsLiveCell(cell)
      ? table.liveCofaces(cell).some((room) => !table.boundsLiveCell(room))
      : table.dim(cell) === 1);
  const walls = table.dimension > 1 ? shaped.filter(isWall) : [];
  const tolerance = shapes.tolerance();

  const single = (kind: Flaw["kind"], cells: readonly Cell[], test: (table: Table, cell: Cell) => unknown): Flaw[] =>
    cells
      .filter((cell) => test(table, cell))
      .map((cell) => ({ kind, cells: [cell], isIn: (view) => view.find(cell).some((each) => test(view.table, each)) }));
  const paired = (kind: Flaw["kind"], pairs: Cell[][], test: (shapes: Shapes, a: Cell, b: Cell) => boolean): Flaw[] =>
    pairs
      .filter(([a, b]) => test(shapes, a, b))
      .map((cells) => {
        const isIn = (view: View): boolean => {
          const [ours, theirs] = cells.map((cell) => view.find(cell));
          return ours.some((a) =>
            theirs.some((b) => (a === b ? !!tangleIn(view.table, a, tolerance) : test(view.shapes, a, b))),
          );
        };
        return { kind, cells, isIn };
      });
  const mayWarp = (cell: Cell): boolean => table.dim(cell) > 1 && table.dim(cell) < table.dimension;
  const wallPairs = nearPairs(shapes, walls, HAIR).filter(([, other]) => isWall(other));
  return [
    ...paired(
      "overlap",
      nearPairs(shapes, rooms, 0).filter(([, other]) => !table.boundsLiveCell(other)),
      interiorsMeet,
    ),
    ...single("tangled", rooms, (cells, room) => tangleIn(cells, room, tolerance)),
    ...paired(
      "doubled",
      wallPairs.filter((pair) => pair.some((wall) => table.boundsLiveCell(wall))),
      interiorsMeet,
    ),
    ...single("warped", shaped.filter(mayWarp), (cells, cell) => flatOf(cells, cell, tolerance).warped),
    ...(contests.hasMoves ? closure(table, rooms)[1].flatMap((edge) => slantOf(contests, edge, tolerance) ?? []) : []),
    ...paired("sliver", wallPairs, runsAHairApart),
  ];
}

/** Each cell with the others of its dimension whose boxes come within a part of its own size. No pair stands twice. */
function nearPairs(shapes: Shapes, cells: readonly Cell[], part: number): Cell[][] {
  const pairs = new Map<string, Cell[]>();
  for (const cell of cells) {
    const { min, max } = shapes.bounds(cell);
    const margin = part * norm(minus(max, min)) + shapes.toleranceAt([...min, ...max]);
    for (const other of shapes.search(min, max, shapes.table.dim(cell), margin)) {
      const key = `${Math.min(cell, other)} ${Math.max(cell, other)}`;
      if (other !== cell && !pairs.has(key)) pairs.set(key, [cell, other]);
    }
  }
  return [...pairs.values()];
}

function runsAHairApart({ table, tolerance }: Shapes, wall: Cell, other: Cell): boolean {
  const course = courseOf(table, wall, other, tolerance());
  return !!course && course.width > 0 && course.width <= HAIR * course.length;
}

/** From one end of an edge to the other, as they were before an operation. */
function armOf(table: Table, edge: Cell, before = Infinity): Vec {
  const { places } = table;
  const [a, b] = table.facets(edge).map((vertex) => {
    let place = table.place(vertex);
    while (places.mover(place) >= before && places.previous(place) !== NONE) place = places.previous(place);
    return places.point(place);
  });
  return minus(b, a);
}

/** An edge that has turned, or turned round, though nobody turned it. */
function slantOf({ table, firstOperation }: Contests, edge: Cell, least: number): Flaw | undefined {
  const tolerance = 4 * toleranceAmong(table, table.facets(edge), least);
  const hasTurned = (cells: Table, each: Cell): boolean => {
    const [then, now] = [armOf(cells, each, Math.max(firstOperation, cells.makerOf(each))), armOf(cells, each)];
    return !areParallel(then, now, tolerance) || dot(then, now) < 0;
  };
  const arm = armOf(table, edge);
  const isSquare = (end: Cell): boolean =>
    table.liveCofaces(end).every((other) => {
      const beside = armOf(table, other);
      return (
        areParallel(arm, beside, tolerance) ||
        Math.abs(dot(arm, beside)) <= tolerance * Math.max(norm(arm), norm(beside))
      );
    });
  // A cut or a drawing that met a move may have been born slanted.
  const isRecent = table.makerOf(edge) >= firstOperation;
  if (!hasTurned(table, edge) && (!isRecent || table.facets(edge).every(isSquare))) return undefined;

  const isReversed = areParallel(armOf(table, edge, firstOperation), arm, tolerance) && hasTurned(table, edge);
  const keepsLine = (view: View, each: Cell): boolean =>
    view.find(each).some((seen) => areParallel(armOf(view.table, seen), armOf(table, each), tolerance));
  const isIn = (view: View): boolean | undefined => {
    const seen = view.find(edge);
    // A cut that ends on a wall goes with that wall.
    const hosts = table
      .facets(edge)
      .flatMap((end) => (table.parent(end) !== NONE && table.dim(table.parent(end)) === 1 ? [table.parent(end)] : []));
    if ([...seen, ...hosts.flatMap((host) => view.find(host))].some((each) => hasTurned(view.table, each))) return true;
    if (!seen.length) return undefined;
    if (isReversed) return false;
    if (keepsLine(view, edge)) return true;
    // If no other edge of its rooms kept its line either, they were turned as a whole.
    const others = closure(table, ascending(star(table, [edge])))[1].filter((other) => other !== edge);
    return others.length > 0 && !others.some((other) => keepsLine(view, other));
  };
  return { kind: isReversed ? "tangled" : "slanted", cells: [edge], detail: `${arm} ${firstOperation}`, isIn };
}
