export { GeoComplexError, type ErrorCode } from "./base/errors.js";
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
} from "./base/types.js";
export * from "./geometry/index.js";
export { type CellGeometry, CompoundGeometry, ImplicitGeometry } from "./complex/cell-geometry.js";
export { GeoCell } from "./complex/geo-cell.js";
export { GeoComplex, type Adjacency, type NearestCell, type RayHit } from "./complex/geo-complex.js";
export { EditableGeoComplex, type CutResult, type MendResult } from "./complex/editable.js";
export type { ImprintResult, Tool } from "./complex/tools.js";
export type { AuthorOptions, ComplexOptions } from "./complex/options.js";
export type { Problem } from "./derived/problems.js";
export type { Combine } from "./edits/dissolve.js";
export type { Repair } from "./edits/mend/mending.js";
export type { ProblemKind } from "./queries/flaws.js";
export type { Difference } from "./replica/change-recorder.js";
export type { AmendResult } from "./history/amend/amend.js";
export type { Call } from "./history/calls/derive.js";
export type { Conflict } from "./history/conflicts.js";
export type { Change, HistoryEntry } from "./history/entries.js";
export type { HistoryFilter } from "./history/filter.js";
export type { Tag } from "./history/tags.js";
export type { Lineage } from "./history/lineage.js";
export type { HistoryCursor } from "./complex/past.js";
export type { UndoResult } from "./history/undo.js";
