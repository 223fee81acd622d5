import proj4 from "proj4";
import { refuse } from "../../base/errors.js";
import { ROUNDING } from "../../base/rounding.js";
import type { Snapshot } from "../../base/types.js";
import { boxOf, moveVertices } from "../exchange/snapshots.js";
import { isOnTheGlobe } from "../../base/crs-names.js";
import { type CoordinateSystem, hasDatumShift, isGeographic, type Projection } from "./systems.js";

export { coordinateSystem } from "./systems.js";

export type Project = (position: readonly number[]) => number[];

/** Datums on an ellipsoid of this radius are modern ones, within a metre or two of each other. */
const MODERN_RADIUS = 6378137;

const short = ({ title }: CoordinateSystem): string => title.slice(0, 100).replace(/\p{Cc}/gu, " ");

export function projectionOf(system: CoordinateSystem): Projection {
  const advice = "Give an EPSG code such as EPSG:25832, WKT, or a PROJ string.";
  return (
    system.projection ??
    refuse("invalid-argument", `The coordinate system ${short(system)} is not known, or cannot be computed. ${advice}`)
  );
}

/** Converts x and y, and leaves heights as they are. Refuses a position that has no place in one of the systems. */
export function projector(from: CoordinateSystem, to: CoordinateSystem, warn: (message: string) => void): Project {
  const [source, target] = [projectionOf(from), projectionOf(to)];
  const sharesDatum = from.datumKeys.some((key) => to.datumKeys.includes(key));
  for (const [system, projection] of [
    [from, source],
    [to, target],
  ] as const)
    if (sharesDatum || Math.abs(projection.a - MODERN_RADIUS) < 0.01) continue;
    else if (!hasDatumShift(projection))
      warn(`No shift is known for the datum of ${short(system)}, so places may be off by some hundred metres.`);
    else
      warn(
        `The datum of ${short(system)} was converted by one shift for its whole area, without a grid. Places may be off by some metres, or more at its fringes.`,
      );
  const converter = proj4(source, target);
  const allowed = isGeographic(source) ? 1e-5 : 1 / (source.to_meter ?? 1);
  // Far from where it is meant for, a projection gives nonsense rather than an error. The way back shows it.
  const convert = (x: number, y: number): number[] | undefined => {
    if (isGeographic(source) && !isOnTheGlobe([x, y])) return undefined;
    const there = converter.forward([x, y], true);
    const [backX, backY] = converter.inverse([there[0], there[1]], true);
    const offX = isGeographic(source)
      ? Math.sin(((backX - x) * Math.PI) / 360) * 114.6 * Math.cos((y * Math.PI) / 180)
      : backX - x;
    return Math.hypot(offX, backY - y) <= allowed && there.every(Number.isFinite) ? there : undefined;
  };
  return ([x, y, ...rest]) => {
    let there;
    try {
      there = convert(x, y);
    } catch {
      // proj4 throws for some places that have no image, and gives NaN for others.
    }
    if (!there)
      refuse("invalid-argument", `The position ${x}, ${y} cannot be projected from ${short(from)} to ${short(to)}.`);
    return [there[0], there[1], ...rest];
  };
}

/** The cells stay as they hang together, so neighbours still share their borders. The tolerance follows the scale. */
export function reprojected(snapshot: Snapshot, project: Project): Snapshot {
  if (snapshot.dimension < 2) refuse("wrong-dimension", "A complex of one dimension cannot be projected.");
  const result = moveVertices(snapshot, project);
  const [before, after] = [snapshot, result].map(boxOf);
  if (snapshot.tolerance === undefined || snapshot.cells.length === 0) return result;
  const diagonal = ([left, bottom, right, top]: number[]) => Math.hypot(right - left, top - bottom);
  const scaled = (snapshot.tolerance * diagonal(after)) / diagonal(before) || 0;
  const noise = ROUNDING * Math.max(1, ...after.map(Math.abs));
  return { ...result, tolerance: Number(Math.max(scaled, noise).toPrecision(2)) };
}
