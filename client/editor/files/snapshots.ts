import type { Bounds, EditableGeoComplex, Snapshot } from "../../../core/index.js";
import { distance, resize } from "../model/vectors.js";

/** Inserts a snapshot as one history entry. One of fewer dimensions lands where the other coordinates are zero. */
export function insertSnapshot(complex: EditableGeoComplex, snapshot: Snapshot, source: string): void {
  const { dimension } = complex;
  const resized = (): Snapshot => ({
    ...snapshot,
    dimension,
    cells: snapshot.cells.map((cell) =>
      cell.position ? { ...cell, position: resize(cell.position, dimension) } : cell,
    ),
  });
  complex.transact(`Import ${source}`, () =>
    complex.insert(snapshot.dimension === dimension ? snapshot : resized(), { ids: false }),
  );
}

/** Whether a box could be a building or a town in longitude and latitude. */
export function couldBeDegrees({ min, max }: Bounds): boolean {
  const [longitude, latitude] = min;
  return min.length === 2 && Math.abs(longitude) <= 180 && Math.abs(latitude) < 85 && distance(min, max) < 0.5;
}

/** From longitude and latitude to metres east and north of the box's lower corner. Affine, so straight walls stay so. */
export function inMetres(snapshot: Snapshot, { min, max }: Bounds): Snapshot {
  const [equatorialRadius, eccentricitySquared, degree] = [6_378_137, 0.00669438, Math.PI / 180]; // WGS 84
  const latitude = ((min[1] + max[1]) / 2) * degree;
  const flattened = 1 - eccentricitySquared * Math.sin(latitude) ** 2;
  const arc = (equatorialRadius * degree) / Math.sqrt(flattened);
  const metres = [arc * Math.cos(latitude), (arc * (1 - eccentricitySquared)) / flattened];
  const convert = (position: number[]) => position.map((value, axis) => (value - min[axis]) * metres[axis]);
  const cells = snapshot.cells.map((cell) => (cell.position ? { ...cell, position: convert(cell.position) } : cell));
  // The rounding of the degrees is magnified along with them.
  return { ...snapshot, tolerance: 1e-6, properties: { unit: "m" }, cells };
}
