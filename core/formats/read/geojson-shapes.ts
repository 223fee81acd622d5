import { isRecord } from "../../json.js";
import { LIMITS } from "../limits.js";
import { quote, type Report } from "../report.js";
import { type Ring, ringArea, RingNesting, ringsCross } from "./polygon.js";

/** Why one feature cannot be read. The others go on. */
export class Flaw extends Error {}

/** A geometry taken apart. Outlines run anticlockwise and holes clockwise. */
export interface Shapes {
  points: number[][];
  lines: number[][][];
  polygons: Ring[][];
  /** Neither a Multi type nor a collection. */
  isSingle: boolean;
}

export function shapesOf(geometry: unknown, warn: (message: string) => void, report: Report): Shapes {
  const shapes: Shapes = { points: [], lines: [], polygons: [], isSingle: true };
  const position = (value: unknown): number[] => {
    let numbers = Array.isArray(value) && value[2] === null ? value.slice(0, 2) : value;
    if (Array.isArray(numbers) && numbers.some(isNumberInQuotes)) {
      const unquoted = numbers.map((each) => (isNumberInQuotes(each) ? Number(each) : each));
      if (unquoted.every(isCoordinate)) report.warn("Coordinates in quotes were read as numbers.");
      numbers = unquoted;
    }
    if (!Array.isArray(numbers) || numbers.length < 2 || !numbers.slice(0, 3).every(isCoordinate))
      throw new Flaw(`${quote(JSON.stringify(value))} is not a position of two or three numbers`);
    if (numbers.length > 3 && numbers.every(Number.isInteger) && numbers[3] !== 0)
      throw new Flaw(`the position [${numbers.slice(0, 6)}] may have been written with decimal commas`);
    if (numbers.length > 3) report.warn("Numbers after a position's altitude are not kept.");
    return numbers;
  };
  const add = {
    point: (value: unknown) => shapes.points.push(position(value)),
    linestring(value: unknown) {
      const line = withoutRepeats(listOf(value).map(position));
      if (line.length > 1) shapes.lines.push(line);
      else if (shapes.isSingle) throw new Flaw("a line has fewer than two distinct positions");
      else warn("a line has fewer than two distinct positions, and was dropped");
    },
    polygon: (value: unknown) =>
      addPolygon(
        listOf(value).map((ring) => listOf(ring).map(position)),
        shapes.polygons,
        warn,
      ),
  };

  const pending = geometry == null ? [] : [geometry];
  for (const each of pending) {
    if (!isRecord(each) || typeof each.type !== "string") throw new Flaw("a geometry has no type");
    const [, multi, kind] = /^(multi)?(point|linestring|polygon)$/.exec(each.type.toLowerCase()) ?? [];
    shapes.isSingle &&= Boolean(kind) && !multi;
    if (each.type.toLowerCase() === "geometrycollection") {
      for (const member of listOf(each.geometries)) if (member != null) pending.push(member);
    } else if (!kind) throw new Flaw(`${quote(each.type)} is not a type of geometry`);
    else
      for (const part of multi ? listOf(each.coordinates) : [each.coordinates])
        if (listOf(part).length > 0) add[kind as keyof typeof add](part);
  }
  return shapes;
}

const isCoordinate = (value: unknown): boolean => typeof value === "number" && Math.abs(value) <= LIMITS.coordinate;
const isNumberInQuotes = (value: unknown): boolean => typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value);
const samePlace = (a: number[], b: number[]): boolean => a[0] === b[0] && a[1] === b[1];
const withoutRepeats = (path: number[][]): number[][] =>
  path.filter((point, k) => !k || !samePlace(point, path[k - 1]));

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw new Flaw(
    `its coordinates are not nested as its type asks: expected an array, found ${quote(JSON.stringify(value) ?? "nothing")}`,
  );
}

const turnedOver = (ring: Ring): Ring => [ring[0], ...ring.slice(1).reverse()];

function addPolygon(paths: number[][][], polygons: Ring[][], warn: (message: string) => void): void {
  const rings: Ring[] = [];
  for (const [index, path] of paths.entries()) {
    const ring = withoutRepeats(path);
    if (ring.length > 1 && samePlace(ring[0], ring.at(-1)!)) ring.pop();
    else if (ring.length > 2) warn("a ring does not end where it starts, and was closed");
    const area = ringArea(ring);
    if (area === 0) {
      const cause = ring.length > 3 && ringsCross([ring]) ? "crosses itself" : "has no area";
      warn(`${index ? "a hole" : paths.length > 1 ? "an outline" : "a polygon"} ${cause}, and was dropped`);
    } else rings.push(area > 0 ? ring : turnedOver(ring));
  }
  if (ringsCross(rings)) warn("a polygon crosses itself. It was kept, but its area and its cuts may be wrong");
  if (rings.length === 1) polygons.push(rings);
  else for (const polygon of nested(rings, warn)) polygons.push(polygon);
}

/**
 * Files that were converted from shapefiles often list all rings of a feature as one polygon, in any order. So rings
 * are sorted by what lies in what, which for a proper polygon is what their order says.
 */
function nested(rings: Ring[], warn: (message: string) => void): Ring[][] {
  const areas = rings.map(ringArea);
  const order = [...rings.keys()].sort((a, b) => areas[b] - areas[a]);
  const rank = rings.map(() => 0);
  order.forEach((ring, place) => (rank[ring] = place));
  const nesting = new RingNesting(rings);
  const outlineOf = new Map<number, number>();
  const isOutline = (ring: number) => outlineOf.get(ring) === ring;
  for (const ring of order) {
    const parent = nesting.parentOf(ring, rank);
    if (parent === undefined) outlineOf.set(ring, ring);
    else if (isOutline(parent)) outlineOf.set(ring, parent);
    else if (areas[ring] < (1 - 1e-9) * areas[parent]) outlineOf.set(ring, ring);
    else warn("a hole is listed twice, and was kept once");
  }
  const polygons = new Map([...rings.keys()].filter(isOutline).map((ring) => [ring, [rings[ring]]]));
  rings.forEach((ring, k) => isOutline(k) || polygons.get(outlineOf.get(k)!)?.push(turnedOver(ring)));
  if (polygons.size > 1)
    warn("a hole lies outside its outline or in another hole, and was read as a polygon of its own");
  if (rings.length > 0 && !isOutline(0)) warn("a polygon's first ring lies in a later one, and was read as a hole");
  return [...polygons.values()];
}
