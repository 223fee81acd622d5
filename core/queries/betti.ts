// Boundaries alone do not tell which loops around a cell with a tunnel it fills in: a ring swept into 4D and a hollow cube
// swept into 4D have the same boundary. So a copy of the complex is cut until no cell has a tunnel, as no convex one has.
import { cut } from "../edits/cut.js";
import { unloggedDraft } from "../edits/draft.js";
import { tableFromSnapshot } from "../edits/snapshot.js";
import { dot, type Coords } from "../geometry/vectors.js";
import { sortedBy } from "../kernel/arithmetic.js";
import { Ids } from "../table/ids.js";
import type { Cell } from "../table/incidence.js";
import type { Table } from "../table/table.js";
import { closure, type Levels } from "../table/walk.js";
import { snapshotOf } from "./contents.js";
import { flatOf, pointsOf, wallOf } from "./flat.js";
import { countGaps, homology } from "./homology.js";
import { Partition } from "./partition.js";
import { liveCells } from "./topology.js";

/** Cuts need not ever make a tangled or warped cell convex. After this many in a row, it counts as it is. */
const MOST_ROUNDS = 64;
const PLANES_TRIED = 16;

/** Whether the faces make a surface that touches itself nowhere: around each vertex they form one fan. */
function isSurface(table: Table, [vertices, edges, faces]: Levels): boolean {
  const ends = new Partition();
  let corners = 0;
  for (const face of faces) {
    const firstEnds = new Map<Cell, number>();
    for (const edge of table.facets(face))
      table.facets(edge).forEach((vertex, side) => {
        if (firstEnds.has(vertex)) ends.join(firstEnds.get(vertex)!, 2 * edge + side);
        else firstEnds.set(vertex, 2 * edge + side);
      });
    if (firstEnds.size !== table.boundary(face).length) return false;
    corners += firstEnds.size;
  }
  return corners === 2 * edges.length && corners - ends.joins === vertices.length;
}

/** Cuts the cell along one of its facets, the most evenly that a few tries find. Tells whether any cut worked. */
function cutAlongFacet(table: Table, tolerance: number, cell: Cell): boolean {
  const flat = flatOf(table, cell, tolerance);
  const points = pointsOf(table, cell);
  const planes: { normal: Coords; offset: number; smaller: number }[] = [];
  // Facets that follow each other are alike, so they are taken in a scattered order.
  for (const facet of sortedBy(table.facets(cell), (each) => Math.imul(each, 0x9e3779b1))) {
    const wall = wallOf(flat, flatOf(table, facet, tolerance));
    if (!wall) continue;
    const { normal, offset } = wall;
    const beyond = (side: number): number =>
      points.filter((point) => side * (dot(normal, point) - offset) > flat.tolerance).length;
    const smaller = Math.min(beyond(1), beyond(-1));
    if (smaller && planes.push({ normal, offset, smaller }) === PLANES_TRIED) break;
  }
  return sortedBy(planes, ({ smaller }) => -smaller).some((plane) => {
    cut(unloggedDraft(table, tolerance), plane, [cell]);
    return !table.isLive(cell);
  });
}

export function bettiNumbers(table: Table, tolerance: number, isCopy = false): number[] {
  const gaps = new Map<Cell, number>();
  const tunnels = new Map<Cell, number>();
  const sumOver = (levels: Levels, counts: Map<Cell, number>): number =>
    levels.slice(2).reduce((sum, cells) => cells.reduce((sum, cell) => sum + (counts.get(cell) ?? 0), sum), 0);

  /** Notes what the cell adds to the count, and tells whether it has to be cut. Its facets must have no tunnel. */
  const examine = (cell: Cell): boolean => {
    if (gaps.has(cell)) return false;
    const boundary = closure(table, table.facets(cell));
    gaps.set(cell, countGaps(table, boundary));
    const dim = table.dim(cell);
    const handles = dim > 2 ? homology(table, boundary, sumOver(boundary, gaps)).slice(1, dim - 1) : [];
    if (!handles.some(Boolean)) return false;
    if (table.dimension > 3 || !isSurface(table, boundary)) return true;
    // In 3D a solid fills in half of the loops on its surface, and nothing else can: they run around it.
    tunnels.set(cell, handles[0] / 2);
    return false;
  };

  for (let round = 0; ; round++) {
    const levels = table.liveCounts.map((_, dim) => liveCells(table, dim));
    let wasCut = false;
    for (let dim = 2; dim <= table.dimension && !wasCut; dim++)
      for (const cell of levels[dim].filter(examine)) {
        if (!isCopy)
          return bettiNumbers(tableFromSnapshot(snapshotOf(table, new Ids(table), tolerance)).table, tolerance, true);
        if (round < MOST_ROUNDS && cutAlongFacet(table, tolerance, cell)) wasCut = true;
      }
    if (wasCut) continue;
    const betti = homology(table, levels, sumOver(levels, gaps));
    betti[1] = Math.max(betti[1] - sumOver(levels, tunnels), 0);
    return betti;
  }
}
