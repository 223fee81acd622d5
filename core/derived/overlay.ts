// What two sets of cells have in common. One set is cut along the other's facets, so that every piece lies wholly inside
// or wholly outside; then one point of each piece tells which.
import type { Snapshot } from "../base/types.js";
import { namesOf, unloggedDraft } from "../edits/draft.js";
import { ABOVE, BELOW, BOTH, distanceAt, ON, type Plane } from "../fold/math/sides.js";
import { planJoin } from "../fold/operations/join.js";
import type { Cell } from "../fold/table/incidence.js";
import { flood, leaves, ofDim, verticesOf } from "../fold/table/walk.js";
import { addScaled, combine, complementOf, type Coords, dot, indexOfMax, scale, unit } from "../geometry/vectors.js";
import { type Box, emptyBox, enlarge, meets } from "../queries/box.js";
import { normalOf } from "../queries/flat.js";
import { probe } from "../queries/lines.js";
import { holdersIn } from "../queries/points.js";
import type { Shapes } from "../queries/shapes.js";
import { liveCells } from "../queries/topology.js";
import { cutScratch, extract, scratchCopy, sidesOf, withoutContacts } from "./scratch.js";

export interface Region {
  shapes: Shapes;
  cells: readonly Cell[];
}

const extentOf = ({ shapes, cells }: Region): Box =>
  cells.reduce(
    (box, cell) => enlarge(box, shapes.box(cell), 0, shapes.table.dimension),
    emptyBox(shapes.table.dimension),
  );

/** Whether the boxes around the two are clear of each other. */
export function areApart(a: Region, b: Region): boolean {
  const [first, second] = [extentOf(a), extentOf(b)];
  return !meets(first, second, 0, Math.max(a.shapes.toleranceAt(first), b.shapes.toleranceAt(second)));
}

const isPartOf = (subject: Region, container: Region): boolean =>
  subject.shapes === container.shapes && subject.cells.every((cell) => container.cells.includes(cell));

/** Hyperplanes that meet in exactly the flat through `origin` with this orthonormal basis. */
export const planesAround = (origin: Coords, basis: readonly Coords[]): Plane[] =>
  complementOf(basis, origin.length).map((normal) => ({ normal, offset: dot(normal, origin) }));

/** `extent` is the box around all that `scratch` holds. */
function cutAlong(scratch: Shapes, extent: Box, shapes: Shapes, cell: Cell): void {
  const { table } = scratch;
  const flat = shapes.flat(cell);
  const margin = Math.max(flat.tolerance, scratch.tolerance());
  const places = verticesOf(shapes.table, [cell]).map((vertex) => shapes.table.place(vertex));
  // Pieces beyond a plane that has the whole cell on its other side need no more cuts.
  const outside = new Set<Cell>();
  const cutNear = (part: Cell, plane: Plane): void => {
    const { min, max } = shapes.bounds(part);
    const near = table.liveCounts.flatMap((_, dim) => (dim ? scratch.search(min, max, dim, margin) : []));
    const pending = near.filter((piece) => !outside.has(piece));
    if (!pending.length) return;
    cutScratch(scratch, plane, pending);
    let taken = ON;
    for (let i = 0; i < places.length && taken !== BOTH; i++) {
      const height = distanceAt(shapes.table, places[i], plane, shapes.tolerance());
      if (height) taken |= height < 0 ? BELOW : ABOVE;
    }
    if (taken === BOTH) return;
    const sides = sidesOf(scratch, plane);
    for (const piece of leaves(table, pending)) if (sides.of(piece) & ~taken) outside.add(piece);
  };
  for (const plane of planesAround(flat.origin, flat.basis)) cutNear(cell, plane);
  for (const facet of shapes.table.facets(cell)) {
    if (!meets(extent, shapes.box(facet), 0, margin)) continue;
    const wall = shapes.flat(facet);
    const normal = normalOf(wall, flat);
    if (normal) cutNear(facet, { normal, offset: dot(normal, wall.origin) });
  }
}

/** The middle of the longest stretch of a line from inside a facet, in a direction that no drawing is likely to have. */
function interiorPoint(shapes: Shapes, cell: Cell, inFacet: Coords): Coords {
  const { basis } = shapes.flat(cell);
  if (!basis.length) return inFacet;
  const direction = unit(
    combine(
      scale(inFacet, 0),
      basis.map((_, i) => Math.sin(i * i + 1)),
      basis,
    ),
  );
  const stretches = probe(shapes, { origin: inFacet, direction }, cell);
  const [from, to] = stretches[indexOfMax(stretches, ([a, b]) => b - a)] ?? [0, 0];
  return addScaled(inFacet, (from + to) / 2, direction);
}

/** Joins again those kept pieces of a cell that hang together. Gives the cells that the joins made. */
function mend({ table, tolerance }: Shapes, cell: Cell, isKept: (piece: Cell) => boolean): Cell[] {
  const draft = unloggedDraft(table, tolerance());
  const kept = new Set(leaves(table, [cell]).filter(isKept));
  return ofDim(table, [...kept], table.dim(cell)).flatMap((seed) => {
    const parts = [...flood(table, [seed], (piece) => kept.has(piece))];
    for (const part of parts) kept.delete(part);
    const plan = parts.length > 1 && planJoin(table, parts);
    if (!plan || plan.obstacle) return [];
    return table.cellsBefore(
      draft.run({ kind: "join", parts: namesOf(draft, parts), walls: namesOf(draft, plan.walls) }),
    );
  });
}

/** A copy of `subject` in pieces, and a point of each piece that lies in `container`. */
function sortPieces(subject: Region, container: Region) {
  const scratch = scratchCopy(subject.shapes, subject.cells);
  const { table } = scratch;
  const tops = liveCells(table).filter((cell) => !table.boundsLiveCell(cell));
  const extent = extentOf(subject);
  for (const cell of container.cells) cutAlong(scratch, extent, container.shapes, cell);
  const pieces = liveCells(table);
  const inside = new Map<Cell, Coords>();
  const deep = new Set<Cell>();
  for (const piece of pieces) {
    const facets = table.facets(piece);
    if (!facets.every((facet) => inside.has(facet))) continue;
    // No piece crosses the container's boundary, so one that reaches its open interior needs no test.
    const deepFacet = facets.find((facet) => deep.has(facet));
    if (deepFacet !== undefined) {
      deep.add(piece);
      inside.set(piece, inside.get(deepFacet)!);
      continue;
    }
    const point = facets.length ? interiorPoint(scratch, piece, inside.get(facets[0])!) : table.position(piece);
    const found = container.cells.flatMap((cell) => holdersIn(container.shapes, cell, point));
    if (found.length) inside.set(piece, point);
    if (found.some((cell) => container.shapes.table.dim(cell) === table.dimension)) deep.add(piece);
  }
  return { scratch, tops, inside, isAll: inside.size === pieces.length };
}

/** Whether all of `subject` lies in `container`. Every cell must be flat. */
export const liesIn = (subject: Region, container: Region): boolean =>
  isPartOf(subject, container) || sortPieces(subject, container).isAll;

/** The part of `subject` that lies in `container`; true if that is all of it. Every cell must be flat. */
export function overlay(subject: Region, container: Region): Snapshot | true {
  if (isPartOf(subject, container)) return true;
  const { scratch, tops, inside, isAll } = sortPieces(subject, container);
  if (isAll) return true;
  const joined = tops.flatMap((cell) => mend(scratch, cell, (piece) => inside.has(piece)));
  const kept = [...inside.keys(), ...joined].filter((cell) => scratch.table.isLive(cell));
  return extract(scratch, withoutContacts(scratch, kept));
}
