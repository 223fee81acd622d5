import { combine, type Coords, determinant } from "../../geometry/vectors.js";

/** An affine map of 3D space: where the three axes and the origin go. */
export class Placement {
  static readonly NONE = Placement.scaling([1, 1, 1]);

  constructor(
    readonly axes: readonly Coords[],
    readonly origin: Coords = [0, 0, 0],
  ) {}

  static scaling([x, y, z]: Coords): Placement {
    return new Placement([
      [x, 0, 0],
      [0, y, 0],
      [0, 0, z],
    ]);
  }

  static shift(vector: Coords): Placement {
    return new Placement(Placement.NONE.axes, vector);
  }

  /** From the sixteen numbers of a matrix, column by column. */
  static fromColumns(numbers: readonly number[]): Placement {
    const [x, y, z, origin] = [0, 4, 8, 12].map((at) => numbers.slice(at, at + 3));
    return new Placement([x, y, z], origin);
  }

  get mirrors(): boolean {
    return determinant(this.axes) < 0;
  }

  point(point: Coords): number[] {
    return combine(this.origin, point, this.axes);
  }

  vector(vector: Coords): number[] {
    return combine([0, 0, 0], vector, this.axes);
  }

  /** The map that applies `inner` first, and then this one. */
  after(inner: Placement): Placement {
    return new Placement(
      inner.axes.map((axis) => this.vector(axis)),
      this.point(inner.origin),
    );
  }
}

/** Quarter turns about x, between the two usual ideas of which way is up. */
export const Y_UP_TO_Z_UP = new Placement([
  [1, 0, 0],
  [0, 0, 1],
  [0, -1, 0],
]);
export const Z_UP_TO_Y_UP = new Placement([
  [1, 0, 0],
  [0, 0, -1],
  [0, 1, 0],
]);
