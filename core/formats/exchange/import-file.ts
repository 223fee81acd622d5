import { refuse } from "../../base/errors.js";
import { LIMITS } from "../limits.js";
import { type ReadResult, toBytes } from "../read/read.js";
import { checkLimit, Report } from "../report.js";
import type { ImportFormat } from "./file-formats.js";
import { type ImportOptions, toImportOptions } from "./import-options.js";
import { placeOnTheMap } from "./import-crs.js";
import { readAnyFormat } from "./readers.js";

/** What `importFile` gives. The snapshot's `properties` hold the `crs` and the `unit`, where they are known. */
export interface ImportResult extends Omit<ReadResult, "format"> {
  format: ImportFormat;
  /** The names of all the file's layers, whether or not they were read. Empty for a format without layers. */
  layers: string[];
}

/**
 * Builds a complex from the bytes of a file in any format. The libraries that a format needs are loaded on first use.
 * Refuses as `read` does, and with `several-layers` if one must be chosen: that error lists them as `layers`.
 */
export async function importFile(bytes: Uint8Array | ArrayBuffer, options?: ImportOptions): Promise<ImportResult> {
  const { name = "", layer, onProgress, ...rest } = toImportOptions(options);
  const report = new Report(onProgress);
  const job = {
    ...rest,
    bytes: toBytes(bytes),
    name,
    fill: rest.fill === 0 || rest.fill,
    chosen: layer === undefined ? undefined : [layer].flat(),
    report,
  };
  checkLimit(job.bytes.length, LIMITS.bytes, "bytes");
  const reading = await readAnyFormat(job);
  if (job.fill && reading.format !== "dxf") refuse("invalid-argument", "The option fill applies only to DXF.");
  const snapshot = await placeOnTheMap(reading, job);
  report.built(1);
  const warnings = [...(reading.warnings ?? []), ...report.warnings()];
  return { snapshot, warnings, format: reading.format, layers: reading.layers ?? [] };
}
