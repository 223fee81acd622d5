import { refuse } from "../errors.js";
import type { Coordinates } from "../types.js";
import { AffineSpace } from "./affine-space.js";
import { Geometry } from "./geometry.js";
import { pathData, type ShapeTransform } from "./shape.js";
import { type Coords, DEFAULT_TOLERANCE, distance, toCoords, toleranceAt, toTolerance } from "./vectors.js";

/** A direction with a length. Where a member takes a point or a vector, this class marks the vector. Immutable. */
export class Vector {
  readonly coords: readonly number[];

  constructor(coords: Coordinates) {
    this.coords = Object.freeze(toCoords(coords, undefined, "a vector"));
  }

  toString(): string {
    return `[${this.coords.join(", ")}]`;
  }
}

/** A position, and the geometry of a vertex. Immutable. */
export class Point extends Geometry {
  readonly coords: readonly number[];
  readonly #tolerance: number;

  /** `tolerance` is the distance within which it contains another point. */
  constructor(coords: Coordinates, tolerance = DEFAULT_TOLERANCE) {
    super();
    this.coords = Object.freeze(toCoords(coords));
    this.#tolerance = toTolerance(tolerance);
  }

  dim(): number {
    return 0;
  }

  outerDim(): number {
    return this.coords.length;
  }

  affineClosure(): AffineSpace {
    return new AffineSpace(this.coords, [], this.#tolerance);
  }

  override getOrigin(): Point {
    return this;
  }

  /** A subpath of no length, which shows as a dot under round line caps. */
  toShape(transform?: ShapeTransform): string {
    return pathData([[this.coords]], this.outerDim(), transform);
  }

  /** Always refused: no ray fits in a point. */
  getRandomRay(): never {
    refuse("unsupported-operation", "A point holds no ray.");
  }

  override toString(): string {
    return `(${this.coords.join(", ")})`;
  }

  /** @internal */
  holdsPoint(point: Coords): boolean {
    return distance(point, this.coords) <= toleranceAt(this.#tolerance, this.coords);
  }

  /** @internal */
  corners(): Coords[] {
    return [this.coords];
  }

  /** @internal */
  holds(other: Geometry): boolean {
    return this.affineClosure().holds(other);
  }

  /** @internal */
  meet(other: Geometry): Geometry | null {
    return other.holdsPoint(this.coords) || this.holds(other) ? this : null;
  }
}
