import { addTo } from "../../kernel/arithmetic.js";
import type { Attributes, Json } from "../../types.js";
import { ALTITUDE, CRS, FEATURE_ID, FEATURE_KEY } from "../conventions.js";
import { ringArea } from "../read/polygon.js";
import { altitudesOf } from "./altitudes.js";
import { Output } from "./output.js";
import { type Edge, type Face, hasAny, type Job, Scene, warnOfLostAttributes } from "./scene.js";

interface Feature {
  attributes: Attributes;
  points: number[];
  edges: Edge[];
  faces: Face[];
}

export function writeGeoJson(job: Job): Uint8Array {
  const scene = new Scene(job, job.complex.dimension > 2 ? 3 : 2);
  const features = gatherFeatures(scene);
  const systems = new Set(features.map(({ attributes }) => crsOf(attributes)).filter(Boolean));
  const [crs] = systems;
  if (systems.size > 1)
    job.warn("The cells have different coordinate systems: each feature names its own, which few programs read.");
  const ids = features.map(({ attributes }) => attributes[FEATURE_ID]).filter((id) => id !== undefined);
  if (new Set(ids).size < ids.length)
    job.warn("Several features have the same id, as the pieces of one that was cut do.");
  if (job.complex.counts()[3] > 0) job.warn("GeoJSON has no solids: only their faces are written.");
  warnOfLostAttributes(job, (dim) => dim <= 2);

  const positionsOf = positionsFor(scene);
  const out = new Output();
  out.line(`{"type":"FeatureCollection",${systems.size === 1 ? `"crs":${crs},` : ""}"features":[`);
  features.forEach((feature, k) => {
    const { attributes } = feature;
    const properties = Object.fromEntries(
      Object.entries(attributes).filter(([key]) => ![FEATURE_ID, FEATURE_KEY, CRS].includes(key)),
    );
    const ownCrs: Json | undefined = systems.size > 1 ? JSON.parse(crsOf(attributes) || "null") : undefined;
    const geometry = geometryOf(feature, positionsOf);
    const text = JSON.stringify({ type: "Feature", id: attributes[FEATURE_ID], crs: ownCrs, properties, geometry });
    out.line(k + 1 < features.length ? `${text},` : text);
  });
  out.line("]}");
  return out.finish();
}

function crsOf({ [CRS]: crs }: Attributes): string {
  if (crs === undefined) return "";
  return JSON.stringify(typeof crs === "string" ? { type: "name", properties: { name: crs } } : crs);
}

/** Cells are one feature if they came from one and their attributes are still the same. */
function gatherFeatures(scene: Scene): Feature[] {
  const features: Feature[] = [];
  const known = new Map<string, Feature>();
  const featureFor = (attributes: Attributes): Feature => {
    const key =
      FEATURE_KEY in attributes && JSON.stringify(Object.entries(attributes).sort(([a], [b]) => (a < b ? -1 : 1)));
    if (key && known.has(key)) return known.get(key)!;
    const feature = { attributes, points: [], edges: [], faces: [] };
    if (key) known.set(key, feature);
    features.push(feature);
    return feature;
  };
  for (const face of scene.faces) featureFor(face.attributes).faces.push(face);
  for (const edge of scene.edges) featureFor(edge.attributes).edges.push(edge);
  const loose = new Set(scene.looseVertices);
  scene.vertexAttributes.forEach((all, vertex) => {
    const { [ALTITUDE]: altitude, ...rest } = all;
    const attributes = typeof altitude === "number" && scene.positions[vertex].length === 2 ? rest : all;
    if (loose.has(vertex) || hasAny(attributes)) featureFor(attributes).points.push(vertex);
  });
  return features;
}

function geometryOf({ attributes, points, edges, faces }: Feature, positionsOf: (path: number[]) => number[][]): Json {
  const polygons = faces.map(({ rings }) =>
    rings.map((ring, k) => {
      const path = positionsOf([...ring, ring[0]]);
      return ringArea(path) < 0 === (k === 0) ? path.reverse() : path;
    }),
  );
  const lines = chains(edges).map((path) => positionsOf(path));
  const spots = points.map((vertex) => positionsOf([vertex])[0]);
  const geometries = Object.entries({ Polygon: polygons, LineString: lines, Point: spots })
    .filter(([, parts]) => parts.length > 0)
    .map(([type, parts], _, kinds) => {
      const wasMulti = type === "Polygon" && kinds.length === 1 && FEATURE_KEY in attributes;
      return parts.length > 1 || wasMulti
        ? { type: `Multi${type}`, coordinates: parts }
        : { type, coordinates: parts[0] };
    });
  return geometries.length === 1 ? geometries[0] : { type: "GeometryCollection", geometries };
}

/** Joins edges end to start, as far as they go. */
function chains(edges: Edge[]): number[][] {
  const exits = new Map<number, number[]>();
  const surplus = new Map<number, number>();
  for (const { from, to } of edges.toReversed()) {
    addTo(exits, from, to);
    surplus.set(from, (surplus.get(from) ?? 0) + 1).set(to, (surplus.get(to) ?? 0) - 1);
  }
  const paths: number[][] = [];
  const follow = (start: number) => {
    const path = [start];
    for (let next; (next = exits.get(path.at(-1)!)?.pop()) !== undefined;) path.push(next);
    if (path.length > 1) paths.push(path);
  };
  for (const { from } of edges)
    if (surplus.get(from)! > 0) {
      surplus.set(from, surplus.get(from)! - 1);
      follow(from);
    }
  for (const { from } of edges) follow(from);
  return paths;
}

/** All positions of a path have an altitude, or none has. One that is not known is the mean of the others. */
function positionsFor(scene: Scene): (path: number[]) => number[][] {
  const altitudes = scene.positions[0]?.length === 2 ? altitudesOf(scene) : [];
  return (path) => {
    const known = path.flatMap((vertex) => altitudes[vertex] ?? []);
    if (known.length === 0) return scene.pointsOf(path);
    const mean = known.reduce((sum, altitude) => sum + altitude) / known.length;
    return path.map((vertex) => [...scene.positions[vertex], altitudes[vertex] ?? mean]);
  };
}
