import { addScaled, distance, dot, norm, scale, sub } from "../../geometry/vectors.js";
import { CHORDS_IN_A_TURN, TURN } from "./arcs.js";
import type { DxfRecord } from "./records.js";

/** A rational B-spline. `points` are its control points. */
export interface Spline {
  points: number[][];
  weights: number[];
  knots: number[];
  degree: number;
}

const MAX_DEGREE = 25;
/** How often a stretch between two knots is halved, at least and at most. One halving would miss the bends of an S. */
const [LEAST_HALVINGS, MOST_HALVINGS] = [2, 10];

/** Undefined if the entity has only fit points. */
export function splineOf(entity: DxfRecord): Spline | undefined {
  const [points, knots, degree] = [entity.points(10), entity.numbers(40), entity.number(71, 3)];
  if (points.length === 0) return undefined;
  const given = entity.numbers(41);
  const weights = given.length === points.length ? given : points.map(() => 1);
  if (!Number.isInteger(degree) || degree < 1 || degree > MAX_DEGREE) entity.fail(`has the degree ${degree}`);
  if (knots.length !== points.length + degree + 1 || knots.some((knot, k) => knot < knots[k - 1]))
    entity.fail("has knots that do not fit its control points");
  if (weights.some((weight) => weight <= 0)) entity.fail("has a weight that is not positive");
  return { points, weights, knots, degree };
}

/** De Boor's algorithm, on points that carry their weight as a fourth coordinate. */
function pointAt({ points, weights, knots, degree }: Spline, span: number, t: number): number[] {
  const first = span - degree;
  const row = points.slice(first, span + 1).map((point, k) => scale([...point, 1], weights[first + k]));
  for (let level = 1; level <= degree; level++)
    for (let k = degree; k >= level; k--) {
      const [low, high] = [knots[first + k], knots[span + 1 + k - level]];
      row[k] = addScaled(row[k - 1], (t - low) / (high - low), sub(row[k], row[k - 1]));
    }
  return scale(row[degree].slice(0, 3), 1 / row[degree][3]);
}

/** The corners of chords that stay within `deviation` of the spline, and bend as little as those of an arc. */
export function sampleSpline(spline: Spline, deviation: number): number[][] {
  const { points, knots, degree } = spline;
  const corners: number[][] = [];
  const follow = (span: number, from: number, to: number, end: number[], halvings: number): void => {
    const [start, half] = [corners.at(-1)!, (from + to) / 2];
    const middle = pointAt(spline, span, half);
    const chord = sub(end, start);
    const foot = addScaled(start, dot(sub(middle, start), chord) / dot(chord, chord) || 0, chord);
    const allowed = Math.min(deviation, (norm(chord) * TURN) / CHORDS_IN_A_TURN / 8);
    const isStraight = (degree === 1 || halvings >= LEAST_HALVINGS) && distance(middle, foot) <= allowed;
    if (isStraight || halvings === MOST_HALVINGS || distance(start, middle) + norm(chord) < deviation / 1000)
      return void corners.push(end);
    follow(span, from, half, middle, halvings + 1);
    follow(span, half, to, end, halvings + 1);
  };
  for (let span = degree; span < points.length; span++) {
    const [from, to] = [knots[span], knots[span + 1]];
    if (from === to) continue;
    if (corners.length === 0) corners.push(pointAt(spline, span, from));
    follow(span, from, to, pointAt(spline, span, to), 0);
  }
  return corners;
}
