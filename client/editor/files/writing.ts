// Writes a complex in any format: where the format has too few dimensions, a section of it.
import { write } from "../../../core/formats/index.js";
import { GeoComplexError, HyperPlane, type GeoComplex } from "../../../core/index.js";
import { AXES, formatPoint, tidy } from "../model/text.js";
import { axisVector, dominantAxis, type Vec } from "../model/vectors.js";

export interface Plane {
  normal: Vec;
  offset: number;
}

type Format = Parameters<typeof write>[1];

/** Across the last axis that the cells reach along: through the middle, but across z where a ground floor is. */
function defaultPlane(complex: GeoComplex): Plane | undefined {
  const { min = [], max = [] } = complex.bounds() ?? {};
  const axis = max.findLastIndex((high, index) => high - min[index] > 4 * complex.tolerance);
  if (axis < 0) return undefined;
  const [low, high] = [min[axis], max[axis]];
  return { normal: axisVector(axis, complex.dimension), offset: low + (high - low) * (axis === 2 ? 0.25 : 0.5) };
}

function describePlane({ normal, offset }: Plane): string {
  const axis = dominantAxis(normal);
  return normal.filter(Boolean).length === 1
    ? `${AXES[axis]} = ${tidy(offset / normal[axis])}`
    : `normal ${formatPoint(normal)} and offset ${tidy(offset)}`;
}

/** Takes sections until the format can hold one: along `plane` first, then across the last axes. */
export function writeToFit(
  complex: GeoComplex,
  format: Format,
  { plane, colorBy }: { plane?: Plane; colorBy?: string } = {},
): { contents: ReturnType<typeof write>; remarks: string[] } {
  const remarks: string[] = [];
  const options = { colorBy, onWarning: (warning: string) => remarks.push(warning) };
  for (let left = complex.dimension; ; left--, plane = undefined) {
    try {
      return { contents: write(complex, format, options), remarks };
    } catch (error) {
      plane ??= defaultPlane(complex);
      if (!(error instanceof GeoComplexError && error.code === "wrong-dimension") || !plane || left === 0) throw error;
    }
    complex = complex.section(new HyperPlane(plane.normal, plane.offset));
    const where = `section at ${describePlane(plane)}`;
    if (!complex.bounds()) throw new GeoComplexError("wrong-dimension", `Nothing to export: the ${where} is empty.`);
    remarks.push(`The format has too few dimensions, so this is the ${where}.`);
  }
}
