import { refuse } from "../base/errors.js";
import type { Coordinates } from "../base/types.js";
import { toFinite } from "../base/arguments.js";
import { ROUNDING } from "../base/rounding.js";

export type Coords = readonly number[];

/** The tolerance of a geometry that was given none. */
export const DEFAULT_TOLERANCE = 1e-9;

/** Directions are one when the sine of their angle is below this. */
export const PARALLEL = 1e-13;

/** Checks and copies a point or vector that a user gave. `what` names it in messages, as in "the normal". */
export function toCoords(value: Coordinates, dimension?: number, what = "a point"): number[] {
  const given: unknown = (value as { coords?: Coords } | undefined)?.coords ?? value;
  if (!Array.isArray(given)) refuse("invalid-argument", `Expected an array of numbers for ${what}.`);
  if (dimension === undefined ? given.length === 0 : given.length !== dimension) {
    refuse("wrong-dimension", `Expected ${dimension ?? "some"} coordinates for ${what}, got ${given.length}.`);
  }
  const coords: number[] = [];
  for (const x of given) coords.push(toFinite(x, what));
  return coords;
}

export function dot(a: Coords, b: Coords): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const add = (a: Coords, b: Coords): number[] => a.map((x, i) => x + b[i]);
export const sub = (a: Coords, b: Coords): number[] => a.map((x, i) => x - b[i]);
export const scale = (a: Coords, factor: number): number[] => a.map((x) => x * factor);
/** `a + factor * b` */
export const addScaled = (a: Coords, factor: number, b: Coords): number[] => a.map((x, i) => x + factor * b[i]);
export const distance = (a: Coords, b: Coords): number => norm(sub(a, b));

export function norm(a: Coords): number {
  const square = dot(a, a);
  // hypot is slow, and only needed where squares overflow or underflow.
  return square > 1e-280 && square < 1e280 ? Math.sqrt(square) : Math.hypot(...a);
}

/** The vector of length one along `a`, which must not be zero. */
export function unit(a: Coords): number[] {
  const length = norm(a);
  return a.map((x) => x / length);
}

/** The unit vectors along the coordinate axes. */
export const axes = (dimension: number): number[][] =>
  Array.from({ length: dimension }, (_, i) => Array.from({ length: dimension }, (_, j) => Number(i === j)));

/** `start + Σ weights[i] * vectors[i]` */
export const combine = (start: Coords, weights: Coords, vectors: readonly Coords[]): number[] =>
  start.map((x, axis) => vectors.reduce((sum, vector, i) => sum + weights[i] * vector[axis], x));

/** `tolerance`, raised to the rounding error of coordinates as large as the point's. */
export const toleranceAt = (tolerance: number, point: Coords): number =>
  point.reduce((most, x) => Math.max(most, ROUNDING * Math.abs(x)), tolerance);

/** The part of `vector` that is orthogonal to an orthonormal basis. */
export function reject(vector: Coords, basis: readonly Coords[]): number[] {
  const rest = [...vector];
  // The second pass removes what rounding left of the first.
  for (let pass = 0; pass < 2; pass++) {
    for (const axis of basis) {
      const along = dot(rest, axis);
      for (let i = 0; i < rest.length; i++) rest[i] -= along * axis[i];
    }
  }
  return rest;
}

/** The index of the first item with the highest score; -1 without items. */
export function indexOfMax<T>(items: readonly T[], score: (item: T) => number): number {
  let [best, highest] = [-1, -Infinity];
  items.forEach((item, i) => {
    const value = score(item);
    if (value > highest) [best, highest] = [i, value];
  });
  return best;
}

/**
 * Orthonormal vectors that, with the orthonormal `start`, span `vectors` to within the distance `tolerance`; at most
 * `limit` of them. Each step takes the vector that sticks out farthest, so short or nearly dependent ones do no harm.
 */
export function orthonormalBasis(
  vectors: readonly Coords[],
  tolerance = 0,
  limit = Infinity,
  start: readonly Coords[] = [],
): number[][] {
  const basis: number[][] = [];
  const room = Math.min(limit, vectors.length, (vectors[0]?.length ?? 0) - start.length);
  const negligible = vectors.reduce((most, vector) => Math.max(most, ROUNDING * norm(vector)), tolerance);
  let rests = vectors.map((vector) => reject(vector, start));
  while (basis.length < room) {
    const farthest = reject(rests[indexOfMax(rests, norm)], [...start, ...basis]);
    if (!(norm(farthest) > negligible)) break;
    const axis = unit(farthest);
    basis.push(axis);
    if (basis.length < room) rests = rests.map((rest) => addScaled(rest, -dot(rest, axis), axis));
  }
  return basis;
}

/** An orthonormal basis of all that is orthogonal to an orthonormal basis. */
export const complementOf = (basis: readonly Coords[], dimension: number): number[][] =>
  orthonormalBasis(axes(dimension), 0, Infinity, basis);

/** The determinant of a square matrix; 1 for an empty one. */
export function determinant(matrix: readonly Coords[]): number {
  let rows = [...matrix];
  let product = 1;
  for (let column = 0; column < matrix.length && product !== 0; column++) {
    const at = indexOfMax(rows, (row) => Math.abs(row[column]));
    const [pivot] = rows.splice(at, 1);
    product *= at % 2 ? -pivot[column] : pivot[column];
    rows = rows.map((row) => addScaled(row, -row[column] / pivot[column], pivot));
  }
  return product + 0;
}
