import { refuse } from "../errors.js";
import { IntervalsSet } from "./intervals-set.js";
import { toAbscissa, Vector1D } from "./vector-1d.js";
import { DEFAULT_TOLERANCE, toFinite, toTolerance } from "./vectors.js";

export function checkOrientedPoint(value: OrientedPoint): void {
  if (!(value instanceof OrientedPoint)) refuse("invalid-argument", "Expected an OrientedPoint.");
}

/** A hyperplane of the real line: a place, with a plus side and a minus side. */
export class OrientedPoint {
  private readonly location: number;
  private readonly tolerance: number;

  /** The plus side is that of the greater numbers when `direct` is true. */
  constructor(
    location: Vector1D | number,
    private direct: boolean,
    tolerance = DEFAULT_TOLERANCE,
  ) {
    this.location = toFinite(toAbscissa(location), "the location");
    this.tolerance = toTolerance(tolerance);
    if (typeof direct !== "boolean") refuse("invalid-argument", "Expected true or false for direct.");
  }

  getLocation(): Vector1D {
    return new Vector1D(this.location);
  }

  getTolerance(): number {
    return this.tolerance;
  }

  isDirect(): boolean {
    return this.direct;
  }

  /** The distance to a point: positive on the plus side, negative on the minus side. */
  getOffset(point: Vector1D | number): number {
    return this.direct ? toAbscissa(point) - this.location : this.location - toAbscissa(point);
  }

  /** The location, which is the only point to project onto. */
  project(point: Vector1D | number): Vector1D {
    toAbscissa(point);
    return this.getLocation();
  }

  sameOrientationAs(other: OrientedPoint): boolean {
    checkOrientedPoint(other);
    return this.direct === other.direct;
  }

  /** Swaps the sides in place. */
  revertSelf(): void {
    this.direct = !this.direct;
  }

  /** This very object, not a new one: a `revertSelf` shows through both. */
  copySelf(): OrientedPoint {
    return this;
  }

  wholeHyperplane(): SubOrientedPoint {
    return new SubOrientedPoint(this);
  }

  emptyHyperplane(): SubOrientedPoint {
    return new SubOrientedPoint(this, true);
  }

  /** The real line. */
  wholeSpace(): IntervalsSet {
    return new IntervalsSet(this.tolerance);
  }
}

/** A part of an `OrientedPoint`, which is all of it or nothing. The boundary of an `IntervalsSet` is made of these. */
export class SubOrientedPoint {
  constructor(
    private readonly hyperplane: OrientedPoint,
    private readonly empty = false,
  ) {
    checkOrientedPoint(hyperplane);
  }

  getHyperplane(): OrientedPoint {
    return this.hyperplane;
  }

  /** Zero: a point has no length. */
  getSize(): number {
    return 0;
  }

  isEmpty(): boolean {
    return this.empty;
  }
}
