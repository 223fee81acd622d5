export { triangulate, type Triangle } from "./triangulate.js";
