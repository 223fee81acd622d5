export { LIMITS } from "./limits.js";
export { read, type ReadFormat, type ReadOptions, type ReadResult } from "./read/read.js";
export { triangulate, type Triangle } from "./triangulate.js";
export { write, type WriteFormat, type WriteOptions } from "./write/write.js";
export { exportFile, type ExportOptions } from "./exchange/export-file.js";
export { FILE_FORMATS, type ExportFormat, type FileFormat, type ImportFormat } from "./exchange/file-formats.js";
export { importFile, type ImportResult } from "./exchange/import-file.js";
export type { ImportOptions } from "./exchange/import-options.js";
