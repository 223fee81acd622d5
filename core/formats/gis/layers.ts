// From the layers of a Shapefile, a GeoPackage or a TopoJSON file to one plan.
import { refuse } from "../../base/errors.js";
import { LAYER } from "../conventions.js";
import type { ImportJob, Reading } from "../exchange/reading.js";
import type { Geometry, Value } from "../features/from-complex.js";
import { snapshotOfFeatures } from "../features/to-snapshot.js";
import { quote } from "../report.js";
import { mapPositions } from "./geometries.js";

export interface LayerFeature {
  id?: Value;
  properties: Record<string, Value>;
  geometry: Geometry | null;
}

export interface Layer {
  name: string;
  features: LayerFeature[];
  crs?: string;
}

/** Several layers are brought into the coordinate system of the first, and each cell names its own. */
export async function planOfLayers(layers: Layer[], allNames: string[], job: ImportJob): Promise<Reading> {
  const [first] = layers;
  if (layers.length > 1)
    for (const layer of layers) {
      for (const feature of layer.features) feature.properties = { [LAYER]: layer.name, ...feature.properties };
      if (layer.crs !== first.crs && job.sourceCrs === undefined) await projectInto(layer, first, job);
    }
  const features = layers.flatMap((layer) => layer.features);
  return {
    snapshot: snapshotOfFeatures(features, { tolerance: job.tolerance }, job.report),
    layers: allNames,
    crs: first?.crs,
  };
}

async function projectInto(layer: Layer, first: Layer, { report }: ImportJob): Promise<void> {
  if (!layer.crs || !first.crs)
    refuse(
      "invalid-argument",
      `Only one of the layers ${quote(first.name)} and ${quote(layer.name)} names its coordinate system. Read them one by one.`,
    );
  const { coordinateSystem, projector } = await import("../crs/reproject.js");
  const [from, to] = [coordinateSystem(layer.crs), coordinateSystem(first.crs)];
  if (from.name === to.name) return;
  const project = projector(from, to, (message) => report.warn(message));
  for (const feature of layer.features) feature.geometry &&= mapPositions(feature.geometry, project);
  report.warn(`The layer ${quote(layer.name)} was projected into the coordinate system of ${quote(first.name)}.`);
}
