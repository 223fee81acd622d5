import { refuse } from "../base/errors.js";
import type { Coordinates } from "../base/types.js";
import type { AffineSpace, Point } from "./affine-space.js";
import type { ShapeTransform } from "./shape.js";
import type { Vector } from "./vector.js";
import { type Coords, toCoords } from "./vectors.js";

/**
 * A closed set of points in a space of any dimension.
 *
 * `contains`, `isContainedIn` and `intersection` each have a `can…` question. They throw "unsupported-operation"
 * exactly when its answer is no, which it always is for geometries in spaces of different dimensions.
 */
export abstract class Geometry {
  /** Its own dimension: 0 for a point, 1 for a line or an edge, and so on. */
  abstract dim(): number;

  /** The dimension of the space around it. */
  abstract outerDim(): number;

  /** The smallest affine space that holds it. */
  abstract affineClosure(): AffineSpace;

  /** SVG path data. Outside the plane this needs a transform that projects onto the page. */
  abstract toShape(transform?: ShapeTransform): string;

  /** A straight, one-dimensional part of it in a random direction, whose origin is the given point. */
  abstract getRandomRay(origin: Coordinates, random?: () => number): Geometry;

  /** @internal */
  abstract holdsPoint(point: Coords): boolean;

  /** @internal Points whose convex hull holds the geometry, if it is bounded. */
  abstract corners(): Coords[];

  /** @internal Only called when `canContain` agrees. */
  abstract holds(other: Geometry): boolean;

  /** @internal Only called when `canIntersect` agrees. */
  abstract meet(other: Geometry): Geometry | null;

  /** The point whose local coordinates are all zero. */
  getOrigin(): Point {
    return this.affineClosure().getOrigin();
  }

  /** A point's coordinates along the generators of the affine closure; null if this does not contain it. */
  localization(point: Coordinates): Point | null {
    const coords = toCoords(point, this.outerDim());
    return this.holdsPoint(coords) ? this.affineClosure().localPoint(coords) : null;
  }

  /** The unit normal, for a geometry one dimension below its space. It is the same at every point. */
  getNormal(point?: Coordinates): Vector {
    return this.affineClosure().getNormal(point);
  }

  /** Whether `contains` can answer. It can for every point of the same space. */
  canContain(other: Geometry | Coordinates): boolean {
    if (other instanceof Geometry) return this.sharesSpace(other);
    const coords: unknown = (other as Vector | undefined)?.coords ?? other;
    return Array.isArray(coords) && coords.length === this.outerDim();
  }

  /** Whether all of `other` lies in this, boundary included, within tolerance. An array stands for a point. */
  contains(other: Geometry | Coordinates): boolean {
    if (!(other instanceof Geometry)) return this.holdsPoint(this.containable(other));
    return this.canContain(other) ? this.holds(other) : this.unsupported("test containment of", other);
  }

  /** Whether `isContainedIn` can answer. */
  canBeContainedIn(other: Geometry): boolean {
    return this.sharesSpace(other) && other.canContain(this);
  }

  /** `contains`, asked the other way round. */
  isContainedIn(other: Geometry): boolean {
    return this.canBeContainedIn(other) ? other.holds(this) : this.unsupported("test containment of", other);
  }

  /** Whether `intersection` can answer. */
  canIntersect(other: Geometry): boolean {
    return this.sharesSpace(other);
  }

  /** The points that both hold; null if there are none. */
  intersection(other: Geometry): Geometry | null {
    return this.canIntersect(other) ? this.meet(other) : this.unsupported("intersect", other);
  }

  /** @internal Checks coordinates that a user gave to `contains`. */
  protected containable(value: Coordinates, what = "a point"): Coords {
    const coords = toCoords(value, undefined, what);
    if (coords.length === this.outerDim()) return coords;
    refuse("unsupported-operation", `A geometry in ${this.outerDim()}D cannot contain ${what} in ${coords.length}D.`);
  }

  private sharesSpace(other: unknown): other is Geometry {
    return other instanceof Geometry && other.outerDim() === this.outerDim();
  }

  private unsupported(action: string, other: unknown): never {
    let reason = "one of them is not a Geometry";
    if (this.sharesSpace(other)) reason = "a cell is warped";
    else if (other instanceof Geometry) reason = `one is in ${this.outerDim()}D, the other in ${other.outerDim()}D`;
    refuse("unsupported-operation", `Cannot ${action} these geometries: ${reason}.`);
  }
}
