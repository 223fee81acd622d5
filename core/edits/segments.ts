import { sortedBy } from "../base/collections.js";
import { AffineFrame, minus } from "../fold/math/arithmetic.js";
import { wedge } from "../fold/math/blades.js";
import { Flatland } from "../fold/math/flatland.js";
import type { Coords } from "../geometry/vectors.js";

export type Segment = readonly [Coords, Coords];

/** The plane that fits the points best, or nothing if they lie on one line. */
export function flatlandOf(points: readonly Coords[], tolerance: number): Flatland | undefined {
  const { corners } = new AffineFrame(points, tolerance, 2);
  if (corners.length < 3) return undefined;
  const scalar = Array.from({ length: 1 << points[0].length }, (_, axes) => Number(axes === 0));
  const [u, v] = corners.slice(1).map((corner) => minus(points[corner], points[0]));
  return new Flatland(wedge(u, wedge(v, scalar)), tolerance);
}

/** The sweep runs a little askew, so that the many short pieces of a straight wall do not all come at once. */
const SKEW = 0.001;

/** Visits each pair of segments whose bounds meet, sweeping in the direction that they cover least. */
export function forNearPairs(
  flat: Flatland,
  segments: readonly Segment[],
  visit: (i: number, j: number) => void,
): void {
  const extents = (axis: number, other: number): { low: number; high: number }[] =>
    segments.map((segment) => {
      const [p, q] = segment.map((point) => point[axis] + SKEW * point[other]);
      return { low: Math.min(p, q), high: Math.max(p, q) + 2 * flat.tolerance };
    });
  const [x, y] = flat.axes;
  const [along, across] = sortedBy([extents(x, y), extents(y, x)], (all) =>
    all.reduce((sum, { low, high }) => sum + high - low, 0),
  );
  const order = sortedBy([...segments.keys()], (i) => along[i].low);
  order.forEach((i, rank) => {
    for (let k = rank + 1; k < order.length && along[order[k]].low <= along[i].high; k++)
      if (across[order[k]].low <= across[i].high && across[i].low <= across[order[k]].high) visit(i, order[k]);
  });
}

/** Whether each segment passes from one side of the other to its other side. */
export const cross = (flat: Flatland, [p, q]: Segment, [a, b]: Segment): boolean =>
  flat.crossing(p, q, a, b) !== undefined && flat.crossing(a, b, p, q) !== undefined;

/** The points, without those that repeat the one before. */
export const withoutRepeats = (points: readonly Coords[], same: (p: Coords, q: Coords) => boolean): Coords[] =>
  points.reduce<Coords[]>(
    (kept, point) => (kept.length && same(kept[kept.length - 1], point) ? kept : (kept.push(point), kept)),
    [],
  );

export const near = (point: Coords): string => `near [${point.join(", ")}]`;
