import { toFinite } from "../base/arguments.js";
import { refuse } from "../base/errors.js";
import type { Coordinates } from "../base/types.js";
import { AffineSpace, toDirection } from "./affine-space.js";
import { Frame } from "./frame.js";
import { Vector } from "./vector.js";
import { complementOf, determinant, dot, norm, toCoords, unit } from "./vectors.js";

/** The points with `normal · x = offset`. Those with less are below it, those with more above. */
export class HyperPlane extends AffineSpace {
  /** As given: its length need not be one. */
  readonly normal: readonly number[];
  readonly offset: number;

  constructor(normal: Coordinates, offset: number, tolerance?: number) {
    const coords = toDirection(normal, undefined, "the normal");
    const height = toFinite(offset, "the offset") / norm(coords);
    super(
      unit(coords).map((x) => x * height + 0),
      [],
      tolerance,
    );
    this.normal = Object.freeze(coords);
    this.offset = offset;
  }

  /** The distance to a point: negative below, positive above. */
  getOffset(point: Coordinates): number {
    return (dot(this.normal, toCoords(point, this.outerDim())) - this.offset) / norm(this.normal);
  }

  /** `normal`, scaled to length one. */
  override getNormal(point?: Coordinates): Vector {
    super.getNormal(point);
    return new Vector(unit(this.normal));
  }

  /** @internal Most hyperplanes only ever cut, which needs no basis. */
  protected override firstFrame(): Frame {
    const normal = unit(this.normal);
    const basis = complementOf([normal], normal.length);
    if (basis.length && determinant([normal, ...basis]) < 0) basis[0] = basis[0].map((x) => 0 - x);
    return new Frame([...basis], basis);
  }

  /** @internal */
  protected override blank(): AffineSpace {
    return new HyperPlane(this.normal, this.offset, this.tolerance);
  }
}

/** A two-dimensional affine space, in a space of any dimension. */
export class Plane extends AffineSpace {
  constructor(origin: Coordinates, vectors: readonly Coordinates[], tolerance?: number) {
    super(origin, vectors, tolerance);
    if (this.dim() !== 2) refuse("invalid-argument", `A plane needs 2 independent vectors, got ${this.dim()}.`);
  }

  /** @internal */
  protected override blank(): AffineSpace {
    return new Plane(this.origin, this.frame.generators.slice(0, 2), this.tolerance);
  }
}
