import { countCells } from "../../base/cell-arrays.js";
import { refuse } from "../../base/errors.js";
import { isRecord } from "../../base/json.js";
import { refuseMisspellings, warnOfIgnored } from "../../base/options.js";
import type { Snapshot } from "../../base/types.js";
import { checkSnapshot } from "../../edits/snapshot.js";
import { assemble } from "../build/assemble.js";
import { snapshotOfFeatures } from "../features/to-snapshot.js";
import { LIMITS } from "../limits.js";
import { checkLimit, Report } from "../report.js";
import { parseJsonValues } from "../source/json.js";
import { decodeText, narrowed, unpadded } from "../source/text.js";
import { detect } from "./detect.js";
import { geoJsonFeatures } from "./geojson.js";
import { readObj } from "./obj.js";
import { readOff } from "./off.js";
import { readPly } from "./ply.js";
import { readStl } from "./stl.js";

/** The formats that `read` takes. `json` is the snapshot. */
export type ReadFormat = "json" | "off" | "obj" | "stl" | "ply" | "geojson";

/** The options of `read`. */
export interface ReadOptions {
  /** The file's name. Its extension counts only where the content does not tell the format. */
  name?: string;
  /** Replaces the tolerance that follows from the file's scale and precision, and welds vertices within it. */
  tolerance?: number;
  /** Called up to a hundred times with a fraction that grows to 1. */
  onProgress?: (fraction: number) => void;
}

/** What `read` gives. */
export interface ReadResult {
  /** For `insert` or `GeoComplex.fromSnapshot`. */
  snapshot: Snapshot;
  /** All that was repaired or left out, in sentences. */
  warnings: string[];
  format: ReadFormat;
}

/**
 * Builds a complex from the bytes of a file: shares vertices and edges, repairs winding, and finds solids and cavities.
 * Refuses with `malformed-file`, which names the line or byte, `unknown-format` or `limit-exceeded`.
 */
export function read(bytes: Uint8Array | ArrayBuffer, options: ReadOptions = {}): ReadResult {
  refuseMisspellings(options, "name", "tolerance", "onProgress");
  const reason = "only importFile takes it.";
  warnOfIgnored("read", options, {
    format: 'the content tells the format, or else the extension in "name".',
    layer: reason,
    crs: reason,
    sourceCrs: reason,
    up: reason,
    fill: reason,
  });
  const { name = "", tolerance, onProgress } = options;
  const file = toBytes(bytes);
  if (tolerance !== undefined && !(Number.isFinite(tolerance) && tolerance > 0))
    refuse("invalid-argument", `The tolerance must be a positive number, not ${String(tolerance)}.`);
  checkLimit(file.length, LIMITS.bytes, "bytes");
  const report = new Report(onProgress);
  const text = narrowed(file);
  const syntax = detect(file, text, name);
  let result: Omit<ReadResult, "warnings">;
  if (syntax === "json") result = readJson(text, tolerance, report);
  else {
    const mesh =
      syntax === "stl"
        ? readStl(file, text, report)
        : { off: readOff, obj: readObj, ply: readPly }[syntax](text, report);
    result = { snapshot: assemble(mesh, { tolerance }, report), format: syntax };
  }
  if (countCells(result.snapshot)[0] === 0) report.warn("The file holds no geometry.");
  report.built(1);
  return { ...result, warnings: report.warnings() };
}

export function toBytes(bytes: Uint8Array | ArrayBuffer): Uint8Array {
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  return refuse("invalid-argument", "Expected the file's bytes. For a string, use new TextEncoder().encode(text).");
}

function readJson(text: Uint8Array, tolerance: number | undefined, report: Report): Omit<ReadResult, "warnings"> {
  const json = decodeText(unpadded(text), report);
  const values = parseJsonValues(json, report, { longIntegers: !/"format"\s*:\s*"geocomplex"/.test(json) });
  const [first] = values;
  if (values.length === 1 && isRecord(first)) {
    if (first.format === "geocomplex") {
      const snapshot = checkSnapshot(first);
      return { snapshot: tolerance === undefined ? snapshot : { ...snapshot, tolerance }, format: "json" };
    }
    if (first.type === "Topology") refuse("unknown-format", "The file is TopoJSON, which importFile reads.");
    if ("geometryType" in first && !("type" in first))
      refuse("unknown-format", "The file is Esri JSON. Export it as GeoJSON, or ask the service for f=geojson.");
    if (!["type", "features", "geometry"].some((key) => key in first))
      refuse("unknown-format", "The file is JSON, but neither GeoJSON nor a geocomplex snapshot.");
  }
  return { snapshot: snapshotOfFeatures(geoJsonFeatures(values, report), { tolerance }, report), format: "geojson" };
}
