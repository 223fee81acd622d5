// Small questions about cells that several parts of the editor ask.
import { triangulate } from "../../../core/formats/index.js";
import type { CellId, GeoComplex } from "../../../core/index.js";
import { add, cross, length, resize, subtract, unit, type Vec } from "./vectors.js";

/** Whether the cell is live under this very id. */
export function isCurrent(complex: GeoComplex, id: CellId): boolean {
  const cells = complex.resolve(id);
  return cells.length === 1 && cells[0] === id;
}

/** The live cells that these ids name. */
export function currentCells(complex: GeoComplex, ids: Iterable<CellId>): CellId[] {
  return [...new Set([...ids].flatMap((id) => complex.resolve(id)))];
}

export const cellCount = (complex: GeoComplex): number => complex.counts().reduce((sum, count) => sum + count, 0);

/** The highest dimension that has a cell, or the ambient one while there is none. */
export function topDimension(complex: GeoComplex): number {
  const top = complex.counts().findLastIndex((count) => count > 0);
  return top < 0 ? complex.dimension : top;
}

/** The cells of one dimension that bound this cell, or that it bounds, or the cell itself. */
export function relatives(complex: GeoComplex, id: CellId, dim: number): CellId[] {
  const own = complex.dimOf(id);
  if (own === dim) return [id];
  return (own > dim ? complex.closure(id) : complex.star(id)).filter((cell) => complex.dimOf(cell) === dim);
}

/** The cells that bound no other, among this cell and those that it bounds. */
export function topCells(complex: GeoComplex, id: CellId): CellId[] {
  return complex.star(id).filter((cell) => complex.coboundary(cell).length === 0);
}

export function verticesOf(complex: GeoComplex, ids: readonly CellId[]): Set<CellId> {
  return new Set(ids.flatMap((id) => (complex.dimOf(id) === 0 ? [id] : complex.vertices(id))));
}

export function endsOf(complex: GeoComplex, edge: CellId): Vec[] {
  return complex.boundary(edge).map(({ cell }) => complex.position(cell));
}

export function ringsOf(complex: GeoComplex, face: CellId): number[][][] {
  return complex.rings(face).map((ring) => ring.map((vertex) => complex.position(vertex)));
}

/** A vertex's point, an edge's two ends, or three corners for each triangle of a face. */
export function shapeOf(complex: GeoComplex, id: CellId, dim: number): Vec[] {
  if (dim === 0) return [complex.position(id)];
  if (dim === 1) return endsOf(complex, id);
  const rings = ringsOf(complex, id);
  const points = rings.flat();
  return triangulate(rings).flatMap((triangle) => triangle.map((corner) => points[corner]));
}

/** A face's unit normal, in a space of up to three dimensions. */
export function normalOf(complex: GeoComplex, face: CellId): Vec {
  const [outline] = ringsOf(complex, face);
  let sum: Vec = [0, 0, 0];
  for (let corner = 2; corner < outline.length; corner++) {
    sum = add(sum, cross(subtract(outline[corner - 1], outline[0]), subtract(outline[corner], outline[0])));
  }
  return length(sum) > 0 ? unit(sum) : resize([0, 0, 1], 3);
}
