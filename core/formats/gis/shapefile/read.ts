import { findLayers, type ImportJob, malformed, type Reading, requireLayers } from "../../exchange/reading.js";
import type { Report } from "../../report.js";
import { decodeText, narrowed, unpadded } from "../../source/text.js";
import { type Layer, planOfLayers } from "../layers.js";
import { readTable } from "./dbase.js";
import { readShapes } from "./shapes.js";

/** Gives the file that has the same name as the .shp, but this extension. */
type Companion = (extension: string) => Promise<Uint8Array | undefined>;

async function readShapefileLayer(name: string, shp: Uint8Array, companion: Companion, report: Report): Promise<Layer> {
  const textOf = async (extension: string) => {
    const bytes = await companion(extension);
    return (bytes && decodeText(unpadded(narrowed(bytes))).trim()) || undefined;
  };
  const shapes = readShapes(shp, await companion("shx"), report);
  const dbf = await companion("dbf");
  if (!dbf) report.warn("The .dbf file is missing, so the features have no attributes.");
  const records = dbf ? readTable(dbf, await textOf("cpg"), report) : shapes.map(() => ({}));
  if (records.length !== shapes.length)
    malformed(
      `The .shp file has ${shapes.length} shapes and the .dbf file ${records.length} records, so they do not belong together.`,
    );
  const features = records.flatMap((properties, k) => (properties ? { properties, geometry: shapes[k] } : []));
  report.tally("Records that are marked as deleted, left out", undefined, records.length - features.length);
  return { name, features, crs: await textOf("prj") };
}

/** A .shp file whose companions lie beside it. */
export async function readLooseShapefile(job: ImportJob): Promise<Reading> {
  const name = job.name
    .split(/[/\\]/)
    .at(-1)!
    .replace(/\.shp$/i, "");
  if (job.chosen) findLayers(job.chosen, [name]);
  const companion: Companion = async (extension) =>
    (await job.beside?.(`${name}.${extension}`)) ?? (await job.beside?.(`${name}.${extension.toUpperCase()}`));
  return planOfLayers([await readShapefileLayer(name, job.bytes, companion, job.report)], [name], job);
}

/** @param paths Of the .shp files in a zip. A layer is named by its file, or by its whole path if two have one name. */
export async function readShapefiles(
  paths: string[],
  unpack: (path: string) => Uint8Array | undefined,
  job: ImportJob,
): Promise<Reading> {
  const stems = paths.map((path) => path.slice(0, -".shp".length));
  const short = stems.map((stem) => stem.split("/").at(-1)!);
  const names = new Set(short).size === short.length ? short : stems;
  const layers: Layer[] = [];
  for (const name of requireLayers(
    job.chosen?.map((each) => (names.includes(each) ? each : each.replace(/\.shp$/i, ""))),
    names,
  )) {
    const companion = async (extension: string) => unpack(`${stems[names.indexOf(name)]}.${extension}`);
    layers.push(await readShapefileLayer(name, (await companion("shp"))!, companion, job.report));
  }
  return planOfLayers(layers, names, job);
}
