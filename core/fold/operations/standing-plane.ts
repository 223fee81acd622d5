// How a cut meets moves of version 2: it stays where it was drawn, unless its cell was carried away.
import { dot, minus } from "../math/arithmetic.js";
import { ABOVE, BELOW, distanceAt, type Plane } from "../math/sides.js";
import type { Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { leaves, ofDim, reach } from "../table/walk.js";
import { carriedBy, carriesOf, hasOlderMove, isTranslation, matrixOf } from "./carriage.js";
import type { Split } from "./split.js";
import type { Step } from "./step.js";
import { unseenMover } from "./straying.js";

export interface StandingPlane {
  enter(region: readonly Cell[]): void;
  /** A vertex's distance from the cut. */
  of(vertex: Cell): number;
  /** Lists the cells that have shrunk until the cut passes them by. For after the cut. */
  reportMisses(sideOf: (cell: Cell) => number): void;
}

/** Nothing if the distances that the author recorded must decide: after a move of version 1, or a turn of the whole cell. */
export function standingPlane(step: Step, split: Split, regions: readonly Cell[][]): StandingPlane | undefined {
  if (!step.isRecent) return undefined;
  const { table, source } = step;
  const top = split.cells.at(-1)?.dim;
  const targets = regions.flatMap((region, i) => (split.cells[i].dim === top ? [ofDim(table, region, top)] : []));
  const carried = new Map<Cell, Plane>();
  if (!source.sawAll) {
    if (hasOlderMove(step, regions.flat())) return undefined;
    for (const piece of targets.flat()) {
      const carries = carriesOf(step, piece);
      if (!carries.length) continue;
      if (!carries.every((carry) => isTranslation(matrixOf(table, carry)))) return undefined;
      const origin = split.normal.map(() => 0);
      const offset = split.offset + dot(split.normal, minus(carriedBy(table, carries, origin), origin));
      for (const vertex of reach(table, [piece])[0]) carried.set(vertex, { normal: split.normal, offset });
    }
  }
  return {
    enter() {},
    of: (vertex) => distanceAt(table, table.place(vertex), carried.get(vertex) ?? split, source.tolerance),
    reportMisses(sideOf) {
      for (const pieces of targets) {
        const sides = leaves(table, [...pieces]).map(sideOf);
        if (sides.includes(BELOW) && sides.includes(ABOVE)) continue;
        const mover = pieces.map((piece) => unseenMover(step, piece)).find((found) => found !== NONE);
        for (const piece of pieces) if (table.isLive(piece)) step.clash("missed", piece, mover);
      }
    },
  };
}
