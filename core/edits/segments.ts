import type { Coords } from "../geometry/vectors.js";
import { AffineFrame, minus, sortedBy } from "../kernel/arithmetic.js";
import { wedge } from "../kernel/blades.js";
import { Flatland } from "../kernel/flatland.js";

export type Segment = readonly [Coords, Coords];

/** The plane that fits the points best, or nothing if they lie on one line. */
export function flatlandOf(points: readonly Coords[], tolerance: number): Flatland | undefined {
  const { corners } = new AffineFrame(points, tolerance, 2);
  if (corners.length < 3) return undefined;
  const scalar = Array.from({ length: 1 << points[0].length }, (_, axes) => Number(axes === 0));
  const [u, v] = corners.slice(1).map((corner) => minus(points[corner], points[0]));
  return new Flatland(wedge(u, wedge(v, scalar)), tolerance);
}

/** Visits each pair of segments whose bounds meet, sweeping along the axis that they cover least. */
export function forNearPairs(
  flat: Flatland,
  segments: readonly Segment[],
  visit: (i: number, j: number) => void,
): void {
  const cover = (axis: number): number => segments.reduce((sum, [p, q]) => sum + Math.abs(p[axis] - q[axis]), 0);
  const [x, y] = sortedBy(flat.axes, cover);
  const low = (i: number, axis: number): number => Math.min(segments[i][0][axis], segments[i][1][axis]);
  const high = (i: number, axis: number): number =>
    Math.max(segments[i][0][axis], segments[i][1][axis]) + flat.tolerance;
  const order = sortedBy([...segments.keys()], (i) => low(i, x));
  order.forEach((i, rank) => {
    for (let k = rank + 1; k < order.length && low(order[k], x) <= high(i, x); k++)
      if (low(order[k], y) <= high(i, y) && low(i, y) <= high(order[k], y)) visit(i, order[k]);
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
