import { toTolerance } from "../base/arguments.js";
import { refuse } from "../base/errors.js";
import type { Coordinates } from "../base/types.js";
import { checkVector, FieldVector3D } from "./field-vector.js";
import type { Field, FieldElement } from "./field.js";
import { DEFAULT_TOLERANCE, PARALLEL, toleranceAt } from "./vectors.js";

/**
 * A directed line in three dimensions, over a field. With `dualField`, every result carries its derivative.
 * Unlike a `Line`, it measures abscissas from its point nearest to (0, 0, 0).
 */
export class FieldLine<T extends FieldElement<T>> {
  readonly #tolerance: number;
  /** A point as it was given. Distances start here: far from (0, 0, 0), the origin has lost digits. */
  #anchor!: FieldVector3D<T>;
  /** From that point to the second one, without the rounding that normalizing brings. */
  #step!: FieldVector3D<T>;

  /** The line from `p1` towards `p2`, which must differ. Points nearer than `tolerance` count as one. */
  constructor(p1: FieldVector3D<T>, p2: FieldVector3D<T>, tolerance?: number);
  /** An independent copy. */
  constructor(line: FieldLine<T>);
  constructor(first: FieldVector3D<T> | FieldLine<T>, p2?: FieldVector3D<T>, tolerance = DEFAULT_TOLERANCE) {
    this.#tolerance = first instanceof FieldLine ? first.#tolerance : toTolerance(tolerance);
    if (first instanceof FieldLine) [this.#anchor, this.#step] = [first.#anchor, first.#step];
    else this.reset(first, p2 as FieldVector3D<T>);
  }

  /** Makes this the line from `p1` towards `p2`. */
  reset(p1: FieldVector3D<T>, p2: FieldVector3D<T>): void {
    checkVector(p1);
    const step = FieldLine.#lift(p1.getX().getField(), p2).subtract(p1);
    if (!step.getNormSq().getReal()) refuse("invalid-argument", "A line needs two different points.");
    [this.#anchor, this.#step] = [p1, step];
  }

  getTolerance(): number {
    return this.#tolerance;
  }

  /** A new line through the same points, in exactly the opposite direction. */
  revert(): FieldLine<T> {
    const line = new FieldLine(this);
    line.#step = this.#step.negate();
    return line;
  }

  /** Of length one. */
  getDirection(): FieldVector3D<T> {
    return this.#step.normalize();
  }

  /** The point with abscissa 0. */
  getOrigin(): FieldVector3D<T> {
    return this.#across(this.#anchor);
  }

  /** The abscissa of a point's projection onto the line. */
  getAbscissa(point: FieldVector3D<T> | Coordinates): T {
    return this.#own(point).dotProduct(this.getDirection());
  }

  pointAt(abscissa: T | number): FieldVector3D<T> {
    return this.getOrigin().add(this.getDirection().scalarMultiply(abscissa));
  }

  /** Whether the two have the same points, whichever way each runs. */
  isSimilarTo(line: FieldLine<T>): boolean {
    const sine = this.#commonNormal(line)?.getNorm().getReal() ?? 0;
    if (sine > Math.max(this.#tolerance, this.#tilt() + line.#tilt())) return false;
    return this.contains(line.#anchor) || line.contains(this.#anchor);
  }

  contains(point: FieldVector3D<T> | Coordinates): boolean {
    const sizes = [...this.#own(point).toArray(), ...this.#anchor.toArray()].map((x) => x.getReal());
    return this.distance(point).getReal() <= toleranceAt(this.#tolerance, sizes);
  }

  /** The shortest distance to a point or to another line. */
  distance(other: FieldLine<T> | FieldVector3D<T> | Coordinates): T {
    if (!(other instanceof FieldLine)) return this.#across(this.#own(other).subtract(this.#anchor)).getNorm();
    const normal = this.#commonNormal(other);
    if (!normal) return this.distance(other.#anchor);
    const gap = other.#anchor.subtract(this.#anchor).dotProduct(normal.normalize());
    return gap.getReal() < 0 ? gap.negate() : gap;
  }

  /** The point of this line that is nearest to another; the origin, if they are parallel. */
  closestPoint(line: FieldLine<T>): FieldVector3D<T> {
    const normal = this.#commonNormal(line);
    if (!normal) return this.getOrigin();
    const along = line.#anchor.subtract(this.#anchor).crossProduct(line.getDirection()).dotProduct(normal);
    return this.#anchor.add(this.getDirection().scalarMultiply(along.divide(normal.getNormSq())));
  }

  /** A point on both lines; null if there is none. */
  intersection(line: FieldLine<T>): FieldVector3D<T> | null {
    const point = this.closestPoint(line);
    return line.contains(point) ? point : null;
  }

  static #lift<T extends FieldElement<T>>(field: Field<T>, point: FieldVector3D<T> | Coordinates): FieldVector3D<T> {
    return FieldVector3D.of(field, point instanceof FieldVector3D ? point.toArray() : point);
  }

  #own(point: FieldVector3D<T> | Coordinates): FieldVector3D<T> {
    return FieldLine.#lift(this.#anchor.getX().getField(), point);
  }

  /** The angle by which the rounding of its two points may have turned the line. */
  #tilt(): number {
    const sizes = this.#anchor.toArray().map((x) => x.getReal());
    return toleranceAt(0, sizes) / this.#step.getNorm().getReal();
  }

  /** The part of a vector that is orthogonal to the line. */
  #across(vector: FieldVector3D<T>): FieldVector3D<T> {
    return vector.subtract(this.#step.scalarMultiply(vector.dotProduct(this.#step).divide(this.#step.getNormSq())));
  }

  #commonNormal(line: FieldLine<T>): FieldVector3D<T> | undefined {
    if (!(line instanceof FieldLine)) refuse("invalid-argument", "Expected a FieldLine.");
    const normal = this.getDirection().crossProduct(this.#own(line.getDirection()));
    return normal.getNorm().getReal() > PARALLEL ? normal : undefined;
  }
}
