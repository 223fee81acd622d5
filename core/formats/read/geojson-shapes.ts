import { LIMITS } from "../limits.js";
import { quote, type Report } from "../report.js";
import { isObject } from "../source/json.js";
import { PolygonCheck, type Ring, ringArea } from "./polygon.js";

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
      if (line.length < 2) throw new Flaw("a line has fewer than two distinct positions");
      shapes.lines.push(line);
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
    if (!isObject(each) || typeof each.type !== "string") throw new Flaw("a geometry has no type");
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

function addPolygon(paths: number[][][], polygons: Ring[][], warn: (message: string) => void): void {
  const rings: Ring[] = [];
  for (const [index, path] of paths.entries()) {
    const ring = withoutRepeats(path);
    if (ring.length > 1 && samePlace(ring[0], ring.at(-1)!)) ring.pop();
    else if (ring.length > 2) warn("a ring does not end where it starts, and was closed");
    const area = ringArea(ring);
    if (area === 0) {
      const cause = ring.length > 3 && new PolygonCheck([ring]).crosses() ? "crosses itself" : "has no area";
      warn(`${index ? "a hole" : "a polygon"} ${cause}, and was dropped`);
      if (index === 0) return;
    } else rings.push(area > 0 === (index === 0) ? ring : [ring[0], ...ring.slice(1).reverse()]);
  }
  const check = new PolygonCheck(rings);
  if (check.crosses()) warn("a polygon crosses itself. It was kept, but its area and its cuts may be wrong");
  const kept = [rings[0]];
  polygons.push(kept);
  for (const hole of rings.slice(1)) {
    if (check.outlineHolds(hole)) kept.push(hole);
    else {
      warn("a hole lies outside its outline, and was read as a polygon of its own");
      polygons.push([hole.reverse()]);
    }
  }
}
