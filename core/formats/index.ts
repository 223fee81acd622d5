export { LIMITS } from "./limits.js";
export { read, type ReadFormat, type ReadOptions, type ReadResult } from "./read/read.js";
export { triangulate, type Triangle } from "./triangulate.js";
export { write, type WriteFormat, type WriteOptions } from "./write/write.js";
export { exportFile, type ExportOptions } from "./export-file.js";
export { FILE_FORMATS, type ExportFormat, type FileFormat, type ImportFormat } from "./file-formats.js";
export { importFile, type ImportOptions, type ImportResult } from "./import-file.js";
