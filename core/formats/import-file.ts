import type { ImportFormat } from "./file-formats.js";
import { checkOptionKeys } from "./option-keys.js";
import { read, type ReadOptions, type ReadResult } from "./read/read.js";

/** The options of `importFile`. */
export type ImportOptions = ReadOptions;

/** What `importFile` gives. */
export interface ImportResult extends Omit<ReadResult, "format"> {
  format: ImportFormat;
  /** The names of all the file's layers, whether or not they were read. Empty for a format without layers. */
  layers: string[];
}

/** Builds a complex from the bytes of a file in any format. */
export async function importFile(bytes: Uint8Array | ArrayBuffer, options: ImportOptions = {}): Promise<ImportResult> {
  checkOptionKeys("importFile", options, ["name", "tolerance", "onProgress"]);
  return { ...read(bytes, options), layers: [] };
}
