// Shapes that are made of other shapes.
import { refuse } from "../base/errors.js";
import { MAX_CELLS } from "../base/limits.js";
import type { Coordinates, Sign, Snapshot, SnapshotCell } from "../base/types.js";
import { tableFromSnapshot } from "../edits/snapshot.js";
import { AffineFrame } from "../fold/math/arithmetic.js";
import { cellOf, signOf, type Cell } from "../fold/table/incidence.js";
import { magnitudeOf, toleranceAt } from "../fold/table/places.js";
import type { Table } from "../fold/table/table.js";
import { verticesOf } from "../fold/table/walk.js";
import { attributesOf } from "../queries/attributes.js";
import { liveCells } from "../queries/topology.js";
import { checkDimension, snapshotWith, toPointList } from "./snapshots.js";

type Facets = [id: string, sign: Sign][];

/** The cell's boundary, under other ids and with every sign multiplied. */
const facetsOf = (table: Table, cell: Cell, idOf: (facet: Cell) => string, sign: Sign): Facets =>
  table.dim(cell) ? table.boundary(cell).map((term) => [idOf(cellOf(term)), (sign * signOf(term)) as Sign]) : [];

function withAttributes(cell: SnapshotCell, ...sources: [Table, Cell][]): SnapshotCell {
  const entries = sources.flatMap(([table, source]) => Object.entries(attributesOf(table, [source])));
  return entries.length ? { ...cell, attributes: Object.fromEntries(entries) } : cell;
}

/**
 * Every cell of `a` times every cell of `b`, in a space with the axes of both: a polygon times a segment is a prism.
 * A product of two cells that bound no other has the attributes of both.
 */
export function product(a: Snapshot, b: Snapshot): Snapshot {
  const [{ table: first, tolerance }, { table: second, tolerance: other }] = [a, b].map(tableFromSnapshot);
  const dimension = checkDimension(first.dimension + second.dimension);
  if (first.size * second.size > MAX_CELLS)
    refuse("limit-exceeded", `A document can hold ${MAX_CELLS} cells, not ${first.size * second.size}.`);
  const cells: SnapshotCell[] = [];
  const seconds = liveCells(second);
  for (const p of liveCells(first))
    for (const q of seconds) {
      const cell: SnapshotCell = { id: `${p}x${q}`, dim: first.dim(p) + second.dim(q) };
      if (cell.dim === 0) cell.position = [...first.position(p), ...second.position(q)];
      else
        cell.boundary = [
          ...facetsOf(first, p, (facet) => `${facet}x${q}`, 1),
          ...facetsOf(second, q, (facet) => `${p}x${facet}`, first.dim(p) % 2 ? -1 : 1),
        ];
      const isTop = !first.boundsLiveCell(p) && !second.boundsLiveCell(q);
      cells.push(isTop ? withAttributes(cell, [first, p], [second, q]) : cell);
    }
  cells.sort((one, another) => one.dim - another.dim);
  return snapshotWith(dimension, Math.max(tolerance, other), cells);
}

/**
 * The cone from an apex over every cell of the base, which keeps its attributes. If the apex has more coordinates than
 * the base, the base gets zeros for them.
 */
export function pyramid(base: Snapshot, apex: Coordinates): Snapshot {
  const { table, tolerance } = tableFromSnapshot(base);
  const [tip] = toPointList([apex], "the apex");
  if (tip.length < table.dimension)
    refuse("wrong-dimension", `Expected at least ${table.dimension} coordinates for the apex, got ${tip.length}.`);
  const positionOf = (vertex: Cell): number[] => Object.assign(new Array(tip.length).fill(0), table.position(vertex));
  const cells: SnapshotCell[] = [{ id: "apex", dim: 0, position: tip }];
  for (const cell of liveCells(table)) {
    const dim = table.dim(cell);
    if (!table.boundsLiveCell(cell)) {
      const points = [...verticesOf(table, [cell]).map(positionOf), tip];
      if (new AffineFrame(points, toleranceAt(tolerance, magnitudeOf(tip))).rank <= dim)
        refuse("degenerate-cell", "The apex lies in the plane of a cell of the base, so the pyramid would be flat.");
    }
    const shape = dim ? { boundary: facetsOf(table, cell, String, 1) } : { position: positionOf(cell) };
    const sides: Facets = dim ? facetsOf(table, cell, (facet) => `^${facet}`, -1) : [["apex", -1]];
    cells.push(withAttributes({ id: `${cell}`, dim, ...shape }, [table, cell]));
    cells.push({ id: `^${cell}`, dim: dim + 1, boundary: [[`${cell}`, 1], ...sides] });
  }
  cells.sort((one, another) => one.dim - another.dim);
  return snapshotWith(tip.length, tolerance, cells);
}
