export { AffineSpace, Line, Point } from "./affine-space.js";
export { type Dual, dualField, type Field, type FieldElement, type Real, realField } from "./field.js";
export { FieldLine } from "./field-line.js";
export { FieldVector3D } from "./field-vector.js";
export { Geometry } from "./geometry.js";
export { Interval, type PointLocation } from "./interval.js";
export {
  type BoundaryProjection,
  IntervalsSet,
  type IntervalsTree,
  OrientedPoint,
  SubOrientedPoint,
} from "./intervals-set.js";
export { HyperPlane, Plane } from "./planes.js";
export { Vector } from "./vector.js";
export type { ShapeTransform } from "./shape.js";
export { type Space1D, Vector1D } from "./vector-1d.js";
