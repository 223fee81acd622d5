import { refuse } from "../base/errors.js";
import { AffineSpace, Line } from "./affine-space.js";
import { Geometry } from "./geometry.js";
import { HyperPlane } from "./planes.js";
import { dot } from "./vectors.js";

function checkSpace(value: Geometry, dimension: number, what: string): void {
  if (value.outerDim() !== dimension) {
    refuse("wrong-dimension", `Expected ${what} in ${dimension}D, got one in ${value.outerDim()}D.`);
  }
}

/** Checks a hyperplane that a user gave. Any affine space of the right dimension does, such as a `Line` in 2D. */
export function toHyperPlane(value: AffineSpace, dimension: number): HyperPlane {
  if (!(value instanceof AffineSpace)) refuse("invalid-argument", "Expected a HyperPlane.");
  checkSpace(value, dimension, "a hyperplane");
  if (value instanceof HyperPlane) return value;
  if (value.dim() !== dimension - 1) refuse("invalid-argument", `Expected a hyperplane, got a ${value.dim()}D space.`);
  const normal = value.getNormal().coords;
  return new HyperPlane(normal, dot(normal, value.origin), value.tolerance);
}

/** Checks a line that a user gave. Any straight geometry does, such as the meeting of two planes, or an edge. */
export function toLine(value: Geometry, dimension: number): Line {
  const space = value instanceof Geometry ? value.affineClosure() : undefined;
  if (space?.dim() !== 1) refuse("invalid-argument", "Expected a Line.");
  checkSpace(space, dimension, "a line");
  return space instanceof Line ? space : new Line(space.origin, space.frame.basis[0], space.tolerance);
}
