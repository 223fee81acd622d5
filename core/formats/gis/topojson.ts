import { feature as featureOf } from "topojson-client";
import { topology as topologyOf } from "topojson-server";
import { isRecord } from "../../base/json.js";
import { urnOf, WGS84 } from "../../base/crs-names.js";
import { blamingFile, type ImportJob, malformed, type Reading, requireLayers } from "../exchange/reading.js";
import { nameInCrsMember } from "../exchange/snapshots.js";
import type { ExportJob } from "../exchange/writing.js";
import type { Geometry } from "../features/from-complex.js";
import { jsonText } from "../features/json-text.js";
import type { Position } from "../features/shapes.js";
import { LIMITS } from "../limits.js";
import { ringArea } from "../read/polygon.js";
import { checkLimit, quote } from "../report.js";
import { positionsOf } from "./geometries.js";
import { mapFeaturesOf } from "./map-features.js";
import { type LayerFeature, planOfLayers } from "./layers.js";

type Topology = Parameters<typeof featureOf>[0];

/** Each object of the topology is a layer. */
export function readTopoJson(topology: Record<string, unknown>, job: ImportJob): Promise<Reading> {
  const { objects, arcs = [] } = topology;
  if (!isRecord(objects) || !Array.isArray(arcs))
    malformed('The topology needs an object "objects" and an array "arcs".');
  const names = Object.keys(objects);
  let corners = 0;
  const layers = requireLayers(job.chosen, names).map((name) => {
    const object = objects[name];
    // An arc can be used any number of times, so a small file can stand for a huge one.
    checkLimit((corners += cornersIn(object, arcs, name)), LIMITS.corners, "corners");
    const decoded = blamingFile(`The object ${quote(name)}`, () =>
      featureOf(topology as unknown as Topology, object as Topology["objects"][string]),
    );
    const features = (decoded.type === "FeatureCollection" ? decoded.features : [decoded]) as LayerFeature[];
    return { name, features, crs: nameInCrsMember(topology.crs) };
  });
  return planOfLayers(layers, names, job);
}

function cornersIn(value: unknown, arcs: unknown[], name: string): number {
  if (isRecord(value)) return cornersIn(value.geometries, arcs, name) + cornersIn(value.arcs, arcs, name);
  if (Array.isArray(value)) return value.reduce((sum: number, member) => sum + cornersIn(member, arcs, name), 0);
  if (value == null) return 0;
  const arc = Number.isInteger(value) ? arcs[Number(value) < 0 ? -1 - Number(value) : Number(value)] : undefined;
  return Array.isArray(arc)
    ? arc.length
    : malformed(`The object ${quote(name)} uses the arc ${quote(jsonText(value))}, which the file does not have.`);
}

/** Coordinates are not quantised, so they keep every digit. */
export function writeTopoJson(job: ExportJob): Uint8Array {
  const all = mapFeaturesOf(job, { sharesArcs: true });
  const heights = new Map<string, Set<number | undefined>>();
  for (const { geometry } of all)
    for (const [x, y, z] of positionsOf(geometry))
      heights.set(`${x} ${y}`, (heights.get(`${x} ${y}`) ?? new Set<number | undefined>()).add(z));
  if ([...heights.values()].some(({ size }) => size > 1))
    job.warn("In TopoJSON neighbours share their borders. Where their heights differ, only one may be kept.");

  const features = all.map(({ id, properties, geometry }) => ({
    type: "Feature",
    id,
    properties,
    geometry: geometry && clockwise(geometry),
  }));
  const collection = { type: "FeatureCollection", features } as Parameters<typeof topologyOf>[0][string];
  const { type, bbox, objects, arcs } = topologyOf({ layer: collection });
  const crs = job.crs && job.crs !== WGS84 ? { type: "name", properties: { name: urnOf(job.crs) } } : undefined;
  const head = jsonText({ type, crs, bbox, objects: { [job.name]: objects.layer } }).slice(0, -1);
  return new TextEncoder().encode(`${head},"arcs":${JSON.stringify(arcs)}}\n`);
}

/** d3, which draws most TopoJSON, takes an anticlockwise outline for the whole globe with a hole in it. */
function clockwise(geometry: Geometry): Geometry {
  const turned = (rings: Position[][]) =>
    ringArea(rings[0] ?? []) > 0 ? rings.map((ring) => ring.toReversed()) : rings;
  if (geometry.type === "Polygon") return { ...geometry, coordinates: turned(geometry.coordinates) };
  if (geometry.type === "MultiPolygon") return { ...geometry, coordinates: geometry.coordinates.map(turned) };
  return geometry.type === "GeometryCollection"
    ? { ...geometry, geometries: geometry.geometries.map(clockwise) }
    : geometry;
}
