import type { Attributes, Bounds, CellId, Incidence } from "../base/types.js";
import type { Point } from "../geometry/affine-space.js";
import type { ImplicitGeometry } from "./cell-geometry.js";
import type { GeoComplex } from "./geo-complex.js";

/** One cell of a complex. A live view: each member gives what the complex's member of that name gives for `id` now. */
export class GeoCell {
  /** @internal */
  constructor(
    readonly complex: GeoComplex,
    readonly id: CellId,
  ) {}

  /** 0 for a vertex, 1 for an edge, 2 for a face, and so on. */
  get dim(): number {
    return this.complex.dimOf(this.id);
  }

  resolve(): CellId[] {
    return this.complex.resolve(this.id);
  }

  /** Of a vertex only. */
  position(): number[] {
    return this.complex.position(this.id);
  }

  attributes(): Attributes {
    return this.complex.attributes(this.id);
  }

  boundary(): Incidence[] {
    return this.complex.boundary(this.id);
  }

  coboundary(): Incidence[] {
    return this.complex.coboundary(this.id);
  }

  vertices(): CellId[] {
    return this.complex.vertices(this.id);
  }

  closure(): CellId[] {
    return this.complex.closure(this.id);
  }

  star(): CellId[] {
    return this.complex.star(this.id);
  }

  link(): CellId[] {
    return this.complex.link(this.id);
  }

  neighbors(): CellId[] {
    return this.complex.neighbors(this.id);
  }

  /** Of a face only. */
  rings(): CellId[][] {
    return this.complex.rings(this.id);
  }

  geometry(): Point | ImplicitGeometry {
    return this.complex.geometry(this.id);
  }

  measure(): number {
    return this.complex.measure(this.id);
  }

  centroid(): number[] {
    return this.complex.centroid(this.id);
  }

  bounds(): Bounds {
    return this.complex.bounds(this.id);
  }
}
