// Tells a file's format from its content, and loads the reader for it.
import { countCells } from "../../base/cell-arrays.js";
import { GeoComplexError, refuse } from "../../base/errors.js";
import { isRecord } from "../../base/json.js";
import { read } from "../read/read.js";
import { hasBinaryStlLength } from "../read/stl.js";
import { quote } from "../report.js";
import { decodeLatin1 } from "../source/code-pages.js";
import { parseJsonValues } from "../source/json.js";
import { decodeText, narrowed, unpadded } from "../source/text.js";
import { FILE_FORMATS, type ImportFormat } from "./file-formats.js";
import { findLayers, type ImportJob, malformed, type Reading, requireLayers } from "./reading.js";

export interface FileReading extends Reading {
  format: ImportFormat;
  /** Those that did not go through the job's report. */
  warnings?: string[];
}

type Reader = (job: ImportJob) => Promise<Reading>;

async function readGlb(job: ImportJob): Promise<Reading> {
  const { readGltf, splitGlb } = await import("../gltf/read.js");
  const { json, binary } = splitGlb(job.bytes, job.report);
  return readGltf(json, binary, job);
}

/** Each format by how its files start. */
const READERS: [ImportFormat, (head: string) => boolean, Reader][] = [
  [
    "shp",
    (head) => head.startsWith("\0\0\x27\x0a"),
    async (job) => (await import("../gis/shapefile/read.js")).readLooseShapefile(job),
  ],
  [
    "gpkg",
    (head) => head.startsWith("SQLite format 3\0"),
    async (job) => (await import("../gis/geopackage/read.js")).readGeoPackage(job),
  ],
  ["glb", (head) => head.startsWith("glTF"), readGlb],
  [
    "ifc",
    (head) => /^\s*(\/\*[^]*?\*\/\s*)?ISO-10303-21\s*;/i.test(head),
    async (job) => (await import("../ifc/read.js")).readIfc(job),
  ],
  [
    "dxf",
    (head) => /^(AutoCAD Binary DXF|\s*(999 *[\r\n][^]*?[\r\n] *)?0 *[\r\n]+ *SECTION\s)/.test(head),
    async (job) => (await import("../dxf/read.js")).readDxf(job),
  ],
];

const HEAD_BYTES = 8192;
const extensionOf = (path: string): string => /\.[^./]*$/.exec(path)?.[0].toLowerCase() ?? "";

export async function readAnyFormat(job: ImportJob, isInZip = false): Promise<FileReading> {
  const head = hasBinaryStlLength(job.bytes) ? "" : decodeLatin1(narrowed(job.bytes.subarray(0, HEAD_BYTES)));
  if (!isInZip && (head.startsWith("PK\x03\x04") || head.startsWith("PK\x05\x06"))) return readZip(job);
  if (/^AC10\d\d\0/.test(head)) refuse("unknown-format", "The file is DWG. Save it as DXF first.");
  if (/\.(shx|dbf|prj|cpg)$/i.test(job.name))
    refuse("unknown-format", "The file is one part of a Shapefile. Give the .shp file, or a zip of them all.");
  const known = READERS.find(([, matches]) => matches(head));
  const reading = known ? finished(await known[2](job), known[0], job) : await readOthers(job, /^\s*\{/.test(head));
  if (job.chosen && !reading.layers) findLayers(job.chosen, []);
  return reading;
}

function finished(reading: Reading, format: ImportFormat, { report }: ImportJob): FileReading {
  if (countCells(reading.snapshot)[0] === 0) report.warn("The file holds no geometry.");
  return { ...reading, format };
}

/** The formats of `read`, and the two that only parsing tells from other JSON. */
async function readOthers(job: ImportJob, isJson: boolean): Promise<FileReading> {
  const { bytes, name, tolerance, report } = job;
  try {
    return read(bytes, { name, tolerance, onProgress: (fraction) => report.advance(fraction) });
  } catch (error) {
    if (!(error instanceof GeoComplexError && error.code === "unknown-format")) throw error;
    const [json] = isJson
      ? parseJsonValues(decodeText(unpadded(narrowed(bytes)), report), report, { longIntegers: true })
      : [];
    if (isRecord(json) && json.type === "Topology")
      return finished(await (await import("../gis/topojson.js")).readTopoJson(json, job), "topojson", job);
    if (isRecord(json) && isRecord(json.asset))
      return finished(await (await import("../gltf/read.js")).readGltf(json, undefined, job), "glb", job);
    if (!error.message.startsWith("The file is not ")) throw error;
    const readable = Object.values(FILE_FORMATS).filter(({ reads }) => reads);
    const named = readable.find(({ extensions }) => extensions.includes(extensionOf(name)));
    if (named)
      malformed(
        `The file is damaged, or is not what its name says: it does not start as a ${extensionOf(name)} file does.`,
      );
    return refuse(
      "unknown-format",
      `The file is in none of the formats that are read: ${readable.map(({ title }) => title).join(", ")}.`,
    );
  }
}

/** The layers of a zip are its Shapefiles or, if it has none, its files of other formats. */
async function readZip(job: ImportJob): Promise<FileReading> {
  const { Zip } = await import("./zip.js");
  const zip = new Zip(job.bytes);
  const { paths } = zip;
  const byLowerCase = new Map(paths.map((path) => [path.toLowerCase(), path]));
  const unpack = (path: string) =>
    byLowerCase.has(path.toLowerCase()) ? zip.unpack(byLowerCase.get(path.toLowerCase())!) : undefined;
  const shapefiles = paths.filter((path) => extensionOf(path) === ".shp");
  if (shapefiles.length > 0) {
    const { readShapefiles } = await import("../gis/shapefile/read.js");
    return finished(await readShapefiles(shapefiles, unpack, job), "shp", job);
  }
  const readable = Object.values(FILE_FORMATS).flatMap(({ reads, extensions }) => (reads ? extensions : []));
  const files = paths.filter((path) => readable.includes(extensionOf(path)) && !extensionOf(path).endsWith("zip"));
  if (files.length === 0)
    refuse("unknown-format", "The zip holds no .shp file, and no file of another format that is read.");
  const [name, second] = files.length === 1 ? files : requireLayers(job.chosen, files);
  if (second)
    refuse("invalid-argument", `${quote(name)} and ${quote(second)} are separate files. Read them one by one.`);
  const beside = (other: string) => unpack(name.replace(/[^/]*$/, "") + other);
  const inner = { ...job, bytes: zip.unpack(name), name, beside, chosen: files.length === 1 ? job.chosen : undefined };
  const reading = await readAnyFormat(inner, true);
  return files.length === 1 ? reading : { ...reading, layers: files };
}
