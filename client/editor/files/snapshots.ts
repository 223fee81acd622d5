import type { EditableGeoComplex, Snapshot } from "../../../core/index.js";
import { resize } from "../model/vectors.js";

/** Inserts a snapshot as one history entry. One of fewer dimensions lands where the other coordinates are zero. */
export function insertSnapshot(complex: EditableGeoComplex, snapshot: Snapshot, source: string): void {
  const { dimension } = complex;
  const cells =
    snapshot.dimension === dimension
      ? snapshot.cells
      : snapshot.cells.map((cell) => (cell.position ? { ...cell, position: resize(cell.position, dimension) } : cell));
  complex.transact(`Import ${source}`, () => complex.insert({ ...snapshot, dimension, cells }));
}
