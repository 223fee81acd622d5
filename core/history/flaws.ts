// The defects among the cells that contested edits shaped, whoever is to blame.
import { dot, minus, norm, type Vec } from "../fold/math/arithmetic.js";
import { Blades } from "../fold/math/blades.js";
import { toleranceAmong } from "../fold/math/flatland.js";
import { without } from "../fold/math/spans.js";
import { tangleIn } from "../fold/math/tangles.js";
import { carriedBy, isTranslation, matrixOf } from "../fold/operations/carriage.js";
import { smallStar } from "../fold/operations/footprints.js";
import { areParallel } from "../fold/operations/shift.js";
import type { Cell } from "../fold/table/incidence.js";
import { NONE } from "../fold/table/pool.js";
import { Trait, type Table } from "../fold/table/table.js";
import { ascending, closure, ofDim, star, verticesOf } from "../fold/table/walk.js";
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
  detail?(): string;
  /** Whether an author could see it. Nothing if their view tells neither way. */
  isIn(view: View): boolean | undefined;
}

/** Walls that run within this part of their common length of each other are one border, drawn twice. */
const HAIR = 1 / 100;
/** The sine of an angle at which walls surely part by more than that. */
const STEEP = 4 * HAIR;
/** How many turns of a whole room an author may have missed, before its walls count as slanted. */
const MAX_TURNS = 16;

export function flawsOf(contests: Contests, shapes: Shapes): Flaw[] {
  const { table, firstOperation } = contests;
  const touched = ascending(star(table, contests.suspects));
  const shaped = ascending(star(table, contests.displaced));
  const rooms = shaped.filter((cell) => table.dim(cell) > 0 && !table.boundsLiveCell(cell));
  const isWall = (cell: Cell): boolean =>
    table.dim(cell) > 0 &&
    (table.boundsLiveCell(cell)
      ? table.liveCofaces(cell).some((room) => !table.boundsLiveCell(room))
      : table.dim(cell) === 1);
  const wallPairs = (cells: readonly Cell[], margin: number): Cell[][] =>
    nearPairs(shapes, table.dimension > 1 ? cells.filter(isWall) : [], margin).filter(([, other]) => isWall(other));
  // A piece of an old wall is where that wall always was.
  const isNewOrMoved = (wall: Cell): boolean =>
    table.makerOf(table.uncut(wall)) >= firstOperation ||
    verticesOf(table, [wall]).some((vertex) => table.places.mover(table.place(vertex)) >= firstOperation);
  const borders = touched.filter((cell) => isWall(cell) && isNewOrMoved(cell));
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
  return [
    ...paired(
      "overlap",
      nearPairs(shapes, rooms, 0).filter(([, other]) => !table.boundsLiveCell(other)),
      interiorsMeet,
    ),
    ...single("tangled", rooms, (cells, room) => tangleIn(cells, room, tolerance)),
    ...paired(
      "doubled",
      wallPairs(shaped, 0).filter((pair) => pair.some((wall) => table.boundsLiveCell(wall))),
      interiorsMeet,
    ),
    ...single("warped", shaped.filter(mayWarp), (cells, cell) => flatOf(cells, cell, tolerance).warped),
    ...(contests.hasMoves ? ofDim(table, touched, 1).flatMap((edge) => slantOf(contests, edge, tolerance) ?? []) : []),
    ...paired(
      "sliver",
      wallPairs(borders, HAIR).filter(([a, b]) => table.uncut(a) !== table.uncut(b) && isNewOrMoved(b)),
      runsAHairApart,
    ),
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

function runsAHairApart(shapes: Shapes, wall: Cell, other: Cell): boolean {
  const { table, tolerance } = shapes;
  // Most walls that come near each other are nowhere near parallel, which is far quicker to see.
  const flat = shapes.flat(wall);
  if (shapes.flat(other).basis.some((axis) => norm(without(axis, flat.basis)) > STEEP)) return false;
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

export const roomsOf = (table: Table, cells: readonly Cell[]): Cell[] =>
  ascending(star(table, cells)).filter((cell) => !table.boundsLiveCell(cell));

const isMirrored = (view: View, table: Table, room: Cell): boolean =>
  view.find(room).some((seen) => dot(new Blades(view.table).of(seen), new Blades(table).of(room)) < 0);

/** The latest carries, from an operation on, that turned any of the vertices. Oldest first. */
function turnsOf(table: Table, vertices: readonly Cell[], first: number): number[] {
  const { places } = table;
  const turns = new Set<number>();
  for (const vertex of vertices)
    for (let place = table.place(vertex); place !== NONE; place = places.previous(place)) {
      const mover = places.mover(place);
      if (mover < first) break;
      if (table.hasTrait(mover, Trait.carries) && !isTranslation(matrixOf(table, mover))) turns.add(mover);
    }
  return [...turns].sort((a, b) => a - b).slice(-MAX_TURNS);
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
  const edgesAround = (): Cell[] => closure(table, smallStar(table, [edge]))[1];
  const turnsAround = (): number[] => turnsOf(table, verticesOf(table, edgesAround()), firstOperation);
  const detail = (): string =>
    `${firstOperation} ${turnsAround()} ${roomsOf(table, [edge])} ${edgesAround().map((each) => [each, table.facets(each), armOf(table, each)])}`;
  const keepsLine = (view: View, each: Cell): boolean =>
    view.find(each).some((seen) => areParallel(armOf(view.table, seen), armOf(table, each), tolerance));
  // The edge is as an author saw it, but for the turns of its rooms from some turn on.
  const wentAlong = (view: View, seen: Cell): boolean =>
    turnsAround().some((_, i, turns) => {
      const [a, b] = view.table.facets(seen).map((end) => carriedBy(table, turns.slice(i), view.table.position(end)));
      return areParallel(minus(b, a), arm, tolerance);
    });
  const isIn = (view: View): boolean | undefined => {
    const seen = view.find(edge);
    // A cut that ends on a wall goes with that wall.
    const hosts = table
      .facets(edge)
      .flatMap((end) => (table.parent(end) !== NONE && table.dim(table.parent(end)) === 1 ? [table.parent(end)] : []));
    if ([...seen, ...hosts.flatMap((host) => view.find(host))].some((each) => hasTurned(view.table, each))) return true;
    if (!seen.length) return undefined;
    // A step may well change sides. It is a defect only if a room has turned inside out with it.
    if (isReversed) return !roomsOf(table, [edge]).some((room) => isMirrored(view, table, room));
    if (keepsLine(view, edge) || seen.some((each) => wentAlong(view, each))) return true;
    // If no other edge of its rooms kept its line either, they were turned as a whole.
    const others = edgesAround().filter((other) => other !== edge);
    return others.length > 0 && !others.some((other) => keepsLine(view, other));
  };
  return { kind: isReversed ? "tangled" : "slanted", cells: [edge], detail, isIn };
}
