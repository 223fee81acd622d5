import { extname } from "node:path";
import type { WriteFormat } from "../../../core/formats/index.js";

export const FORMATS: WriteFormat[] = ["off", "obj", "stl", "ply", "geojson", "json", "svg", "glb"];

export const formatOfName = (path: string): WriteFormat | undefined =>
  FORMATS.find((format) => extname(path).toLowerCase() === `.${format}`);

export const isGeoc = (path: string): boolean => extname(path).toLowerCase() === ".geoc";
