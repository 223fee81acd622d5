import { zipSync } from "fflate";
import type { ExportJob } from "../../exchange/writing.js";
import type { Feature } from "../../features/from-complex.js";
import type { Position } from "../../features/shapes.js";
import { columnsOf, cutToBytes } from "../columns.js";
import { hasHeights, type Parts, partsOf } from "../geometries.js";
import { mapFeaturesOf } from "../map-features.js";
import { wktOf } from "../wkt.js";
import { DBASE_LIMITS, writeTable } from "./dbase.js";
import { MULTIPOINT, POINT, POLYGON, POLYLINE, writeShapes } from "./shapes.js";

/** A Shapefile holds one kind of shape. Its outlines run clockwise, against those of GeoJSON. */
const KINDS: [title: keyof Parts, type: number, shapeOf: (parts: Parts) => Position[][]][] = [
  ["polygons", POLYGON, ({ polygons }) => polygons.flat().map((ring) => ring.toReversed())],
  ["lines", POLYLINE, ({ lines }) => lines],
  ["points", MULTIPOINT, ({ points }) => (points.length ? [points] : [])],
];

/** A zip with one Shapefile for each kind of shape that the complex has. */
export async function writeShapefile(job: ExportJob): Promise<Uint8Array> {
  const all = mapFeaturesOf(job).map((feature) => ({ feature, parts: partsOf(feature.geometry) }));
  const present = KINDS.filter(([title]) => all.some(({ parts }) => parts[title].length > 0));
  const kinds = present.length ? present : [KINDS[0]];
  const stem = cutToBytes(job.name, 100).replace(/[<>:"/\\|?*\p{Cc}]|^[. ]|[. ]$/gu, "_");
  const names = kinds.map(([title]) => (kinds.length > 1 ? `${stem}_${title}` : stem));
  if (kinds.length > 1)
    job.warn(
      `A Shapefile holds one kind of shape, so there is one each for ${kinds.map(([title]) => title).join(", ")}.`,
    );
  const wkt = await wktOf(job);
  const utf8 = new TextEncoder();
  const files: Record<string, Uint8Array> = {};
  kinds.forEach(([title, type, shapeOf], k) => {
    const isEmpty = (parts: Parts) => KINDS.every(([other]) => parts[other].length === 0);
    const rows = all.filter(({ parts }) => parts[title].length > 0 || (k === 0 && isEmpty(parts)));
    const shapes = rows.map(({ parts }) => shapeOf(parts));
    const isSinglePoints =
      type === MULTIPOINT &&
      rows.every(({ feature }) => feature.geometry?.type !== "MultiPoint") &&
      shapes.every((shape) => shape.flat().length < 2);
    const { shp, shx } = writeShapes(isSinglePoints ? POINT : type, shapes, hasHeights(shapes.flat(2), job.warn));
    const features: Feature[] = rows.map(({ feature }) => feature);
    const dbf = writeTable(columnsOf(features, DBASE_LIMITS, job), features.length, job);
    const contents = { shp, shx, dbf, cpg: utf8.encode("UTF-8"), ...(wkt && { prj: utf8.encode(wkt) }) };
    for (const [extension, bytes] of Object.entries(contents)) files[`${names[k]}.${extension}`] = bytes;
  });
  // A fixed date, so that equal complexes give equal files.
  return zipSync(files, { mtime: new Date(2000, 0, 1) });
}
