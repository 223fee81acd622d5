// The outline of a strip: the path, shifted by half the width to either side.
import { refuse } from "../base/errors.js";
import { inRange } from "../edits/arguments.js";
import { near, withoutRepeats } from "../edits/segments.js";
import { add, addScaled, axes, combine, distance, dot, orthonormalBasis, sub, unit } from "../geometry/vectors.js";
import type { Coords } from "../geometry/vectors.js";

/** A mitre that would reach farther than this many half widths from the path is cut off, as in SVG. */
const MITRE_LIMIT = 4;

/** One ring, or for a closed path the outer one and the hole. */
export function stripRings(given: readonly Coords[], width: number, tolerance: number): Coords[][] {
  const path = withoutRepeats(given, (a, b) => distance(a, b) <= tolerance);
  if (path.length < 2) refuse("degenerate-cell", "A path needs two different points or more.");
  const plane = planeOf(path, tolerance);
  const isClosed = path.length > 3 && distance(path[0], path.at(-1)!) <= tolerance;
  const [right, left] = [path, [...path].reverse()].map((each) => rightSide(each, plane, width / 2, isClosed));
  if (!isClosed) return [[...right, ...left]];
  const length = (ring: Coords[]): number => ring.reduce((sum, point, i) => sum + distance(point, ring.at(i - 1)!), 0);
  return length(right) > length(left) ? [right, left] : [left, right];
}

/** Two orthonormal vectors along the plane that the strip lies in. */
function planeOf(path: readonly Coords[], tolerance: number): Coords[] {
  const [origin] = path;
  if (origin.length < 2) refuse("wrong-dimension", "A strip needs two dimensions or more.");
  const spokes = path.map((point) => sub(point, origin));
  const isLevel = spokes.every((spoke) => spoke.slice(2).every((x) => Math.abs(x) <= tolerance));
  const plane = isLevel ? axes(origin.length).slice(0, 2) : orthonormalBasis(spokes, tolerance);
  return plane.length === 2 ? plane : refuse("not-flat", "The path must be level, or bend within one plane.");
}

/** A leg of the path, shifted sideways. */
interface Rail {
  start: Coords;
  end: Coords;
  along: Coords;
  across: Coords;
}

function rightSide(path: readonly Coords[], [x, y]: Coords[], half: number, isClosed: boolean): Coords[] {
  const rails = path.slice(1).map((end, i): Rail => {
    const along = unit(sub(end, path[i]));
    const across = combine(
      x.map(() => 0),
      [dot(along, y), -dot(along, x)],
      [x, y],
    );
    return { start: addScaled(path[i], half, across), end: addScaled(end, half, across), along, across };
  });
  // On the inside of a tight bend a short rail is overtaken by its neighbours, and would run backwards. It is left out.
  for (;;) {
    const joints = rails.map((rail, i) => (i || isClosed ? joint(rails.at(i - 1)!, rail, half) : [rail.start]));
    joints.push(isClosed ? joints[0] : [rails.at(-1)!.end]);
    const runs = rails.map(({ along }, i) => dot(sub(joints[i + 1][0], joints[i].at(-1)!), along));
    const isOvertaken = (i: number): boolean => runs[i] < 0 && !(runs[i - 1] <= runs[i]) && !(runs[i + 1] < runs[i]);
    const kept = rails.filter((_, i) => !isOvertaken(i));
    if (kept.length === rails.length) return (isClosed ? joints.slice(1) : joints).flat().map(inRange);
    if (isClosed ? kept.length < 3 : isOvertaken(0) || isOvertaken(rails.length - 1))
      tooTight(rails.find((_, i) => isOvertaken(i))!.start);
    rails.splice(0, rails.length, ...kept);
  }
}

const tooTight = (point: Coords): never =>
  refuse("self-crossing", `The path bends too tightly for the strip's width ${near(point)}.`);

/** Where one rail passes into the next: the point where their lines meet, or two points if that is too far out. */
function joint(first: Rail, second: Rail, half: number): Coords[] {
  const gap = sub(second.start, first.end);
  const turn = dot(first.along, second.across);
  const isSharp = Math.hypot(...add(first.along, second.along)) * MITRE_LIMIT < 2;
  if (isSharp && turn > 0) return [first.end, second.start];
  if (Math.abs(turn) > 1e-9) return [addScaled(first.end, dot(gap, second.across) / turn, first.along)];
  return isSharp || Math.abs(dot(gap, first.across)) > 1e-6 * half ? tooTight(first.end) : [first.end];
}
