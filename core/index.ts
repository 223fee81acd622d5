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
