import { toNumber } from "../base/arguments.js";
import { refuse } from "../base/errors.js";

/** A number that `FieldVector3D` and `FieldLine` can compute with. Immutable. */
export interface FieldElement<T> {
  getField(): Field<T>;
  /** Its plain value, which is all that comparisons look at. */
  getReal(): number;
  add(other: T | number): T;
  subtract(other: T | number): T;
  multiply(other: T | number): T;
  divide(other: T | number): T;
  negate(): T;
  sqrt(): T;
}

/** A kind of number. Implement this and `FieldElement` to compute with one of your own. */
export interface Field<T> {
  /** The element that stands for a constant. */
  of(value: number): T;
}

/** An element of another field is refused: a `Dual` would lose its derivative. */
function realOf(value: Real | number): number {
  if (typeof value === "number") return value;
  return value instanceof Real
    ? value.getReal()
    : refuse("invalid-argument", "Expected a number or an element of realField.");
}

/** An element of `realField`: an ordinary double. */
export class Real implements FieldElement<Real> {
  constructor(private readonly value: number) {}

  getField(): Field<Real> {
    return realField;
  }

  getReal(): number {
    return this.value;
  }

  add(other: Real | number): Real {
    return new Real(this.value + realOf(other));
  }

  subtract(other: Real | number): Real {
    return new Real(this.value - realOf(other));
  }

  multiply(other: Real | number): Real {
    return new Real(this.value * realOf(other));
  }

  divide(other: Real | number): Real {
    return new Real(this.value / realOf(other));
  }

  negate(): Real {
    return new Real(0 - this.value);
  }

  sqrt(): Real {
    return new Real(Math.sqrt(this.value));
  }
}

function dualOf(value: Dual | number): Dual {
  if (typeof value === "number") return new Dual(value, 0);
  return value instanceof Dual ? value : refuse("invalid-argument", "Expected a number or an element of dualField.");
}

/** An element of `dualField`: a value, and its rate of change with one parameter. */
export class Dual implements FieldElement<Dual> {
  constructor(
    private readonly value: number,
    private readonly slope: number,
  ) {}

  getField(): Field<Dual> {
    return dualField;
  }

  getReal(): number {
    return this.value;
  }

  getDerivative(): number {
    return this.slope;
  }

  add(other: Dual | number): Dual {
    const { value, slope } = dualOf(other);
    return new Dual(this.value + value, this.slope + slope);
  }

  subtract(other: Dual | number): Dual {
    return this.add(dualOf(other).negate());
  }

  multiply(other: Dual | number): Dual {
    const { value, slope } = dualOf(other);
    return new Dual(this.value * value, this.slope * value + this.value * slope);
  }

  divide(other: Dual | number): Dual {
    const { value, slope } = dualOf(other);
    const quotient = this.value / value;
    return new Dual(quotient, (this.slope - quotient * slope) / value);
  }

  negate(): Dual {
    return new Dual(0 - this.value, 0 - this.slope);
  }

  /** A length has no derivative where it is zero; there this gives 0, halfway between the slopes on its two sides. */
  sqrt(): Dual {
    const root = Math.sqrt(this.value);
    return new Dual(root, this.slope && this.slope / (2 * root));
  }
}

/** Ordinary numbers. */
export const realField: Field<Real> = { of: (value) => new Real(toNumber(value, "the value")) };

/** Dual numbers, which carry a first derivative through a computation. `of(x, 1)` is the parameter itself, at `x`. */
export const dualField: { of(value: number, derivative?: number): Dual } = {
  of: (value, derivative = 0) => new Dual(toNumber(value, "the value"), toNumber(derivative, "the derivative")),
};
