// What the shapes have in common.
import { toTolerance } from "../base/arguments.js";
import { refuse } from "../base/errors.js";
import { MAX_DIMENSION, type Coordinates, type Snapshot, type SnapshotCell } from "../base/types.js";
import { toPoints } from "../edits/arguments.js";
import { DEFAULT_TOLERANCE, toCoords } from "../geometry/vectors.js";

export interface ShapeOptions {
  /** The distance under which two points are one. The default is 1e-9. */
  tolerance?: number;
}

export const toleranceIn = ({ tolerance = DEFAULT_TOLERANCE }: ShapeOptions): number => toTolerance(tolerance);

export function snapshotWith(dimension: number, tolerance: number, cells: SnapshotCell[]): Snapshot {
  return { format: "geocomplex", version: 1, dimension, tolerance, cells };
}

export function checkDimension(dimension: number): number {
  if (dimension > MAX_DIMENSION)
    refuse("wrong-dimension", `A shape can have ${MAX_DIMENSION} dimensions at most, not ${dimension}.`);
  return dimension;
}

/** Checks one point or more, which must all have the dimension of the first. */
export function toPointList(points: readonly Coordinates[], what: string): number[][] {
  if (!Array.isArray(points) || !points.length) refuse("invalid-argument", `Expected an array of points for ${what}.`);
  return toPoints(points, checkDimension(toCoords(points[0], undefined, `a point of ${what}`).length), what);
}
