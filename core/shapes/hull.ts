import { snapshotOver, type CellArrays } from "../base/cell-arrays.js";
import { highest } from "../base/collections.js";
import { toStrictOptions } from "../base/options.js";
import type { Coordinates, Snapshot } from "../base/types.js";
import { AffineFrame } from "../fold/math/arithmetic.js";
import { magnitudeOf, toleranceAt } from "../fold/table/places.js";
import { dot, orthonormalBasis, sub, type Coords } from "../geometry/vectors.js";
import { FaceLattice, NoPolytope, type PointSet } from "./face-lattice.js";
import { quickhull, type Simplex } from "./quickhull.js";
import { toleranceIn, toPointList, type ShapeOptions } from "./snapshots.js";

const SAMPLE_SIZE = 1000;

/**
 * The smallest convex cell that holds the points, with all its faces. Facets that lie in one plane are one, and only
 * corners become vertices. Points that span less than their space give a lower cell, such as a polygon in 3D.
 */
export function hull(points: readonly Coordinates[], options?: ShapeOptions): Snapshot {
  const tolerance = toleranceIn(toStrictOptions(options, "tolerance"));
  const given = toPointList(points, "the hull");
  return snapshotOver({ ...hullCells(given, tolerance), tolerance });
}

export function hullCells(points: readonly Coords[], leastTolerance: number): CellArrays {
  const tolerance = toleranceAt(leastTolerance, magnitudeOf(highest(points, magnitudeOf)));
  const corners = spanningCorners(points, tolerance);
  const rank = corners.length - 1;
  if (rank === 0) return { dimension: points[0].length, coordinates: new Float64Array(points[0]), boundaries: [] };
  const local = rank === points[0].length ? points : inOwnSpace(points, corners);
  const lattice = rank === 1 ? segment(local) : polytope(local, quickhull(local, corners), tolerance);
  lattice.orient(local, corners);
  return lattice.arrays(points);
}

/** The indices of a simplex that spans what the points span. A sample nearly always has one, and is far quicker. */
function spanningCorners(points: readonly Coords[], tolerance: number): number[] {
  const stride = Math.ceil(points.length / SAMPLE_SIZE);
  const sample = new AffineFrame(
    points.filter((_, index) => index % stride === 0),
    tolerance,
  );
  if (sample.rank === points[0].length) return sample.corners.map((corner) => corner * stride);
  return new AffineFrame(points, tolerance).corners;
}

function inOwnSpace(points: readonly Coords[], [origin, ...corners]: readonly number[]): Coords[] {
  const basis = orthonormalBasis(corners.map((corner) => sub(points[corner], points[origin])));
  return points.map((point) => basis.map((axis) => dot(axis, sub(point, points[origin]))));
}

function segment(points: readonly Coords[]): FaceLattice {
  const ends = [-1, 1].map((way) => [highest([...points.keys()], (index) => way * points[index][0])]);
  return new FaceLattice(ends, 1, points.length);
}

/**
 * Where the hull bends by just about the tolerance, the merged facets may not fit together. Then less is merged, and in
 * the end nothing: the simplices themselves always fit.
 */
function polytope(points: readonly Coords[], simplices: readonly Simplex[], tolerance: number): FaceLattice {
  const dimension = points[0].length;
  for (const share of [1, 1 / 8, 1 / 512])
    try {
      return new FaceLattice(mergedFacets(points, simplices, share * tolerance), dimension, points.length);
    } catch (error) {
      if (!(error instanceof NoPolytope)) throw error;
    }
  const unmerged = simplices.map(({ vertices }) => vertices);
  return new FaceLattice(unmerged, dimension, points.length);
}

/**
 * Spreads the plane of a simplex over all the neighbours that lie in it. The stoutest go first, since a sliver's plane
 * says little. A sliver along a ridge lies in the planes on both sides, and counts for both.
 */
function mergedFacets(points: readonly Coords[], simplices: readonly Simplex[], tolerance: number): PointSet[] {
  const isInPlane = (vertex: number, { normal, vertices }: Simplex): boolean => {
    let height = 0;
    for (let axis = 0; axis < normal.length; axis++)
      height += normal[axis] * (points[vertex][axis] - points[vertices[0]][axis]);
    return Math.abs(height) <= tolerance;
  };
  const liesIn = (simplex: Simplex, plane: Simplex): boolean =>
    simplex.vertices.every((vertex) => isInPlane(vertex, plane));
  const facets: PointSet[] = [];
  const flat = new Map<Simplex, number>();
  for (const simplex of simplices)
    if (simplex.neighbors.some((other) => liesIn(other, simplex) || liesIn(simplex, other)))
      flat.set(simplex, thicknessOf(points, simplex));
    else facets.push(simplex.vertices);

  const taken = new Set<Simplex>();
  for (const [seed] of [...flat].sort((a, b) => b[1] - a[1])) {
    if (taken.has(seed)) continue;
    const members = new Set([seed]);
    const vertices = new Set<number>();
    for (const member of members) {
      taken.add(member);
      for (const vertex of member.vertices) vertices.add(vertex);
      for (const other of member.neighbors) if (!members.has(other) && liesIn(other, seed)) members.add(other);
    }
    facets.push([...vertices].sort((a, b) => a - b));
  }
  return facets;
}

/** About the least height of a simplex over one of its own facets. */
function thicknessOf(points: readonly Coords[], { vertices: [origin, ...others] }: Simplex): number {
  const edges = others.map((vertex) => sub(points[vertex], points[origin]));
  const basis = orthonormalBasis(edges);
  return basis.length < edges.length ? 0 : Math.max(...edges.map((edge) => Math.abs(dot(edge, basis.at(-1)!))));
}
