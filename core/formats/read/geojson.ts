import CRC32 from "crc-32";
import { refuse } from "../../errors.js";
import { isRecord, jsonProblem } from "../../json.js";
import { MAX_NESTING } from "../../limits.js";
import type { Attributes, Json } from "../../types.js";
import { Mesh } from "../build/mesh.js";
import { ALTITUDE, CRS, FEATURE_ID, FEATURE_KEY } from "../conventions.js";
import { LIMITS } from "../limits.js";
import { checkLimit, quote, quoteSome, type Report } from "../report.js";
import { Flaw, type Shapes, shapesOf } from "./geojson-shapes.js";

const KNOWN_MEMBERS = new Set([
  "type",
  "bbox",
  "crs",
  "features",
  "id",
  "geometry",
  "properties",
  "coordinates",
  "geometries",
]);
const GEOMETRY = /^((multi)?(point|linestring|polygon)|geometrycollection)$/i;

/** Reads collections, features and bare geometries. `nameFeature` tells which feature a face of the mesh came from. */
export function readGeoJson(values: unknown[], report: Report): { mesh: Mesh; nameFeature: (face: number) => string } {
  const foreign = new Set<string>();
  const noteMembers = (value: object) =>
    Object.keys(value).forEach((key) => KNOWN_MEMBERS.has(key) || foreign.add(key));
  const features = values.flatMap((value): { feature: unknown; crs?: unknown }[] => {
    if (Array.isArray(value)) return value.map((feature) => ({ feature }));
    if (!isRecord(value) || !(typeIs(value, /^featurecollection$/i) || "features" in value))
      return [{ feature: value }];
    if (!Array.isArray(value.features)) refuse("malformed-file", 'The FeatureCollection has no array "features".');
    noteMembers(value);
    return value.features.map((feature) => ({ feature, crs: value.crs }));
  });
  checkLimit(features.length, LIMITS.elements, "features");

  const mesh = new Mesh(2);
  const featureOfFace: number[] = [];
  const nameOf = (index: number) => describe(features[index].feature, index);
  let firstFlaw: string | undefined;
  features.forEach(({ feature, crs }, index) => {
    if (index % 1024 === 0) report.parsed(0.5 + index / features.length / 2);
    const warn = (message: string) => report.warn(`${nameOf(index)}: ${message}.`);
    try {
      if (!isRecord(feature)) throw new Flaw("it is not an object");
      noteMembers(feature);
      const geometry = typeIs(feature, GEOMETRY) ? feature : feature.geometry;
      if (geometry === undefined && !typeIs(feature, /^feature$/i))
        throw new Flaw("it is neither a feature nor a geometry");
      const shapes = shapesOf(geometry, warn, report);
      if (shapes.points.length + shapes.lines.length + shapes.polygons.length === 0)
        return warn("it has no geometry, and was skipped");
      const attributes = attributesOf(
        feature,
        feature.crs ?? crs ?? (isRecord(geometry) ? geometry.crs : undefined),
        warn,
      );
      addShapes(mesh, shapes, attributes, index);
      while (featureOfFace.length < mesh.faceEnds.length) featureOfFace.push(index);
    } catch (error) {
      if (!(error instanceof Flaw)) throw error;
      firstFlaw ??= `${nameOf(index)}: ${error.message}.`;
      warn(`${error.message}, so the feature was skipped`);
    }
  });
  if (firstFlaw && mesh.vertexCount === 0) refuse("malformed-file", `No feature could be read. ${firstFlaw}`);
  if (foreign.size) report.warn(`Members that are not part of GeoJSON are not kept: ${quoteSome(foreign)}.`);
  return { mesh, nameFeature: (face) => nameOf(featureOfFace[face]) };
}

const typeIs = (value: Record<string, unknown>, pattern: RegExp): boolean =>
  typeof value.type === "string" && pattern.test(value.type);

/** By its place in the file, from 1, and by its id and name if it has them. */
function describe(feature: unknown, index: number): string {
  const properties = isRecord(feature) && isRecord(feature.properties) ? feature.properties : {};
  const labels = Object.entries({
    id: (isRecord(feature) ? feature.id : undefined) ?? properties.id,
    name: properties.name ?? properties.NAME ?? properties.Name,
  }).flatMap(([key, value]) =>
    typeof value === "string" || typeof value === "number" ? [`${key} ${quote(`${value}`)}`] : [],
  );
  return `Feature ${index + 1}${labels.length ? ` (${labels.join(", ")})` : ""}`;
}

function attributesOf(
  { properties, id }: Record<string, unknown>,
  crs: unknown,
  warn: (message: string) => void,
): Attributes {
  // PHP writes an empty object as [].
  if (properties != null && !isRecord(properties) && !(Array.isArray(properties) && properties.length === 0))
    warn('its "properties" are not an object, and were dropped');
  const attributes: Record<string, unknown> = isRecord(properties) ? { ...properties } : {};
  if (id != null) attributes[FEATURE_ID] = id;
  if (crs != null) attributes[CRS] = nameOfCrs(crs) ?? crs;
  withFiniteNumbers(attributes, warn);
  if (Object.values(attributes).some((value) => jsonProblem(value)))
    throw new Flaw(`a property is nested more than ${MAX_NESTING} deep`);
  return attributes as Attributes;
}

/** The usual form is kept as its name alone, since every cell carries it. */
function nameOfCrs(crs: unknown): string | undefined {
  if (!isRecord(crs) || crs.type !== "name" || !isRecord(crs.properties)) return undefined;
  return typeof crs.properties.name === "string" ? crs.properties.name : undefined;
}

/** Its depth is bounded by the limit on nesting. */
function withFiniteNumbers(value: unknown, warn: (message: string) => void): Json {
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    if (Math.abs(value) < 1e21) warn("a whole number has more digits than are kept, and may have been rounded");
    if (Number.isFinite(value)) return value;
    warn("a number is too large, and was read as null");
    return null;
  }
  if (typeof value === "object" && value !== null) {
    const members = value as Record<string, unknown>;
    for (const key of Object.keys(members)) members[key] = withFiniteNumbers(members[key], warn);
  }
  return value as Json;
}

function addShapes(
  mesh: Mesh,
  { points, lines, polygons, isSingle }: Shapes,
  attributes: Attributes,
  index: number,
): void {
  // The first position keeps features apart when two files go into one document.
  const first = points[0] ?? lines[0]?.[0] ?? polygons[0][0][0];
  const isBare = () => Object.keys(attributes).length === 0;
  if (!isSingle || polygons.length > 1 || lines.length > 0 || (points.length > 0 && isBare()))
    attributes[FEATURE_KEY] = `${index + 1}-${(CRC32.str(`${first}`) >>> 0).toString(36)}`;
  const shared = isBare() ? undefined : attributes;
  const vertexAt = ([x, y, altitude]: number[]) => {
    mesh.coordinates.push(x, y);
    return mesh.endVertex(altitude === undefined ? undefined : { [ALTITUDE]: altitude });
  };
  for (const [x, y, altitude] of points)
    mesh.addPoint(vertexAt([x, y]), altitude === undefined ? shared : { [ALTITUDE]: altitude, ...shared });
  for (const line of lines) mesh.addPolyline(line.map(vertexAt), shared);
  for (const rings of polygons) {
    for (const ring of rings) mesh.addRing(ring.map(vertexAt));
    mesh.endFace(shared);
  }
}
