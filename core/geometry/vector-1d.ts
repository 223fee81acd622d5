import { toNumber } from "../base/arguments.js";
import { refuse } from "../base/errors.js";

/** The real line, as the space of a `Vector1D`. */
export interface Space1D {
  getDimension(): number;
}

const REAL_LINE: Space1D = { getDimension: () => 1 };

/** Checks a place on the real line that a user gave. */
export function toAbscissa(value: Vector1D | number): number {
  if (typeof value === "number") return value;
  return value instanceof Vector1D ? value.getX() : refuse("invalid-argument", "Expected a Vector1D or a number.");
}

type Term = [vector: Vector1D] | [factor: number, vector: Vector1D];

const valueOf = (term: Term): number =>
  term.length === 1 ? toAbscissa(term[0]) : toNumber(term[0], "the factor") * toAbscissa(term[1]);

/** A point or a vector on the real line. Immutable; it may be infinite or NaN. On a line all norms agree. */
export class Vector1D {
  static readonly ZERO = new Vector1D(0);
  static readonly ONE = new Vector1D(1);
  static readonly NaN = new Vector1D(NaN);
  static readonly POSITIVE_INFINITY = new Vector1D(Infinity);
  static readonly NEGATIVE_INFINITY = new Vector1D(-Infinity);

  private readonly x: number;

  constructor(x: number) {
    this.x = toAbscissa(x);
  }

  /** `a1 * u1 + a2 * u2 + …`, from the arguments `a1, u1, a2, u2, …`. */
  static linearCombination(...terms: (number | Vector1D)[]): Vector1D {
    let sum = 0;
    for (let i = 0; i < terms.length; i += 2) sum += toAbscissa(terms[i]) * toAbscissa(terms[i + 1]);
    return new Vector1D(sum);
  }

  static distance(a: Vector1D, b: Vector1D): number {
    return new Vector1D(toAbscissa(a)).distance(b);
  }

  static distanceInf(a: Vector1D, b: Vector1D): number {
    return new Vector1D(toAbscissa(a)).distance(b);
  }

  static distanceSq(a: Vector1D, b: Vector1D): number {
    return new Vector1D(toAbscissa(a)).distanceSq(b);
  }

  getX(): number {
    return this.x;
  }

  getSpace(): Space1D {
    return REAL_LINE;
  }

  getZero(): Vector1D {
    return Vector1D.ZERO;
  }

  getNorm(): number {
    return Math.abs(this.x);
  }

  getNorm1(): number {
    return this.getNorm();
  }

  getNormInf(): number {
    return this.getNorm();
  }

  getNormSq(): number {
    return this.x * this.x;
  }

  add(other: Vector1D): Vector1D;
  /** Scales `other` first. */
  add(factor: number, other: Vector1D): Vector1D;
  add(...term: Term): Vector1D {
    return new Vector1D(this.x + valueOf(term));
  }

  subtract(other: Vector1D): Vector1D;
  /** Scales `other` first. */
  subtract(factor: number, other: Vector1D): Vector1D;
  subtract(...term: Term): Vector1D {
    return new Vector1D(this.x - valueOf(term));
  }

  negate(): Vector1D {
    return new Vector1D(-this.x);
  }

  scalarMultiply(factor: number): Vector1D {
    return new Vector1D(toNumber(factor, "the factor") * this.x);
  }

  /** 1 or -1, as a vector. Zero is refused. */
  normalize(): Vector1D {
    return this.x === 0 ? refuse("invalid-argument", "Zero has no direction.") : new Vector1D(this.x / this.getNorm());
  }

  dotProduct(other: Vector1D): number {
    return this.x * toAbscissa(other);
  }

  distance(other: Vector1D): number {
    return Math.abs(this.x - toAbscissa(other));
  }

  distance1(other: Vector1D): number {
    return this.distance(other);
  }

  distanceInf(other: Vector1D): number {
    return this.distance(other);
  }

  distanceSq(other: Vector1D): number {
    return this.distance(other) ** 2;
  }

  /** The point a fraction `ratio` of the way to `other`. Ratios outside 0 to 1 go beyond the ends. */
  moveTowards(other: Vector1D, ratio: number): Vector1D {
    toNumber(ratio, "the ratio");
    return new Vector1D(ratio === 1 ? toAbscissa(other) : this.x + ratio * (toAbscissa(other) - this.x));
  }

  /** `moveTowards`, for ratios from 0 to 1 only. */
  blendArithmeticallyWith(other: Vector1D, ratio: number): Vector1D {
    if (!(ratio >= 0 && ratio <= 1)) refuse("invalid-argument", `Expected a ratio from 0 to 1, got ${ratio}.`);
    return this.moveTowards(other, ratio);
  }

  isNaN(): boolean {
    return Number.isNaN(this.x);
  }

  isInfinite(): boolean {
    return this.getNorm() === Infinity;
  }

  /** Exact equality, under which NaN equals NaN. */
  equals(other: unknown): boolean {
    return other instanceof Vector1D && (this.x === other.x || (this.isNaN() && other.isNaN()));
  }

  /** Exact equality, under which NaN equals nothing. */
  equalsIeee754(other: unknown): boolean {
    return other instanceof Vector1D && this.x === other.x;
  }

  /** A 32-bit integer, the same for vectors that are `equals`. */
  hashCode(): number {
    if (!this.x) return Number(this.isNaN());
    const [low, high] = new Int32Array(Float64Array.of(this.x).buffer);
    return low ^ high;
  }

  /** The abscissa in braces, as in `{3}`. */
  toString(format?: Intl.NumberFormat): string {
    if (format && typeof format.format !== "function") refuse("invalid-argument", "Expected an Intl.NumberFormat.");
    return `{${format ? format.format(this.x) : this.x}}`;
  }
}
