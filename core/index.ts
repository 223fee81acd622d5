export { GeoComplexError, type ErrorCode } from "./errors.js";
export type {
  Attributes,
  Bounds,
  CellId,
  Coordinates,
  Incidence,
  Json,
  Sign,
  Snapshot,
  SnapshotCell,
} from "./types.js";
export * from "./geometry/index.js";
export { GeoCell } from "./complex/geo-cell.js";
export { GeoComplex, type Adjacency, type NearestCell, type RayHit } from "./complex/geo-complex.js";
