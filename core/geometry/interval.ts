import { refuse } from "../base/errors.js";
import { toAbscissa, type Vector1D } from "./vector-1d.js";
import { DEFAULT_TOLERANCE } from "./vectors.js";

/** Where a point lies with respect to a set. */
export type PointLocation = "INSIDE" | "OUTSIDE" | "BOUNDARY";

/** The numbers from one bound to another. Either may be infinite. Immutable. */
export class Interval {
  private readonly lower: number;
  private readonly upper: number;

  constructor(lower: number, upper: number) {
    this.lower = toAbscissa(lower);
    this.upper = toAbscissa(upper);
    if (!(this.lower <= this.upper)) refuse("invalid-argument", `No interval runs from ${lower} up to ${upper}.`);
  }

  getInf(): number {
    return this.lower;
  }

  getSup(): number {
    return this.upper;
  }

  getSize(): number {
    return this.upper - this.lower || 0;
  }

  /** The middle; NaN if the interval is unbounded. */
  getBarycenter(): number {
    const middle = this.lower / 2 + this.upper / 2;
    return Number.isFinite(middle) ? middle : NaN;
  }

  /** A point within `tolerance` of a bound is on the boundary. */
  checkPoint(point: Vector1D | number, tolerance = DEFAULT_TOLERANCE): PointLocation {
    const x = toAbscissa(point);
    if (Math.abs(x - this.lower) <= tolerance || Math.abs(x - this.upper) <= tolerance) return "BOUNDARY";
    return x >= this.lower && x <= this.upper ? "INSIDE" : "OUTSIDE";
  }
}
