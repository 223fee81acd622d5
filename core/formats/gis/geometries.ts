// Small tools for the geometries of GeoJSON, which all map formats are converted to and from.
import type { Geometry } from "../features/from-complex.js";
import type { Position } from "../features/shapes.js";

/** A geometry taken apart. */
export interface Parts {
  points: Position[];
  lines: Position[][];
  polygons: Position[][][];
}

export function partsOf(geometry: Geometry | null, parts: Parts = { points: [], lines: [], polygons: [] }): Parts {
  if (geometry?.type === "GeometryCollection") for (const member of geometry.geometries) partsOf(member, parts);
  else if (!geometry?.coordinates?.length) return parts;
  else if (geometry.type === "Point") parts.points.push(geometry.coordinates);
  else if (geometry.type === "LineString") parts.lines.push(geometry.coordinates);
  else if (geometry.type === "Polygon") parts.polygons.push(geometry.coordinates);
  else if (geometry.type === "MultiPoint") parts.points = parts.points.concat(geometry.coordinates);
  else if (geometry.type === "MultiPolygon") parts.polygons = parts.polygons.concat(geometry.coordinates);
  else parts.lines = parts.lines.concat(geometry.coordinates as Position[][]);
  return parts;
}

export function positionsOf(geometry: Geometry | null): Position[] {
  const { points, lines, polygons } = partsOf(geometry);
  return points.concat(lines.flat(), polygons.flat(2));
}

export function mapPositions(geometry: Geometry, change: (position: Position) => Position): Geometry {
  if (geometry.type === "GeometryCollection")
    return { ...geometry, geometries: geometry.geometries.map((member) => mapPositions(member, change)) };
  const walk = (list: unknown[]): unknown[] =>
    typeof list[0] === "number" ? change(list as Position) : list.map((member) => walk(member as unknown[]));
  return { ...geometry, coordinates: walk(geometry.coordinates) } as Geometry;
}

/** Tells whether a layer needs heights. In such a layer every position must have one. */
export function hasHeights(positions: Position[], warn: (message: string) => void): boolean {
  const count = positions.reduce((sum, position) => sum + (position.length > 2 ? 1 : 0), 0);
  if (count > 0 && count < positions.length)
    warn("Some features have heights and others none. Those were written at height 0.");
  return count > 0;
}
