import { refuse } from "../base/errors.js";
import { type Coords, dot, toCoords } from "./vectors.js";

/**
 * An affine map onto the page: two rows of `outerDim() + 1` numbers, the last of each being the shift.
 * For a geometry in the plane, SVG's `[a, b, c, d, e, f]` and a `DOMMatrix` do as well.
 */
export type ShapeTransform =
  | readonly (readonly number[])[]
  | readonly number[]
  | { a: number; b: number; c: number; d: number; e: number; f: number };

function toRows(transform: ShapeTransform | undefined, dimension: number): Coords[] {
  if (Array.isArray(transform) && transform.length === 2) {
    return transform.map((row) => toCoords(row, dimension + 1, "a row of the transform"));
  }
  if (dimension !== 2) {
    refuse("unsupported-operation", `A shape in ${dimension}D needs a transform: 2 rows of ${dimension + 1} numbers.`);
  }
  const given = Object(transform ?? [1, 0, 0, 1, 0, 0]);
  const entries = Array.isArray(given) ? given : [..."abcdef"].map((name) => given[name]);
  const [a, b, c, d, e, f] = toCoords(entries, 6, "the transform");
  return [
    [a, c, e],
    [b, d, f],
  ];
}

/** SVG path data with one subpath for each run of points. All but segments are closed, so a lone point is a dot. */
export function pathData(runs: readonly (readonly Coords[])[], dimension: number, transform?: ShapeTransform): string {
  const rows = toRows(transform, dimension);
  const place = (point: Coords) => rows.map((row) => dot(point, row) + row[dimension]).join(" ");
  return runs.map((run) => `M${run.map(place).join("L")}${run.length === 2 ? "" : "Z"}`).join("");
}
