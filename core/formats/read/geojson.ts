import { refuse } from "../../base/errors.js";
import { isRecord } from "../../base/json.js";
import { quoteSome, type Report } from "../report.js";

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

/** The features and bare geometries in the values of a file, each with the `crs` of its collection. */
export function geoJsonFeatures(values: unknown[], report: Report): unknown[] {
  const foreign = new Set<string>();
  const noteMembers = (value: unknown) =>
    isRecord(value) && Object.keys(value).forEach((key) => KNOWN_MEMBERS.has(key) || foreign.add(key));
  const features = values.flatMap((value): unknown[] => {
    if (Array.isArray(value)) return value;
    if (!isRecord(value)) return [value];
    if (!(typeof value.type === "string" && /^featurecollection$/i.test(value.type)) && !("features" in value))
      return [value];
    if (!Array.isArray(value.features)) refuse("malformed-file", 'The FeatureCollection has no array "features".');
    noteMembers(value);
    if (value.crs != null) for (const feature of value.features) if (isRecord(feature)) feature.crs ??= value.crs;
    return value.features;
  });
  features.forEach(noteMembers);
  if (foreign.size) report.warn(`Members that are not part of GeoJSON are not kept: ${quoteSome(foreign)}.`);
  return features;
}
