import type { GeoComplex } from "../complex/geo-complex.js";
import type { ExportFormat } from "./file-formats.js";
import { checkOptionKeys } from "./option-keys.js";
import { write, type WriteOptions } from "./write/write.js";

/** The options of `exportFile`. */
export type ExportOptions = WriteOptions;

/** The bytes of a file in any format that holds the complex, without its history. */
export async function exportFile(
  complex: GeoComplex,
  format: ExportFormat,
  options: ExportOptions = {},
): Promise<Uint8Array> {
  checkOptionKeys("exportFile", options, ["onWarning", "binary", "colorBy"]);
  return write(complex, format, options);
}
