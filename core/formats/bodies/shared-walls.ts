import { countCells } from "../../base/cell-arrays.js";
import { GeoComplexError } from "../../base/errors.js";
import type { Snapshot, SnapshotCell } from "../../base/types.js";
import { EditableGeoComplex } from "../../complex/editable.js";
import { GeoComplex } from "../../complex/geo-complex.js";
import { canonical } from "../../queries/attributes.js";
import { withPlainIds } from "../exchange/snapshots.js";
import type { Report } from "../report.js";

/**
 * Rooms that touch along only a part of a wall have no face in common yet. This splits their walls where they meet.
 * Rooms that overlap would be split too, so then all are left as they are.
 */
export function withSharedWalls(rooms: Snapshot, report: Report): Snapshot {
  const count = countCells(rooms)[3];
  if (count < 2) return rooms;
  const overlapping = GeoComplex.fromSnapshot(rooms).overlaps().length > 0;
  const complex = new EditableGeoComplex({ dimension: 3, tolerance: rooms.tolerance });
  try {
    if (!overlapping) complex.overlay(rooms);
  } catch (error) {
    if (!(error instanceof GeoComplexError)) throw error;
  }
  if (complex.counts()[3] === count) return withPlainIds(inOrderOf(rooms, complex.toJSON()));
  report.warn(
    `Some spaces ${overlapping ? "overlap" : "meet unclearly"}, so neighbours share a wall only where it is the same in both.`,
  );
  return rooms;
}

/** Solids are listed last, and are told apart by their attributes. */
function inOrderOf(original: Snapshot, snapshot: Snapshot): Snapshot {
  const solidsOf = ({ cells }: Snapshot) => cells.filter(({ dim }) => dim === 3);
  const places = new Map(solidsOf(original).map(({ attributes = {} }, place) => [canonical(attributes), place]));
  const placeOf = ({ attributes = {} }: SnapshotCell) => places.get(canonical(attributes)) ?? 0;
  const solids = solidsOf(snapshot).sort((a, b) => placeOf(a) - placeOf(b));
  return { ...snapshot, cells: snapshot.cells.filter(({ dim }) => dim < 3).concat(solids) };
}
