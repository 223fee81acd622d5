// From the features of any map format, given as GeoJSON has them, to a plan.
import CRC32 from "crc-32";
import { refuse } from "../../base/errors.js";
import { isRecord, jsonProblem } from "../../base/json.js";
import type { Attributes, Json, Snapshot } from "../../base/types.js";
import { assemble } from "../build/assemble.js";
import { Mesh } from "../build/mesh.js";
import { ALTITUDE, EMPTY_GEOMETRY, FEATURE_KEY, LAYOUT, UNPLACED } from "../conventions.js";
import { LIMITS } from "../limits.js";
import { checkLimit, quote, type Report } from "../report.js";
import { attributesOfFeature, type Layout } from "./attributes.js";
import { OwnHeights } from "./own-heights.js";
import { Flaw, isGeometry, type Member, membersOf, type Position } from "./shapes.js";

export interface FeatureOptions {
  /** Replaces the tolerance found from the coordinates. */
  tolerance?: number;
  /** The coordinate system of the features that name none: a name, or a `crs` member of GeoJSON. */
  crs?: unknown;
}

/** A feature that could be read. One without geometry has no members. */
interface Parsed {
  index: number;
  members: Member[];
  attributes: Attributes;
}

/**
 * Polygons become faces, the segments of lines edges, and points vertices. Neighbours share their borders. A feature
 * that cannot be read is skipped with a warning.
 *
 * @param features Features or bare geometries. An id or a property may be a bigint.
 */
export function snapshotOfFeatures(features: readonly unknown[], options: FeatureOptions, report: Report): Snapshot {
  checkLimit(features.length, LIMITS.elements, "features");
  const nameOf = (index: number) => describe(features[index], index);
  const parsed: Parsed[] = [];
  let firstFlaw: string | undefined;
  features.forEach((feature, index) => {
    if (index % 1024 === 0) report.parsed(0.5 + index / features.length / 2);
    const warn = (message: string) => report.warn(`${nameOf(index)}: ${message}.`);
    try {
      parsed.push({ index, ...parse(feature, options.crs, warn, report) });
    } catch (error) {
      if (!(error instanceof Flaw)) throw error;
      firstFlaw ??= `${nameOf(index)}: ${error.message}.`;
      warn(`${error.message}, so the feature was skipped`);
    }
  });
  const placed = parsed.filter(({ members }) => members.length > 0);
  if (firstFlaw && placed.length === 0) refuse("malformed-file", `No feature could be read. ${firstFlaw}`);

  const file = needsOrder(parsed) ? checksum(`${features.length} ${placed[0] && firstPosition(placed[0])}`) : undefined;
  const mesh = new Mesh(2);
  const featureOfFace: number[] = [];
  for (const feature of placed) {
    addFeature(mesh, feature, file === undefined ? {} : { file, index: feature.index });
    while (featureOfFace.length < mesh.faceEnds.length) featureOfFace.push(feature.index);
  }
  const unplaced: Attributes[] = [];
  for (const { index, members, attributes } of parsed) {
    if (members.length > 0) continue;
    const kept = { ...attributes, [LAYOUT]: { file: file!, index } };
    const fits = placed.length > 0 && !jsonProblem([kept]);
    if (fits) unplaced.push(kept);
    else report.warn(`${nameOf(index)}: it has no geometry, and was skipped.`);
  }
  report.tally(
    "Features that have no geometry, and so no cell, kept for writing them back",
    undefined,
    unplaced.length,
  );
  if (unplaced.length) mesh.vertexAttributes[0] = { ...mesh.vertexAttributes[0], [UNPLACED]: unplaced };

  const heights = new OwnHeights(mesh);
  return assemble(
    mesh,
    {
      tolerance: options.tolerance,
      nameFeature: (face) => nameOf(featureOfFace[face]),
      onShared: (targets) => heights.keep(targets, report),
    },
    report,
  );
}

function parse(feature: unknown, crs: unknown, warn: (message: string) => void, report: Report): Omit<Parsed, "index"> {
  if (!isRecord(feature)) throw new Flaw("it is not an object");
  const geometry = isGeometry(feature) ? feature : feature.geometry;
  if (geometry === undefined && !(typeof feature.type === "string" && /^feature$/i.test(feature.type)))
    throw new Flaw("it is neither a feature nor a geometry");
  const members = membersOf(geometry, warn, report);
  const hasPoints = members.some(({ points }) => points.length > 0);
  const ownCrs = feature.crs ?? crs ?? (isRecord(geometry) ? geometry.crs : undefined);
  const attributes = attributesOfFeature(feature, ownCrs, hasPoints, warn);
  if (members.length === 0 && isRecord(geometry)) {
    const list = /collection/i.test(geometry.type as string) ? "geometries" : "coordinates";
    attributes[EMPTY_GEOMETRY] = { type: geometry.type as string, [list]: [] };
  }
  return { members, attributes };
}

