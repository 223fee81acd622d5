export { LIMITS } from "./limits.js";
export { read, type ReadFormat, type ReadOptions, type ReadResult } from "./read/read.js";
export { triangulate, type Triangle } from "./triangulate.js";
export { write, type WriteFormat, type WriteOptions } from "./write/write.js";
