import { extname } from "node:path";
import { type ExportFormat, FILE_FORMATS } from "../../../core/formats/exchange/file-formats.js";

export const FORMATS = Object.keys(FILE_FORMATS) as ExportFormat[];

const extensionOf = (path: string): string => extname(path).toLowerCase();

/** The format that a file of this name is written in. */
export const formatOfName = (path: string): ExportFormat | undefined =>
  FORMATS.find((format) => [`.${format}`, FILE_FORMATS[format].extensions[0]].includes(extensionOf(path)));

export const isGeoc = (path: string): boolean => extensionOf(path) === ".geoc";

/** A Shapefile is a zip, unless its name asks for the separate files. */
export const isLooseShapefile = (path: string): boolean => extensionOf(path) === ".shp";
