// The .shp file, and its index, the .shx file. Headers are big-endian, and all else is little-endian.
import { boxAround } from "../../build/boxes.js";
import { malformed } from "../../exchange/reading.js";
import type { Geometry } from "../../features/from-complex.js";
import { nested, type Position } from "../../features/shapes.js";
import { LIMITS } from "../../limits.js";
import { ringArea } from "../../read/polygon.js";
import { checkLimit, type Report } from "../../report.js";
import { Binary } from "../../source/binary.js";
import { Output } from "../../write/output.js";

export const [NULL_SHAPE, POINT, POLYLINE, POLYGON, MULTIPOINT] = [0, 1, 3, 5, 8];
/** Added to a type for its variants with heights and with measures. */
const [WITH_Z, WITH_M] = [10, 20];
const MULTIPATCH = 31;
const [TRIANGLE_STRIP, TRIANGLE_FAN, INNER_RING, FURTHER_RING] = [0, 1, 3, 5];
const [FILE_CODE, VERSION, HEADER_LENGTH] = [9994, 1000, 100];
/** A measure below this means that there is none. */
const NO_MEASURE = -1e38;

const bigEndianAt = (bytes: Uint8Array, at: number): number => new Binary(bytes, at, false).read("Uint32");

/** @param index The .shx file. A program that edits in place leaves old records behind, which only the index skips. */
export function readShapes(bytes: Uint8Array, index: Uint8Array | undefined, report: Report): (Geometry | null)[] {
  if (bytes.length < HEADER_LENGTH) malformed("The .shp file is cut short.");
  if (bigEndianAt(bytes, 0) !== FILE_CODE) malformed("The .shp file does not start as a Shapefile does.");
  // Lengths are counted in words of two bytes.
  const end = 2 * bigEndianAt(bytes, 24);
  if (end > bytes.length) malformed(`The .shp file is cut short: it has ${bytes.length} of its ${end} bytes.`);
  const starts: number[] = [];
  if (index && index.length >= HEADER_LENGTH && 2 * bigEndianAt(index, 24) === index.length)
    for (let at = HEADER_LENGTH; at < index.length; at += 8) starts.push(2 * bigEndianAt(index, at));
  else for (let at = HEADER_LENGTH; at < end; at += 8 + 2 * bigEndianAt(bytes, at + 4)) starts.push(at);
  checkLimit(starts.length, LIMITS.elements, "features");
  let total = 0;
  return starts.map((start, number) => {
    if (number % 1024 === 0) report.parsed(number / starts.length / 2);
    const length = 2 * bigEndianAt(bytes, start + 4);
    total += length;
    if (start + 8 + length > bytes.length || total > bytes.length)
      malformed(`Byte ${start} of the .shp file: record ${number + 1} runs past the end.`);
    return length ? readShape(new Binary(bytes.subarray(0, start + 8 + length), start + 8, true), report) : null;
  });
}

function readShape(source: Binary, report: Report): Geometry | null {
  const type = source.read("Int32");
  if (type === NULL_SHAPE) return null;
  const kind = type === MULTIPATCH ? type : type % 10;
  if (type !== MULTIPATCH && (type > WITH_M + MULTIPOINT || ![POINT, POLYLINE, POLYGON, MULTIPOINT].includes(kind)))
    source.fail(`${type} is not a type of shape.`);
  const hasZ = type === MULTIPATCH || type === kind + WITH_Z;
  const skip = (numbers: number) => (source.at += kind === POINT ? 0 : 8 * numbers);
  const list = <Item>(length: number, item: () => Item): Item[] => {
    if (length < 0 || length > source.remaining) source.fail(`the record is too short for ${length} parts or points.`);
    return Array.from({ length }, item);
  };

  skip(4);
  const partCount = kind === POINT || kind === MULTIPOINT ? 0 : source.read("Int32");
  const pointCount = kind === POINT ? 1 : source.read("Int32");
  checkLimit(pointCount, LIMITS.corners, "corners");
  const starts = list(partCount, () => source.read("Int32"));
  const partTypes = list(type === MULTIPATCH ? partCount : 0, () => source.read("Int32"));
  if (starts.some((start, k) => start < (starts[k - 1] ?? 0) || start > pointCount))
    source.fail("the parts of the shape are out of order.");
  const points = list(pointCount, () => [source.read("Float64"), source.read("Float64")]);
  if (hasZ) {
    skip(2);
    for (const point of points) {
      const z = source.read("Float64");
      if (Math.abs(z) <= LIMITS.coordinate) point.push(z);
    }
  }
  skip(2);
  if (type > WITH_Z && source.remaining >= 8 && source.read("Float64") > NO_MEASURE)
    report.warn("Measures (M values) are not kept.");

  if (kind === POINT) return { type: "Point", coordinates: points[0] };
  if (kind === MULTIPOINT) return { type: "MultiPoint", coordinates: points };
  const parts = starts.map((start, k) => points.slice(start, starts[k + 1]));
  if (kind === POLYLINE)
    return parts.length === 1
      ? { type: "LineString", coordinates: parts[0] }
      : { type: "MultiLineString", coordinates: parts };
  const polygons = kind === POLYGON ? polygonsOf(parts) : patchesOf(parts, partTypes);
  return polygons.length === 1
    ? { type: "Polygon", coordinates: polygons[0] }
    : { type: "MultiPolygon", coordinates: polygons };
}

