// An overlap that is about as thin as the tolerance is wide enough to be found, but too thin to be cut off.
import { highest } from "../../base/collections.js";
import type { Cell } from "../../fold/table/incidence.js";
import { ascending, closure, verticesOf } from "../../fold/table/walk.js";
import { distance, type Coords } from "../../geometry/vectors.js";
import { interiorsMeet } from "../../queries/overlap.js";
import { footOn } from "../../queries/points.js";
import { move } from "../move.js";
import type { Mending } from "./mending.js";

/** The farthest that a corner is moved, in tolerances. */
const REACH = 4;

/** Moves the corners of one cell that are a hair from the other's boundary onto it, if that ends their overlap. */
export function snapHairlines(mending: Mending): void {
  const { draft, shapes } = mending;
  for (const { cells, at } of mending.flaws("overlap"))
    for (const [loser, winner] of [[cells[1], cells[0]], cells]) {
      const feet = interiorsMeet(shapes, loser, winner) ? feetOf(mending, loser, winner) : undefined;
      if (!feet?.size) continue;
      mending.attempt(() => {
        move(draft, [...feet.keys()], [...feet.values()]);
        mending.note("overlap", at, [loser], [winner]);
        return !interiorsMeet(shapes, loser, winner);
      });
    }
}

/** For the cell's own corners that are within reach of the other's boundary, the nearest points of that. */
function feetOf({ shapes, table }: Mending, cell: Cell, other: Cell): Map<Cell, Coords> {
  const rim = new Set(ascending(closure(table, table.facets(other))));
  const feet = new Map<Cell, Coords>();
  for (const corner of verticesOf(table, [cell])) {
    if (rim.has(corner)) continue;
    const point = table.position(corner);
    const reach = REACH * shapes.toleranceAt(point);
    const near = table.liveCounts
      .slice(0, table.dim(other))
      .flatMap((_, dim) => shapes.search(point, point, dim, reach))
      .flatMap((part) => (rim.has(part) ? [footOn(shapes, part, point, reach)] : []))
      .filter((foot) => foot !== undefined);
    if (near.length)
      feet.set(
        corner,
        highest(near, (foot) => -distance(foot, point)),
      );
  }
  return feet;
}
