import { distance } from "../../geometry/vectors.js";
import type { Mesh } from "./mesh.js";

/** How large a file's coordinates are, and how finely they are given. */
export interface Precision {
  /** The longest side of the box around all vertices. */
  extent: number;
  /** What arithmetic on the largest coordinate cannot tell apart. */
  noise: number;
  /** The step to which the file's coordinates seem to be rounded; 0 if they look exact, as whole numbers do. */
  step: number;
  /** The length that one side of a face in twenty is below. */
  shortSide: number;
}

const SAMPLES = 3000;

export function precisionOf(mesh: Mesh): Precision {
  const { coordinates, dimension } = mesh;
  let [extent, magnitude] = [0, 0];
  for (let axis = 0; axis < dimension; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let k = axis; k < coordinates.length; k += dimension) {
      low = Math.min(low, coordinates[k]);
      high = Math.max(high, coordinates[k]);
    }
    extent = Math.max(extent, high - low);
    magnitude = Math.max(magnitude, -low, high);
  }
  let [digits, single] = [0, true];
  for (const index of sampled(coordinates.length)) {
    const x = Math.abs(coordinates[index]);
    if (!Number.isInteger(x)) digits = Math.max(digits, x.toExponential().indexOf("e") - 1);
    single &&= Math.fround(x) === x;
  }
  const decimalStep = 10 ** (Math.floor(Math.log10(magnitude)) + 1 - digits);
  const step = digits < 5 ? 0 : single && digits > 9 ? magnitude * 2 ** -23 : decimalStep;
  return { extent, noise: 16 * Number.EPSILON * magnitude, step, shortSide: shortSideOf(mesh) };
}

/** Not the very shortest, since real files have a few sides that are nothing but rounding. */
function shortSideOf({ coordinates, dimension, sides }: Mesh): number {
  const position = (vertex: number) => coordinates.slice(vertex * dimension, (vertex + 1) * dimension);
  const lengths = sampled(sides.length / 2)
    .map((side) => distance(position(sides[2 * side]), position(sides[2 * side + 1])))
    .filter(Boolean)
    .sort((a, b) => a - b);
  return lengths[Math.floor(lengths.length / 20)] ?? Infinity;
}

/** Indices spread over a list. The stride is prime, so they follow no pattern of the list. */
const sampled = (count: number): number[] =>
  Array.from({ length: Math.min(SAMPLES, count) }, (_, k) => (count <= SAMPLES ? k : (k * 1_000_003) % count));

/**
 * Half the file's rounding step, held between a billionth and a ten-millionth of its extent and well below its short
 * sides: a cut treats all that is within the tolerance as lying in its plane, which must not change a measure visibly.
 */
export function toleranceFor({ extent, noise, step, shortSide }: Precision): number {
  const wanted = Math.max(1e-9 * (extent || 1), Math.min(step / 2, 1e-7 * extent));
  return Number(Math.max(noise, Math.min(wanted, shortSide / 1000), 1e-100).toPrecision(2));
}