/** By its place in the file, from 1, and by its id and name if it has them. */
function describe(feature: unknown, index: number): string {
  const properties = isRecord(feature) && isRecord(feature.properties) ? feature.properties : {};
  const labels = Object.entries({
    id: (isRecord(feature) ? feature.id : undefined) ?? properties.id,
    name: properties.name ?? properties.NAME ?? properties.Name,
  }).flatMap(([key, value]) =>
    ["string", "number", "bigint"].includes(typeof value) ? [`${key} ${quote(`${value}`)}`] : [],
  );
  return `Feature ${index + 1}${labels.length ? ` (${labels.join(", ")})` : ""}`;
}

/**
 * Cells of one dimension keep the order of their features by themselves. Otherwise each cell must name its feature, as
 * it must where features with heights can meet.
 */
function needsOrder(features: Parsed[]): boolean {
  const dimOf = ({ points, lines }: Member) => (points.length ? 0 : lines.length ? 1 : 2);
  const hasHeight = (path: Position[]) => path.some((position) => position.length > 2);
  const first = features[0]?.members[0];
  return features.some(
    ({ members }) =>
      members.length === 0 ||
      members.some(
        (member) =>
          dimOf(member) !== dimOf(first) ||
          member.lines.some(hasHeight) ||
          member.polygons.some((rings) => rings.some(hasHeight)),
      ),
  );
}

const checksum = (text: string): string => (CRC32.str(text) >>> 0).toString(36);

const firstPosition = ({ members: [{ points, lines, polygons }] }: Parsed): Position =>
  points[0] ?? lines[0]?.[0] ?? polygons[0][0][0];

function addFeature(mesh: Mesh, feature: Parsed, place: Layout): void {
  const { index, members, attributes } = feature;
  const [first] = members;
  const isBare = Object.keys(attributes).length === 0;
  const isOneCell = !first.path && !first.isMulti && first.polygons.length + first.points.length === 1;
  // The first position keeps features apart when two files go into one document.
  if (!isOneCell || (first.points.length > 0 && isBare))
    attributes[FEATURE_KEY] = `${index + 1}-${checksum(`${firstPosition(feature)}`)}`;

  const vertexAt = ([x, y, altitude]: Position) => {
    mesh.coordinates.push(x, y);
    return mesh.endVertex(altitude === undefined ? undefined : { [ALTITUDE]: altitude });
  };
  for (const { path, isMulti, points, lines, polygons } of members) {
    // On a face outside a collection, the feature's key already says that it is a MultiPolygon.
    const saysMulti = isMulti && (path !== undefined || polygons.length === 0);
    const countsParts = polygons.length > 0 ? shareSides(polygons) : isMulti;
    const attributesOfPart = (part: number): Attributes | undefined => {
      const layout: Layout = { ...place };
      if (path) layout.member = path;
      if (saysMulti) layout.multi = true;
      if (countsParts) layout.part = part;
      if (Object.keys(layout).length > 0) return { ...attributes, [LAYOUT]: layout as Json };
      return Object.keys(attributes).length > 0 ? attributes : undefined;
    };
    points.forEach((point, part) => mesh.addPoint(vertexAt(point), attributesOfPart(part)));
    lines.forEach((line, part) => mesh.addPolyline(line.map(vertexAt), attributesOfPart(part)));
    polygons.forEach((rings, part) => {
      for (const ring of rings) mesh.addRing(ring.map(vertexAt));
      mesh.endFace(attributesOfPart(part));
    });
  }
}

/** Such a MultiPolygon is not valid, but it is written back as it came. */
function shareSides(polygons: Position[][][]): boolean {
  if (polygons.length < 2) return false;
  const sides = new Set<string>();
  const keyOf = (from: Position, to: Position) => `${from[0]} ${from[1]} ${to[0]} ${to[1]}`;
  for (const rings of polygons) {
    if (rings.some((ring) => ring.some((to, k) => sides.has(keyOf(to, ring.at(k - 1)!))))) return true;
    for (const ring of rings) ring.forEach((to, k) => sides.add(keyOf(ring.at(k - 1)!, to)));
  }
  return false;
}
