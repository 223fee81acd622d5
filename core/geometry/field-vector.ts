import { refuse } from "../base/errors.js";
import type { Coordinates } from "../base/types.js";
import type { Field, FieldElement } from "./field.js";
import { toCoords } from "./vectors.js";

export function checkVector(value: unknown): void {
  if (!(value instanceof FieldVector3D)) refuse("invalid-argument", "Expected a FieldVector3D.");
}

/** A point or a vector in three dimensions, with coordinates from a field. Immutable. */
export class FieldVector3D<T extends FieldElement<T>> {
  constructor(
    private readonly x: T,
    private readonly y: T,
    private readonly z: T,
  ) {
    const field = x?.getField?.();
    if (!field || y?.getField?.() !== field || z?.getField?.() !== field)
      refuse("invalid-argument", "Expected three elements of one field. FieldVector3D.of takes plain numbers.");
  }

  /** Plain numbers among the coordinates become constants of the field. */
  static of<T extends FieldElement<T>>(
    field: Field<T>,
    coords: Coordinates | readonly (T | number)[],
  ): FieldVector3D<T> {
    if (typeof field?.of !== "function")
      refuse("invalid-argument", "Expected a field, such as realField or dualField.");
    const given: readonly (T | number)[] = Array.isArray(coords) ? coords : toCoords(coords as Coordinates);
    const isElement = (value: T | number): value is T => (value as T | undefined)?.getField?.() === field;
    const reals = toCoords(
      given.map((value) => (isElement(value) ? value.getReal() : value)),
      3,
      "a vector of this field",
    );
    const [x, y, z] = given.map((value, i) => (isElement(value) ? value : field.of(reals[i])));
    return new FieldVector3D(x, y, z);
  }

  getX(): T {
    return this.x;
  }

  getY(): T {
    return this.y;
  }

  getZ(): T {
    return this.z;
  }

  toArray(): [T, T, T] {
    return [this.x, this.y, this.z];
  }

  add(other: FieldVector3D<T>): FieldVector3D<T> {
    checkVector(other);
    return new FieldVector3D(this.x.add(other.x), this.y.add(other.y), this.z.add(other.z));
  }

  subtract(other: FieldVector3D<T>): FieldVector3D<T> {
    checkVector(other);
    return this.add(other.negate());
  }

  negate(): FieldVector3D<T> {
    return this.#map((coordinate) => coordinate.negate());
  }

  scalarMultiply(factor: T | number): FieldVector3D<T> {
    return this.#map((coordinate) => coordinate.multiply(factor));
  }

  dotProduct(other: FieldVector3D<T>): T {
    checkVector(other);
    return this.x.multiply(other.x).add(this.y.multiply(other.y)).add(this.z.multiply(other.z));
  }

  crossProduct(other: FieldVector3D<T>): FieldVector3D<T> {
    checkVector(other);
    const { x, y, z } = other;
    return new FieldVector3D(
      this.y.multiply(z).subtract(this.z.multiply(y)),
      this.z.multiply(x).subtract(this.x.multiply(z)),
      this.x.multiply(y).subtract(this.y.multiply(x)),
    );
  }

  getNormSq(): T {
    return this.dotProduct(this);
  }

  getNorm(): T {
    return this.getNormSq().sqrt();
  }

  /** The vector of length one in this direction. Zero is refused. */
  normalize(): FieldVector3D<T> {
    const length = this.getNorm();
    if (!length.getReal()) refuse("invalid-argument", "Zero has no direction.");
    return this.#map((coordinate) => coordinate.divide(length));
  }

  distance(other: FieldVector3D<T>): T {
    return this.subtract(other).getNorm();
  }

  #map(change: (coordinate: T) => T): FieldVector3D<T> {
    return new FieldVector3D(change(this.x), change(this.y), change(this.z));
  }
}