/**
 * Outlines should run clockwise and holes anticlockwise, but programs that write heights often ignore that. So a ring is
 * a hole by lying in another. Rings without area are left for a later warning.
 */
function polygonsOf(rings: Position[][]): Position[][][] {
  const areas = rings.map(ringArea);
  if (rings.length === 1 || !areas.every(Number.isFinite)) return rings.map((ring) => [ring]);
  const open = (ring: Position[]) =>
    ring[0][0] === ring.at(-1)![0] && ring[0][1] === ring.at(-1)![1] ? ring.slice(0, -1) : ring;
  const anticlockwise = rings.flatMap((ring, k) => (areas[k] ? [open(areas[k] > 0 ? ring : ring.toReversed())] : []));
  const polygons = nested(anticlockwise, () => {}).map((polygon) => polygon.map((ring) => [...ring, ring[0]]));
  return polygons.concat(rings.filter((_, k) => !areas[k]).map((ring) => [ring]));
}

function patchesOf(parts: Position[][], types: number[]): Position[][][] {
  const polygons: Position[][][] = [];
  parts.forEach((part, k) => {
    if (types[k] === TRIANGLE_STRIP || types[k] === TRIANGLE_FAN)
      for (let last = 2; last < part.length; last++) {
        const first = part[types[k] === TRIANGLE_FAN ? 0 : last - 2];
        polygons.push([[first, part[last - 1], part[last], first]]);
      }
    else if ((types[k] === INNER_RING || types[k] === FURTHER_RING) && polygons.length) polygons.at(-1)!.push(part);
    else polygons.push([part]);
  });
  return polygons;
}

/** @param shapes Each as its parts, which for points is one list of them. A null shape has none. */
export function writeShapes(kind: number, shapes: Position[][][], hasZ: boolean): { shp: Uint8Array; shx: Uint8Array } {
  const type = kind + (hasZ ? WITH_Z : 0);
  const records = shapes.map((parts) => {
    const points = parts.flat();
    const lists = kind === POINT ? 0 : 36 + (hasZ ? 16 : 0) + (kind === MULTIPOINT ? 0 : 4 + 4 * parts.length);
    // A point with a height must have a measure too.
    const length = 4 + (points.length && lists + points.length * (hasZ ? (kind === POINT ? 32 : 24) : 16));
    return { parts, points, length };
  });
  const all = shapes.flat(2);
  const [shp, shx] = [new Output("little-endian"), new Output("little-endian")];
  const bigEndian = (out: Output, ...values: number[]) =>
    out.all(
      "Uint8",
      values.flatMap((value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255)),
    );
  const header = (out: Output, length: number) => {
    bigEndian(out, FILE_CODE, 0, 0, 0, 0, 0, (HEADER_LENGTH + length) / 2);
    out.all("Int32", [VERSION, type]);
    out.all("Float64", all.length ? [...boxAround(all), ...rangeOfHeights(all), 0, 0] : Array(8).fill(0));
  };
  header(
    shp,
    records.reduce((sum, { length }) => sum + 8 + length, 0),
  );
  header(shx, 8 * records.length);

  let offset = HEADER_LENGTH;
  records.forEach(({ parts, points, length }, number) => {
    bigEndian(shx, offset / 2, length / 2);
    bigEndian(shp, number + 1, length / 2);
    offset += 8 + length;
    shp.number("Int32", points.length ? type : NULL_SHAPE);
    if (points.length === 0) return;
    if (kind !== POINT) {
      let next = 0;
      const starts = parts.map((part) => (next += part.length) - part.length);
      shp.all("Float64", boxAround(points));
      shp.all("Int32", kind === MULTIPOINT ? [points.length] : [parts.length, points.length].concat(starts));
    }
    for (const [x, y] of points) shp.all("Float64", [x, y]);
    if (!hasZ) return;
    const heights = points.map((point) => point[2] ?? 0);
    shp.all("Float64", kind === POINT ? [heights[0], 2 * NO_MEASURE] : rangeOfHeights(points).concat(heights));
  });
  return { shp: shp.finish(), shx: shx.finish() };
}

const rangeOfHeights = (points: Position[]): number[] =>
  points.reduce(([low, high], [, , z = 0]) => [Math.min(low, z), Math.max(high, z)], [Infinity, -Infinity]);
